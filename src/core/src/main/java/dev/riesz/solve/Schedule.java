package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;

/**
 * The regularisation ε(t), which must be positive and must not rise. Unless the solver is told
 * otherwise, it is relative to ‖F′(start)‖².
 */
@FunctionalInterface
public interface Schedule {
  /** Returns ε at a time t ≥ 0, where a full Gauss–Newton step takes the time 1. */
  double at(double t);

  /** Returns c₀(c₁ + t)⁻ᵃ with 0 &lt; a ≤ 1, for which Ramm and Smirnova prove convergence. */
  static Schedule power(double c0, double c1, double a) {
    Checks.positive(c0, "c0");
    Checks.positive(c1, "c1");
    require(a > 0 && a <= 1, "the exponent must be in (0, 1], but is %s", a);
    return t -> c0 * Math.pow(c1 + t, -a);
  }

  /**
   * Returns first·ratioᵗ with 0 &lt; ratio &lt; 1. It falls far faster than {@link #power}, and
   * Ramm and Smirnova's theorem does not cover it.
   */
  static Schedule geometric(double first, double ratio) {
    Checks.positive(first, "the first value of the schedule");
    require(
        ratio > 0 && ratio < 1,
        "the schedule must fall, so its ratio must be in (0, 1), but is %s",
        ratio);
    return t -> first * Math.pow(ratio, t);
  }
}
