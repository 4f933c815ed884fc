package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.solve.internal.continuation.Arclength;
import dev.riesz.solve.internal.continuation.Equation;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * Follows the roots of F(x, λ) by pseudo-arclength (Keller), round the folds at which λ turns back.
 * It stops where the curve closes, finds the points at which other branches cross, and can follow
 * those. Each unknown is measured by its own change, so units do not matter. Immutable.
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
   * Limits a step, as a share of the range of λ or of the size of x. The default is 0.05. An
   * unknown that grows fast counts as up to 20 times its size so far. A feature of the curve that
   * leaves no trace at either end of a step goes unseen.
   */
  public Continuation withMaxStep(double share) {
    return new Continuation(maxSteps, Checks.positive(share, "the longest step"));
  }

  /**
   * Follows the root that lies near the start at λ = from, until λ = to or the curve closes. The
   * message names the branch points on the way, which {@link #trace} returns.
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
    return trace(f, start, from, to, until).branch();
  }

  /** Follows a root as {@link #follow} does, and returns its branch points too. */
  public <X, Y> Curve<X> trace(
      FrechetDifferentiable<Pair<X, double[]>, Y> f, X start, double from, double to) {
    return trace(f, start, from, to, point -> false);
  }

  /** Traces it likewise, but ends too at the first point that passes a test. */
  public <X, Y> Curve<X> trace(
      FrechetDifferentiable<Pair<X, double[]>, Y> f,
      X start,
      double from,
      double to,
      Predicate<Branch.Point<X>> until) {
    Objects.requireNonNull(start, "the start is null");
    return new Curve<>(run(f, from, to, until).from(start, from, to - from));
  }

  /**
   * Follows the other branch from a branch point of the same equation, until λ = to. The branch
   * decides which way λ sets out.
   *
   * @param side 1 or −1, for the two halves of that branch
   */
  public <X, Y> Curve<X> branchOff(
      FrechetDifferentiable<Pair<X, double[]>, Y> f, BranchPoint<X> from, int side, double to) {
    return branchOff(f, from, side, to, point -> false);
  }

  /** Branches off likewise, but ends too at the first point that passes a test. */
  public <X, Y> Curve<X> branchOff(
      FrechetDifferentiable<Pair<X, double[]>, Y> f,
      BranchPoint<X> from,
      int side,
      double to,
      Predicate<Branch.Point<X>> until) {
    require(side == 1 || side == -1, "the side must be 1 or -1, but is %d", side);
    Spaces.requireEqual(f.domain(), from.crossing.space(), "an equation and its branch point");
    return new Curve<>(run(f, from.lambda(), to, until).from(from.crossing, side));
  }

  private <X, Y> Arclength<X, Y> run(
      FrechetDifferentiable<Pair<X, double[]>, Y> f,
      double from,
      double to,
      Predicate<Branch.Point<X>> until) {
    require(
        Double.isFinite(to - from) && to != from,
        "lambda needs two different, finite ends whose distance is finite, but has %s and %s",
        from,
        to);
    Sections<X, double[], Y> parts = Sections.of(f);
    require(
        parts.parameters().equals(EuclideanSpace.of(1)),
        "the space of lambda must be EuclideanSpace(1), but is %s",
        parts.parameters());
    if (parts.states().components().isPresent() && f.codomain().components().isPresent()) {
      int unknowns = parts.states().components().get().dimension();
      int equations = f.codomain().components().get().dimension();
      require(
          equations >= unknowns,
          "a curve needs as many equations as unknowns beside lambda, but there are %d and %d",
          equations,
          unknowns);
    }
    Equation<X, Y> equation =
        new Equation<>(
            f, parts.states(), lambda -> parts.at(new double[] {lambda}), Continuation::solve);
    return new Arclength<>(equation, to, until, maxSteps, maxStep);
  }

  private static <A, B> Equation.Attempt<A> solve(
      FrechetDifferentiable<A, B> f, A start, int maxIterations) {
    Solution<A> found = new LevenbergMarquardt().withMaxIterations(maxIterations).solve(f, start);
    return new Equation.Attempt<>(found, found.stopReason() == StopReason.ROOT);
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
    if (out.norm(first) == 0) {
      // The homotopy does not depend on λ, and has no single curve if the root is singular.
      X root = f.domain().scale(1, start);
      List<Branch.Point<X>> ends =
          List.of(new Branch.Point<>(root, 0), new Branch.Point<>(root, 1));
      return endingAtRoot(f, new Branch<>(ends, List.of(), true, "F is 0 at the start"));
    }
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
    Curve<X> curve = trace(homotopy, start, 0, 1);
    Branch<X> ahead = endingAtRoot(f, curve.branch());
    if (ahead.complete() || curve.isClosed() || Thread.currentThread().isInterrupted()) {
      return ahead;
    }
    Branch<X> behind =
        endingAtRoot(f, run(homotopy, 0, 1, point -> false).from(start, 0, -1).branch());
    return behind.complete()
        ? behind
        : new Branch<>(
            ahead.points(),
            ahead.folds(),
            false,
            ahead.message() + ". The other way, " + behind.message());
  }

  /** The homotopy holds only to the rounding of F(start), so its end is solved for F itself. */
  private static <X, Y> Branch<X> endingAtRoot(FrechetDifferentiable<X, Y> f, Branch<X> branch) {
    if (!branch.complete()) {
      return branch;
    }
    Solution<X> last = new LevenbergMarquardt().solve(f, branch.end().x());
    List<Branch.Point<X>> points = new ArrayList<>(branch.points());
    if (last.stopReason() != StopReason.ROOT) {
      return new Branch<>(
          points, branch.folds(), false, "lambda reached 1, but F has no root there: " + last);
    }
    points.set(points.size() - 1, new Branch.Point<>(last.point(), 1));
    return new Branch<>(points, branch.folds(), true, branch.message());
  }
}
