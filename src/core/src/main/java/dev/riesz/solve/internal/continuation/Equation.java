package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.solve.Solution;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The equation F(x, λ) = 0 of one run, with the solver whose verdict makes a point a root. */
public final class Equation<X, Y> {
  /** A solver, without its name. */
  public interface Roots {
    <A, B> Attempt<A> solve(FrechetDifferentiable<A, B> f, A start, int maxIterations);
  }

  /** A solve, and whether the judge found its point to be a root. */
  public record Attempt<A>(Solution<A> solution, boolean isRoot) {}

  /** The iterations for a point that the corrector has already brought to the curve. */
  static final int FEW_ITERATIONS = 10;

  /** The iterations for a start, or for a singular root, to which convergence is only linear. */
  static final int MANY_ITERATIONS = 1000;

  final FrechetDifferentiable<Pair<X, double[]>, Y> f;
  final Unknowns<X> unknowns;
  private final DoubleFunction<FrechetDifferentiable<X, Y>> section;
  private final Roots roots;
  private final Factoriser factoriser = new Factoriser();

  /**
   * Joins the parts.
   *
   * @param section gives x ↦ F(x, λ) for a value of λ
   */
  public Equation(
      FrechetDifferentiable<Pair<X, double[]>, Y> f,
      HilbertSpace<X> states,
      DoubleFunction<FrechetDifferentiable<X, Y>> section,
      Roots roots) {
    this.f = f;
    this.unknowns = new Unknowns<>(states);
    this.section = section;
    this.roots = roots;
  }

  /** F, or null where it is undefined or not finite. */
  @Nullable Y value(Pair<X, double[]> z) {
    Deadline.check();
    Y value = Double.isFinite(unknowns.space.norm(z)) && f.isDefinedAt(z) ? f.apply(z) : null;
    Deadline.check();
    return value != null && Double.isFinite(f.codomain().norm(value))
        ? f.codomain().scale(1, value)
        : null;
  }

  @Nullable Bordered<X, Y> border(Pair<X, double[]> z, Plane<X> plane, Units<X> units) {
    return Bordered.of(f.derivative(z), plane, units, factoriser);
  }

  /** Solves for x at a fixed λ. */
  Attempt<X> solve(X start, double lambda, int maxIterations) {
    FrechetDifferentiable<X, Y> exact = section.apply(lambda);
    Attempt<X> found = roots.solve(exact, start, maxIterations);
    Deadline.check();
    if (found.isRoot() || !isSteep(new Pair<>(start, new double[] {lambda}))) {
      return found;
    }
    // An infinite derivative by λ spoils that by x, as ∞·0. The next value of λ has a finite one.
    double gap = Math.max(Math.ulp(lambda), Double.MIN_NORMAL);
    for (double beside : new double[] {lambda + gap, lambda - gap}) {
      if (!found.isRoot() && value(new Pair<>(start, new double[] {beside})) != null) {
        FrechetDifferentiable<X, Y> mended =
            FrechetDifferentiable.of(
                exact.domain(), exact.codomain(), exact::apply, section.apply(beside)::derivative);
        found = roots.solve(mended.definedWhere(exact::isDefinedAt), start, maxIterations);
        Deadline.check();
      }
    }
    return found;
  }

  /** Whether the derivative by λ is not finite. */
  boolean isSteep(Pair<X, double[]> z) {
    return !Double.isFinite(f.codomain().norm(f.derivative(z).apply(unknowns.alongLambda(1))));
  }

  /** The root with this λ that the solver reaches from x, or null. */
  @Nullable Pair<X, double[]> rootAt(X x, double lambda, int maxIterations) {
    if (value(new Pair<>(x, new double[] {lambda})) == null) {
      return null;
    }
    Attempt<X> found = solve(x, lambda, maxIterations);
    return found.isRoot() ? new Pair<>(found.solution().point(), new double[] {lambda}) : null;
  }

  /** The root that the solver reaches from z within its plane, or null. */
  @Nullable Pair<X, double[]> rootIn(Plane<X> plane, Pair<X, double[]> z) {
    if (plane.fixesLambda) {
      return rootAt(z.first(), Unknowns.lambdaOf(z), FEW_ITERATIONS);
    }
    if (value(z) == null) {
      return null;
    }
    LinearOperator<Pair<X, double[]>, double[]> height = plane.operator();
    Attempt<Pair<X, double[]>> found =
        roots.solve(Operators.stack(f, height.minus(height.apply(z))), z, FEW_ITERATIONS);
    Deadline.check();
    return found.isRoot() ? found.solution().point() : null;
  }
}
