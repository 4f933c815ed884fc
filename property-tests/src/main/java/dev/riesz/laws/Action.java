package dev.riesz.laws;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One of the two maps of a linear operator, A or A*, with estimates of its norm and its rounding
 * error, from which the laws take their tolerances.
 *
 * <p>Rounding is allowed for in two ways. {@link #roundingIn} is an a priori bound for a stable
 * computation. {@link #noise} is measured, and covers an operator that loses digits inside, as in
 * an ill-conditioned solve.
 */
final class Action<X, Y> {
  /** Noise beyond this share of the operator's scale is a fault, not rounding. */
  private static final double MOST_NOISE = 1e-7;

  /** The power iteration has this many starts, since one may be poor by chance. */
  private static final int POWER_STARTS = 2;

  /**
   * The steps from each start. They are few, since a tolerance needs only the order of the norm.
   */
  private static final int POWER_STEPS = 3;

  /** Scaling an argument by 1 plus a multiple of this changes every rounding, and little else. */
  private static final double PERTURBATION = 1.2345e-7;

  /**
   * The noise is the largest of this many samples, since in a short vector one may be small by
   * chance.
   */
  private static final int NOISE_SAMPLES = 3;

  /** Above this dimension one sample suffices, since its norm averages over many entries. */
  private static final int LONG_VECTOR = 100;

  /**
   * The multiple of the measured noise that is allowed. Much less would fail sound operators by
   * chance, and much more would hide faults.
   */
  private static final double NOISE_MARGIN = 32;

  final String name;
  final CheckedSpace<X> in;
  final CheckedSpace<Y> out;
  private final Function<X, Y> map;

  /** The largest ‖Ax‖ seen for ‖x‖ = 1: a lower bound on the norm. */
  private double norm;

  /** The same, with {@link CheckedSpace#roundingScale} in place of the norm of Ax. */
  private double roundingGain;

  private double roughness = 1;

  /** The last argument, kept only while the inner tolerance is measured. */
  private @Nullable X previous;

  Action(String name, CheckedSpace<X> in, CheckedSpace<Y> out, Function<X, Y> map) {
    this.name = name;
    this.in = in;
    this.out = out;
    this.map = map;
  }

  /** Applies the map. In a run that measures the {@link InnerTolerance}, also measures it at x. */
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
   * Estimates the norm from below by power iteration on A*A. The adjoint only chooses the next
   * argument, so a wrong one cannot inflate the estimate.
   */
  void estimateNorm(Function<Y, X> adjoint) {
    for (int start = 0; start < POWER_STARTS; start++) {
      X x = in.drawAny();
      for (int step = Math.min(POWER_STEPS, in.trials()); step > 0 && in.norm(x) > 0; step--) {
        x = in.space.scale(1 / in.norm(x), x);
        Y y = apply(x);
        out.expectFinite(y, "the result of " + name);
        double length = out.norm(y);
        if (length == 0) {
          break;
        }
        double size = out.roundingScale(y);
        norm = Math.max(norm, length);
        roundingGain = Math.max(roundingGain, size);
        roughness = Math.max(roughness, size / length);
        x = adjoint.apply(out.space.scale(1 / length, y));
      }
    }
  }

  /** The rounding error that a stable computation leaves in the image y of x. */
  double roundingIn(X x, Y y) {
    return rounding() * (roundingGain * in.roundingScale(x) + out.roundingScale(y));
  }

  /** Takes the norm to be at least this, for an operator that may be all rounding error. */
  void assumeNorm(double least) {
    norm = Math.max(norm, least);
    roundingGain = Math.max(roundingGain, least);
  }

  double norm() {
    return norm;
  }

  /** The largest ratio of {@link CheckedSpace#size} to norm among the images seen. */
  double roughness() {
    return roughness;
  }

  /** The relative rounding error of the less exact of the two spaces. */
  double rounding() {
    return Math.max(in.rounding, out.rounding);
  }

  /** The rounding error to allow in the image y of x. */
  double slack(X x, Y y) {
    return roundingIn(x, y) + noise(x, y);
  }

  /**
   * Measures the rounding error in the image y of x as ‖A(cx)/c − y‖, for factors c near 1, and
   * returns it with a margin.
   */
  double noise(X x, Y y) {
    double noise = 0;
    for (int k = Math.min(in.dimension, out.dimension) > LONG_VECTOR ? 1 : NOISE_SAMPLES;
        k > 0;
        k--) {
      double c = 1 + k * PERTURBATION;
      noise =
          Math.max(noise, out.norm(out.space.combine(1 / c, apply(in.space.scale(c, x)), -1, y)));
    }
    return NOISE_MARGIN * Math.min(noise, MOST_NOISE * norm * in.norm(x));
  }
}
