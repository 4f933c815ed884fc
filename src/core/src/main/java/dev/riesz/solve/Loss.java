package dev.riesz.solve;

import dev.riesz.autodiff.Real;
import dev.riesz.internal.Checks;
import dev.riesz.operator.internal.Entrywise.Curve;
import dev.riesz.solve.internal.model.LossFormula;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/**
 * A robust loss ρ, which takes the place of r² for each component r of F: the cost is ½Σ wᵢρ(rᵢ),
 * with the codomain's weights. Each named loss is r² for small r, and grows more slowly beyond a
 * scale δ, which is in the units of r. SciPy's losses of these names, with {@code f_scale} = δ, are
 * the same.
 *
 * <p>A loss is serialisable, if its formula is, so that it can be sent to the machines of a
 * cluster. That form is not for storage.
 */
public final class Loss implements Serializable {
  private static final long serialVersionUID = 1;

  /** Below this |r|/δ each named loss equals r² to rounding, and its formula could underflow. */
  private static final double QUADRATIC_RANGE = 1e-9;

  /** Above this, log(1 + u²) is taken as 2 log u, well before u² overflows. */
  private static final double LARGEST_SQUARED = 1e100;

  private final String name;
  private final Curve root;
  private final Curve influence;
  private final Curve curvature;

  private Loss(String name, Curve root, Curve influence, Curve curvature) {
    this.name = name;
    this.root = root;
    this.influence = influence;
    this.curvature = curvature;
  }

  /** A loss from √ρ/δ, r/ψ and ψ′ as functions of u = |r|/δ. */
  private static Loss scaled(
      String name, double scale, Curve root, Curve discount, Curve curvature) {
    Checks.positive(scale, "the scale of the loss");
    return new Loss(
        name + "(" + scale + ")",
        r ->
            Math.abs(r) / scale < QUADRATIC_RANGE
                ? r
                : Math.copySign(scale, r) * root.applyAsDouble(Math.abs(r) / scale),
        r -> r / discount.applyAsDouble(Math.abs(r) / scale),
        r -> curvature.applyAsDouble(Math.abs(r) / scale));
  }

  /** Returns ρ = r² up to δ, and 2δ|r| − δ² beyond. */
  public static Loss huber(double scale) {
    return scaled(
        "HUBER",
        scale,
        u -> u <= 1 ? u : Math.sqrt(2 * u - 1),
        u -> Math.max(1, u),
        u -> u <= 1 ? 1 : 0);
  }

  /** Returns ρ = 2δ²(√(1 + r²/δ²) − 1), a smooth form of Huber's. */
  public static Loss softL1(double scale) {
    return scaled(
        "SOFT_L1",
        scale,
        u -> u * Math.sqrt(2 / (Math.hypot(1, u) + 1)),
        u -> Math.hypot(1, u),
        u -> Math.pow(1 + u * u, -1.5));
  }

  /** Returns ρ = δ² log(1 + r²/δ²). It all but ignores gross outliers, and is not convex. */
  public static Loss cauchy(double scale) {
    return scaled(
        "CAUCHY",
        scale,
        u -> Math.sqrt(u < LARGEST_SQUARED ? Math.log1p(u * u) : 2 * Math.log(u)),
        u -> 1 + u * u,
        u -> (2 / (1 + u * u) - 1) / (1 + u * u));
  }

  /**
   * Returns the loss with this formula for ρ(r), which must be 0 at 0, grow from there as a
   * multiple of r², and be positive elsewhere. It may differ between the two signs of r.
   *
   * @throws IllegalArgumentException if ρ is not of that shape at 0
   */
  public static Loss of(UnaryOperator<Real> rho) {
    LossFormula formula = new LossFormula(rho);
    return new Loss(
        "Loss.of(formula)", formula::signedSquareRoot, formula::influence, formula::curvature);
  }

  /**
   * Returns √ρ(r) with the sign of r. The sum of the squares of these values is twice the robust
   * cost, so any least-squares solver can minimise that.
   */
  public double root(double r) {
    return root.applyAsDouble(r);
  }

  /** Returns the slope of {@link #root}. */
  public double rootSlope(double r) {
    return r == 0 ? Math.sqrt(curvature(r)) : influence(r) / root(r);
  }

  /** ψ = ρ′/2. */
  double influence(double r) {
    return influence.applyAsDouble(r);
  }

  /** ψ′. */
  double curvature(double r) {
    return curvature.applyAsDouble(r);
  }

  @Override
  public String toString() {
    return name;
  }
}
