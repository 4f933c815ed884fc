package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import java.util.OptionalDouble;

/**
 * What Polyak and Tremba prove of {@link SparseNewton}, from four constants. Numbers in brackets
 * refer to the formulas of their paper. Distances are in ℓ1, from the start or an iterate to the
 * root that the method reaches.
 *
 * @param mu μ, with ‖Jᵀh‖∞ ≥ μ‖h‖₁ for all h: at the start for {@link #kantorovich}, and otherwise
 *     throughout the ball
 * @param lipschitz L, with ‖(F′(a) − F′(b))w‖∞ ≤ L‖a − b‖₁‖w‖₁ in the ball
 * @param radius ρ, the ℓ1 radius of that ball about the start; it may be infinite
 * @param residual s = ‖F(start)‖∞
 */
public record SparseGuarantees(double mu, double lipschitz, double radius, double residual) {
  /** Checks the constants. */
  public SparseGuarantees {
    Checks.positive(mu, "mu");
    Checks.positive(lipschitz, "the Lipschitz constant");
    require(radius > 0, "the radius must be positive, but is %s", radius);
    Checks.nonNegative(residual, "the residual");
  }

  /** h = Ls/μ². */
  private double h() {
    return lipschitz / mu * (residual / mu);
  }

  /**
   * If condition (9) holds, so that full steps converge, returns its bound (μ/L)(1 − √(1 − 2h)).
   */
  public OptionalDouble kantorovich() {
    double distance = 2 * residual / mu / (1 + Math.sqrt(1 - 2 * h()));
    return h() < 0.5 && distance <= radius ? OptionalDouble.of(distance) : OptionalDouble.empty();
  }

  /** If condition (10) holds, so that full steps converge, returns its bound (2μ/L)H₀(h/2). */
  public OptionalDouble mysovskikh() {
    if (!(h() < 2)) {
      return OptionalDouble.empty();
    }
    double distance = 2 * mu / lipschitz * series(0, h() / 2);
    return distance < radius ? OptionalDouble.of(distance) : OptionalDouble.empty();
  }

  /** Returns whether the ball holds all iterates of rule (13), so that the bounds below apply. */
  public boolean coversDampedSteps() {
    return distanceAfter(0) < radius;
  }

  /** Returns (16), the most damped steps that rule (13) takes. */
  public long dampedSteps() {
    return (long) Math.max(0, Math.ceil(2 * h()) - 2);
  }

  /** Returns (17), a bound on the distance to the root after some steps of rule (13). */
  public double distanceAfter(long steps) {
    require(steps >= 0, "the number of steps must not be negative, but is %d", steps);
    long damped = dampedSteps();
    return mu
        / lipschitz
        * (Math.max(0, damped - steps) + 2 * series(Math.max(0, steps - damped), delta()));
  }

  /** Returns how many steps of rule (13) suffice for ‖F‖∞ ≤ accuracy. */
  public long stepsFor(double accuracy) {
    double goal = lipschitz / mu * (Checks.positive(accuracy, "the accuracy") / mu) / 2;
    return goal >= delta()
        ? (long) Math.max(0, Math.min((double) dampedSteps(), Math.ceil(2 * h() - 4 * goal)))
        : dampedSteps()
            + (long) Math.ceil(Math.log(Math.log(goal) / Math.log(delta())) / Math.log(2));
  }

  /** Returns the most nonzeros after those steps, from a start of 0. */
  public long nonzerosFor(double accuracy, int equations) {
    return Math.multiplyExact(
        stepsFor(accuracy), Checks.atLeast(equations, 1, "the number of equations"));
  }

  /** Lp/(2μ²) when the damped steps are over, which each full step then squares. At most ½. */
  private double delta() {
    return Math.min(0.5, (h() - dampedSteps() / 2.0) / 2);
  }

  /** Hₖ(δ) = Σ δ^(2^l) over l ≥ k. */
  private static double series(long k, double delta) {
    double sum = 0;
    for (double term = Math.pow(delta, Math.pow(2, (double) k)); term > EPS * sum; term *= term) {
      sum += term;
    }
    return sum;
  }
}
