package dev.riesz.solve;

import dev.riesz.internal.Checks;

/**
 * A robust loss ρ, which takes the place of r² for each component r of F: the cost is ½Σ wᵢρ(rᵢ),
 * with the codomain's weights. Each is r² for small r, and grows more slowly beyond a scale δ,
 * which is in the units of r. SciPy's losses of these names, with {@code f_scale} = δ, are the
 * same.
 */
public final class Loss {
  private enum Kind {
    HUBER,
    SOFT_L1,
    CAUCHY
  }

  private final Kind kind;
  private final double scale;

  private Loss(Kind kind, double scale) {
    this.kind = kind;
    this.scale = Checks.positive(scale, "the scale of the loss");
  }

  /** Returns ρ = r² up to δ, and 2δ|r| − δ² beyond. */
  public static Loss huber(double scale) {
    return new Loss(Kind.HUBER, scale);
  }

  /** Returns ρ = 2δ²(√(1 + r²/δ²) − 1), a smooth form of Huber's. */
  public static Loss softL1(double scale) {
    return new Loss(Kind.SOFT_L1, scale);
  }

  /** Returns ρ = δ² log(1 + r²/δ²). It all but ignores gross outliers, and is not convex. */
  public static Loss cauchy(double scale) {
    return new Loss(Kind.CAUCHY, scale);
  }

  /** ±√ρ(r). Least squares in these is the robust problem, so solvers need know nothing of it. */
  double root(double r) {
    double u = Math.abs(r) / scale;
    if (u < 1e-9) {
      return r;
    }
    return Math.copySign(scale, r)
        * switch (kind) {
          case HUBER -> u <= 1 ? u : Math.sqrt(2 * u - 1);
          case SOFT_L1 -> u * Math.sqrt(2 / (Math.hypot(1, u) + 1));
          case CAUCHY -> Math.sqrt(u < 1e100 ? Math.log1p(u * u) : 2 * Math.log(u));
        };
  }

  double rootSlope(double r) {
    return r == 0 ? 1 : influence(r) / root(r);
  }

  /** ψ = ρ′/2. */
  double influence(double r) {
    double u = Math.abs(r) / scale;
    return r
        / switch (kind) {
          case HUBER -> Math.max(1, u);
          case SOFT_L1 -> Math.hypot(1, u);
          case CAUCHY -> 1 + u * u;
        };
  }

  /** ψ′. */
  double curvature(double r) {
    double u = Math.abs(r) / scale, q = 1 / (1 + u * u);
    return switch (kind) {
      case HUBER -> u <= 1 ? 1 : 0;
      case SOFT_L1 -> q * Math.sqrt(q);
      case CAUCHY -> q * (2 * q - 1);
    };
  }

  @Override
  public String toString() {
    return kind + "(" + scale + ")";
  }
}
