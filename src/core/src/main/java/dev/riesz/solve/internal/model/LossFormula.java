package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/**
 * Derives what a fit needs of a robust loss from the user's formula for ρ(r): the signed square
 * root of ρ, the influence function ψ = ρ′/2 by automatic differentiation, and ψ′.
 */
public final class LossFormula implements Serializable {
  private static final long serialVersionUID = 1;

  /** Far below any scale of a loss, and still safe to square. */
  private static final double NEAR_ZERO = 0x1p-400;

  /** ρ(0) may be this fraction of ρ(1), to allow for rounding in the formula. */
  private static final double ZERO_TOLERANCE = 1e-12;

  /**
   * ρ counts as quadratic while ψ is linear to this relative error. A smaller value leaves more
   * cancellation in the formula, and a larger one more error in the quadrature.
   */
  private static final double LINEARITY_TOLERANCE = 1e-4;

  /** The relative step of a central difference, near ∛ε, which balances truncation and rounding. */
  private static final double DIFFERENCE_STEP = 0x1p-17;

  @SuppressWarnings("serial") // only a loss that is sent to a cluster must be serialisable
  private final UnaryOperator<Real> formula;

  private final transient FrechetDifferentiable<double[], double[]> rho;

  public LossFormula(UnaryOperator<Real> formula) {
    this.formula = formula;
    this.rho = Autodiff.pointwise(EuclideanSpace.of(1), formula);
    require(
        Math.abs(value(0)) <= ZERO_TOLERANCE * Math.abs(value(1)),
        "the loss must be 0 at 0, but is %s",
        value(0));
    require(
        isQuadraticUpTo(NEAR_ZERO) && isQuadraticUpTo(-NEAR_ZERO),
        "the loss must grow as a positive multiple of r^2 near 0, but its slope at %.1e is %.1e."
            + " For |r|, take Loss.huber with a small scale",
        NEAR_ZERO,
        2 * influence(NEAR_ZERO));
  }

  private Object readResolve() {
    return new LossFormula(formula);
  }

  private double value(double r) {
    return rho.apply(new double[] {r})[0];
  }

  /** ψ = ρ′/2. */
  public double influence(double r) {
    return rho.derivative(new double[] {r}).apply(new double[] {0.5})[0];
  }

  private boolean isQuadraticUpTo(double r) {
    double psi = influence(r);
    return psi / r > 0
        && Math.abs(2 * influence(r / 2) - psi) <= LINEARITY_TOLERANCE * Math.abs(psi);
  }

  /**
   * sign(r)√ρ(r). Near 0 a formula such as √(1 + r²) − 1 loses its digits to cancellation, while
   * its derivative does not. There ρ is found by integrating 2ψ with the three-point Gauss–Legendre
   * rule.
   */
  public double signedSquareRoot(double r) {
    if (Math.abs(r) < NEAR_ZERO) {
      return r * Math.sqrt(curvature(r));
    }
    if (isQuadraticUpTo(r)) {
      double side = Math.sqrt(0.15);
      double sum =
          5 * influence((0.5 - side) * r) + 8 * influence(r / 2) + 5 * influence((0.5 + side) * r);
      return r * Math.sqrt(sum / (9 * r));
    }
    return Math.copySign(Math.sqrt(value(r)), r);
  }

  /** ψ′, by a central difference. */
  public double curvature(double r) {
    double at = Math.abs(r) < NEAR_ZERO ? Math.copySign(NEAR_ZERO, r) : r, h = DIFFERENCE_STEP * at;
    return (influence(at + h) - influence(at - h)) / (2 * h);
  }
}
