package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;

/**
 * The error that one step may make in each state of one solution, or of one tangent.
 *
 * <p>It is a share of that state's own size during the step, so no unit and no other state affects
 * it. Floors are added only where that cannot be met or makes no sense: for the rounding and the
 * noise of the rate, for underflow, for a state that leaves 0 abruptly, and for one that is far
 * below those that feed it ({@link Coupling}).
 */
final class Allowance {
  /** Below this a state has lost digits to underflow, or its increments have. */
  static final double UNDERFLOW = Double.MIN_NORMAL / EPS;

  /**
   * The error estimate magnifies an irregular error in the rate by the weights of a differentiation
   * formula, and must stay well below its limit for the steps to grow.
   */
  static final double NOISE_MARGIN = 100;

  /**
   * A state that leaves 0 by a jump or a fractional power has the same relative error in every
   * step, however short. It may be off by this share of the size that a longer, rejected step has
   * shown it is about to have.
   */
  private static final double SHARE_OF_COMING_SIZE = 1e-12;

  /**
   * Once a state has reached this share of its coming size, its own size gives the larger
   * allowance.
   */
  private static final double ARRIVED = 1e-4;

  /**
   * The rounding of the time is known exactly, so it needs only this share of {@link
   * #NOISE_MARGIN}.
   */
  private static final double TIME_ROUNDING_SHARE = 0.05;

  /**
   * A smooth solution does not surprise the step control by this factor. At a kink or a jump the
   * error is as large as its estimate, which must then meet the tolerance itself.
   */
  static final double ROUGH = 20;

  /**
   * Where no rate's error could add more than this share to its allowance, their effect is not
   * worked out.
   */
  private static final double NEGLIGIBLE = 1e-4;

  private final Tolerances tolerances;
  private final double whereSmooth;
  private final double[] absolute;
  private final double[] mass;

  /** For each state, the noise of its rate that has been measured beyond the terms that J shows. */
  final double[] noise;

  private final double[] comingSize;

  /** The time that is left of the longest rejected step, after which its sizes no longer count. */
  private double comingWithin;

  /** The time that is left of the last step that was rejected as rough. */
  private double roughWithin;

  Allowance(Tolerances tolerances, double[] absolute, double[] mass) {
    this.tolerances = tolerances;
    this.whereSmooth = tolerances.forEstimate();
    this.absolute = absolute;
    this.mass = mass;
    this.noise = new double[mass.length];
    this.comingSize = new double[mass.length];
  }

  /** The allowances for a step, without those that {@link Coupling} may add. */
  double[] over(StepPolynomial u, Radau.Matrices matrices) {
    double relative = roughWithin > 0 ? Math.min(whereSmooth, tolerances.relative()) : whereSmooth;
    double[] rateError = rateError(u, matrices.jacobian());
    boolean negligible = true;
    for (int i = 0; i < rateError.length; i++) {
      negligible &=
          NOISE_MARGIN * u.h() * rateError[i] <= mass[i] * NEGLIGIBLE * relative * u.size(i);
    }
    double[] allowed = negligible ? new double[rateError.length] : effectOf(rateError, matrices);
    for (int i = 0; i < allowed.length; i++) {
      allowed[i] +=
          relative * u.size(i) + absolute[i] + SHARE_OF_COMING_SIZE * comingSize[i] + UNDERFLOW;
    }
    return allowed;
  }

  /** The error in evaluating each rate: its noise, and the rounding ε·Σ|Jᵢⱼxⱼ| of its terms. */
  double[] rateError(StepPolynomial u, Sparse jacobian) {
    int n = mass.length;
    double[] error = noise.clone();
    for (int i = 0; i < n; i++) {
      for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1] && jacobian.indices[k] < n; k++) {
        error[i] += EPS * Math.abs(jacobian.values[k]) * u.size(jacobian.indices[k]);
      }
    }
    return error;
  }

  /** What to allow in the states for an irregular error of this size in each rate. */
  double[] effectOf(double[] rateError, Radau.Matrices matrices) {
    int n = mass.length;
    double h = matrices.h();
    double[] defect = new double[n];
    for (int i = 0; i < n; i++) {
      defect[i] = NOISE_MARGIN * Radau.GAMMA * h * rateError[i] * Uneven.weight(i, 0);
    }
    // The solve passes each error on to the states that it feeds. Errors can cancel there, so each
    // differential state also gets the direct effect of its own.
    double[] effect = matrices.filter().solve(defect);
    for (int i = 0; i < n; i++) {
      effect[i] =
          Math.abs(effect[i])
              + mass[i] * NOISE_MARGIN * h * rateError[i] / (1 + h * matrices.decayRates()[i]);
    }
    return effect;
  }

  /**
   * Adds what to allow for the rounding of the time.
   *
   * @param early the rates at the start of the step
   * @param late the rates for the same states at its end
   * @param share the rounding of the time as a share of the step
   */
  void addTimeRounding(
      double[] allowed, double[] early, double[] late, double share, Radau.Matrices matrices) {
    double[] error =
        Vectors.tabulate(
            allowed.length,
            i ->
                Double.isFinite(late[i])
                    ? TIME_ROUNDING_SHARE * share * Math.abs(late[i] - early[i])
                    : 0);
    Vectors.axpy(1, effectOf(error, matrices), allowed, 0, allowed.length);
  }

  /** Notes a step whose error was this multiple of its allowance. */
  void noteRejected(StepPolynomial u, double ratio) {
    roughWithin = ratio > ROUGH ? u.h() : Math.min(roughWithin, u.h());
    double[] end = u.end();
    for (int i = 0; i < end.length; i++) {
      if (Math.abs(u.start()[i]) < ARRIVED * Math.abs(end[i]) && Double.isFinite(end[i])) {
        comingSize[i] = Math.max(comingSize[i], Math.abs(end[i]));
      }
    }
    comingWithin = Math.max(comingWithin, u.h());
  }

  void noteAccepted(StepPolynomial u) {
    comingWithin -= u.h();
    roughWithin -= u.h();
    for (int i = 0; i < comingSize.length; i++) {
      if (comingWithin <= 0 || u.size(i) >= ARRIVED * comingSize[i]) {
        comingSize[i] = 0;
      }
    }
  }

  /** The largest ratio of a vector's entries to their allowances. It may hold several stages. */
  static double ratio(double[] v, double[] allowed) {
    double most = 0;
    for (int k = 0; k < v.length; k += allowed.length) {
      for (int i = 0; i < allowed.length; i++) {
        most = Math.max(most, Math.abs(v[k + i]) / allowed[i]);
      }
    }
    return most;
  }
}
