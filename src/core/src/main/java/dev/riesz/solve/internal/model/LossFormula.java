package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/** What a fit needs of a loss, from the formula for ρ alone. */
public final class LossFormula implements Serializable {
  private static final long serialVersionUID = 1;

  /** Far below any scale of a loss, and still safe to square. */
  private static final double NEAR_ZERO = 0x1p-400;

  @SuppressWarnings("serial") // only a loss that is sent to a cluster must be serialisable
  private final UnaryOperator<Real> formula;

  private final transient FrechetDifferentiable<double[], double[]> rho;

  public LossFormula(UnaryOperator<Real> formula) {
    this.formula = formula;
    this.rho = Autodiff.pointwise(EuclideanSpace.of(1), formula);
    require(
        Math.abs(value(0)) <= 1e-12 * Math.abs(value(1)),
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
    return psi / r > 0 && Math.abs(2 * influence(r / 2) - psi) <= 1e-4 * Math.abs(psi);
  }

  /**
   * ±√ρ. Near 0 a formula such as √(1 + r²) − 1 cancels and its slope does not, so that is
   * integrated by Gauss's rule.
   */
  public double root(double r) {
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

  /** ψ′, by a difference. */
  public double curvature(double r) {
    double at = Math.abs(r) < NEAR_ZERO ? Math.copySign(NEAR_ZERO, r) : r, h = 0x1p-17 * at;
    return (influence(at + h) - influence(at - h)) / (2 * h);
  }
}
