package dev.riesz.laws;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One direction of a linear operator, A or A*, with estimates of its norm and its rounding. */
final class Action<X, Y> {
  /** Noise beyond this share of the operator's scale is a fault, not rounding. */
  private static final double MOST_NOISE = 1e-7;

  final String name;
  final CheckedSpace<X> in;
  final CheckedSpace<Y> out;
  private final Function<X, Y> map;
  private double norm;
  private double gain;
  private double roughness = 1;

  /** The last argument, kept only while the inner tolerance is measured. */
  private @Nullable X previous;

  Action(String name, CheckedSpace<X> in, CheckedSpace<Y> out, Function<X, Y> map) {
    this.name = name;
    this.in = in;
    this.out = out;
    this.map = map;
  }

  Y apply(X x) {
    if (in.run.innerTolerance != null) {
      if (previous != null) {
        in.run.innerTolerance.measure(this, x, previous);
      }
      previous = in.copy(x);
    }
    return map.apply(x);
  }

  /** The image of x, safe from an operator that writes into its argument or reuses its result. */
  Y applyToCopy(X x) {
    return out.copy(map.apply(in.copy(x)));
  }

  /**
   * Estimates the norm from below by power iteration. The other map only steers, so a wrong adjoint
   * cannot inflate the estimate.
   */
  void measure(Function<Y, X> steer) {
    for (int start = 0; start < 2; start++) {
      X x = in.drawAny();
      for (int step = Math.min(3, in.trials()); step > 0 && in.norm(x) > 0; step--) {
        x = in.space.scale(1 / in.norm(x), x);
        Y y = apply(x);
        out.expectFinite(y, "the result of " + name);
        double length = out.norm(y);
        if (length == 0) {
          break;
        }
        double size = out.size(y);
        norm = Math.max(norm, length);
        gain = Math.max(gain, size);
        roughness = Math.max(roughness, size / length);
        x = steer.apply(out.space.scale(1 / length, y));
      }
    }
  }

  /** The rounding error that a stable computation leaves in the image y of x. */
  double roundingIn(X x, Y y) {
    return rounding() * (gain * in.size(x) + out.size(y));
  }

  /** Takes the norm to be at least this, for an operator that may be all rounding error. */
  void assumeNorm(double least) {
    norm = Math.max(norm, least);
    gain = Math.max(gain, least);
  }

  double norm() {
    return norm;
  }

  /** The largest ratio of {@link CheckedSpace#size} to norm among the images seen. */
  double roughness() {
    return roughness;
  }

  double rounding() {
    return Math.max(in.rounding, out.rounding);
  }

  /** The rounding error to allow in the image y of x. */
  double slack(X x, Y y) {
    return roundingIn(x, y) + noise(x, y);
  }

  /**
   * A multiple of the rounding error seen in the image y of x, which reveals ill-conditioning
   * inside the operator. A factor this near to 1 changes every rounding, and little else.
   */
  double noise(X x, Y y) {
    double noise = 0;
    for (int k = Math.min(in.dimension, out.dimension) > 100 ? 1 : 3; k > 0; k--) {
      double c = 1 + k * 1.2345e-7;
      noise =
          Math.max(noise, out.norm(out.space.combine(1 / c, apply(in.space.scale(c, x)), -1, y)));
    }
    return 32 * Math.min(noise, MOST_NOISE * norm * in.norm(x));
  }
}
