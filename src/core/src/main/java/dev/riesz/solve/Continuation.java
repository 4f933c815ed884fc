package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.Predicate;

/**
 * Follows the roots of F(x, λ) by pseudo-arclength (Keller), round the folds at which λ turns back.
 * It does not look for other branches that cross. Immutable.
 */
public final class Continuation {
  private final int maxSteps;
  private final double maxStep;

  /** Makes the method with its default settings. */
  public Continuation() {
    this(300, 0.05);
  }

  private Continuation(int maxSteps, double maxStep) {
    this.maxSteps = maxSteps;
    this.maxStep = maxStep;
  }

  /** Limits the steps. The default is 300. */
  public Continuation withMaxSteps(int limit) {
    return new Continuation(Checks.atLeast(limit, 1, "the step limit"), maxStep);
  }

  /**
   * Limits a step, as a share of the range of λ or of the size of x. The default is 0.05. Two folds
   * within one step can go unseen.
   */
  public Continuation withMaxStep(double share) {
    return new Continuation(maxSteps, Checks.positive(share, "the longest step"));
  }

  /**
   * Follows the root that lies near the start at λ = from, until λ = to.
   *
   * @param f an equation on the {@link ProductSpace} of the unknowns and ℝ¹, with as many equations
   *     as unknowns
   */
  public <X, Y> Branch<X> follow(
      FrechetDifferentiable<Pair<X, double[]>, Y> f, X start, double from, double to) {
    return follow(f, start, from, to, point -> false);
  }

  /** Follows it likewise, but ends too at the first point that passes a test. */
  public <X, Y> Branch<X> follow(
      FrechetDifferentiable<Pair<X, double[]>, Y> f,
      X start,
      double from,
      double to,
      Predicate<Branch.Point<X>> until) {
    require(
        Double.isFinite(to - from) && to != from,
        "lambda needs two different, finite ends, but has %s and %s",
        from,
        to);
    Sections<X, double[], Y> parts = Sections.of(f);
    require(
        parts.parameters().equals(EuclideanSpace.of(1)),
        "the space of lambda must be EuclideanSpace(1), but is %s",
        parts.parameters());
    return new Arclength<>(parts, to, to - from).follow(start, from, until, maxSteps, maxStep);
  }

  /**
   * Seeks a root of F from a start that is too far for a solver, along the roots of F(x) − (1 −
   * λ)F(start) from λ = 0 to 1. Both ways along that curve are tried.
   */
  public <X, Y> Branch<X> towardsRoot(FrechetDifferentiable<X, Y> f, X start) {
    EuclideanSpace line = EuclideanSpace.of(1);
    HilbertSpace<Y> out = f.codomain();
    Y first =
        out.scale(
            1,
            Spaces.requireFinite(
                out,
                f.apply(Spaces.requireFinite(f.domain(), start, "the start")),
                "F at the start"));
    LinearOperator<double[], Y> shift =
        LinearOperator.of(
            line,
            out,
            lambda -> out.scale(lambda[0], first),
            y -> new double[] {out.inner(first, y)});
    FrechetDifferentiable<Pair<X, double[]>, Y> homotopy =
        f.compose(
                Operators.sideBySide(
                    Operators.identity(f.domain()), Operators.zero(line, f.domain())))
            .plus(Operators.sideBySide(Operators.zero(f.domain(), out), shift))
            .minus(first);
    Branch<X> ahead = follow(homotopy, start, 0, 1);
    if (ahead.complete()) {
      return ahead;
    }
    Branch<X> behind =
        new Arclength<>(Sections.of(homotopy), 1, -1)
            .follow(start, 0, point -> false, maxSteps, maxStep);
    return behind.complete() ? behind : ahead;
  }
}
