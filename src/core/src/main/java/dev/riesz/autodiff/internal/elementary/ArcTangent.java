package dev.riesz.autodiff.internal.elementary;

import org.apache.commons.math3.util.FastMath;

/** The arc tangent, by atan x = atan c + atan((x − c)/(1 + xc)) at a node c. */
final class ArcTangent {
  /** From here on the arc tangent rounds to π/2. */
  private static final double FLAT = 0x1p60;

  private static final OddTable TABLE = new OddTable(FastMath::atan);

  private ArcTangent() {}

  static void values(double[] x, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      double size = Math.abs(x[i]), a = size > FLAT ? FLAT : size, c = OddTable.node(a);
      // Taylor's series serves, since |t| ≤ 2⁻⁷.
      double t = (a - c) / (1 + a * c), z = t * t;
      double step = t - t * z * (1.0 / 3 - z * (1.0 / 5 - z * (1.0 / 7)));
      values[i] = Math.copySign(TABLE.at(c) + step, x[i]);
    }
  }
}
