package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The collocation method Radau IIA with five stages: of order 9, and stable at any stiffness
 * (Hairer and Wanner, "Solving Ordinary Differential Equations II").
 */
final class RadauTableau {
  static final int STAGES = 5;

  /** The zeros of P₅ − P₄ on (0, 1]. */
  static final double[] NODES = nodes();

  /** Row i gives h·u′ at node i from the stages' increments; the last row gives it at 0. */
  static final double[][] SLOPES =
      IntStream.rangeClosed(0, STAGES)
          .mapToObj(i -> Vectors.tabulate(STAGES, j -> slope(j, i < STAGES ? NODES[i] : 0)))
          .toArray(double[][]::new);

  private RadauTableau() {}

  private static double[] nodes() {
    double[] p = {126, -350, 350, -150, 25, -1},
        c = PolynomialZeros.of(p).stream().mapToDouble(Complex::getReal).toArray();
    c[STAGES - 1] = 1;
    return c;
  }

  /** The polynomial that is 1 at node j, and 0 at the others and at 0. */
  static double basis(int j, double s) {
    return without(j, j, s) * s / NODES[j];
  }

  private static double without(int j, int skipped, double s) {
    double product = 1;
    for (int k = 0; k < STAGES; k++) {
      product *= k == j || k == skipped ? 1 : (s - NODES[k]) / (NODES[j] - NODES[k]);
    }
    return product;
  }

  private static double slope(int j, double s) {
    double sum = without(j, j, s);
    for (int k = 0; k < STAGES; k++) {
      sum += k == j ? 0 : without(j, k, s) * s / (NODES[j] - NODES[k]);
    }
    return sum / NODES[j];
  }
}
