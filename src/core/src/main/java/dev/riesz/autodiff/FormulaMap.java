package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A formula on components, differentiated forwards into a matrix or backwards from a tape. */
final class FormulaMap<X, Y> implements FrechetDifferentiable<X, Y> {
  private static final AtomicInteger EVALUATIONS = new AtomicInteger();

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final Components<X> in;
  private final Components<Y> out;
  private final UnaryOperator<Real[]> formula;
  private final boolean reverse;

  /** The length of the last tape, so that the next need not grow. */
  private volatile int lastNodes;

  /** A tape whose entries have been read off. Clearing new memory costs as much as recording. */
  private final AtomicReference<@Nullable SoftReference<Tape>> spent = new AtomicReference<>();

  FormulaMap(
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      UnaryOperator<Real[]> formula,
      boolean reverse) {
    this.domain = domain;
    this.codomain = codomain;
    this.in = Spaces.components(domain, "automatic differentiation");
    this.out = Spaces.components(codomain, "automatic differentiation");
    this.formula = formula;
    this.reverse = reverse;
  }

  @Override
  public HilbertSpace<X> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return codomain;
  }

  private double[] components(X x) {
    return in.toComponents(domain.requireMember(x, "the argument"));
  }

  private Real[] run(IntFunction<Real> argument) {
    Real[] arguments = new Real[in.dimension()];
    Arrays.setAll(arguments, argument);
    Real[] results = formula.apply(arguments);
    require(
        results.length == out.dimension(),
        "the formula returns %d numbers, but %s has %d components",
        results.length,
        codomain,
        out.dimension());
    for (int i = 0; i < results.length; i++) {
      present(results[i], i);
    }
    return results;
  }

  static Real present(@Nullable Real result, int i) {
    if (result == null) {
      throw new IllegalArgumentException("the formula leaves entry " + i + " of its result null");
    }
    return result;
  }

  private Y value(Real[] results) {
    return out.fromComponents(Vectors.tabulate(results.length, i -> results[i].value()));
  }

  @Override
  public Y apply(X x) {
    double[] at = components(x);
    return value(run(j -> new Real(at[j], 0, null, Real.UNTRACKED, null)));
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    if (!reverse) {
      return FrechetDifferentiable.super.linearize(x);
    }
    double[] at = components(x);
    SoftReference<Tape> old = spent.getAndSet(null);
    Tape tape = new Tape(at.length, lastNodes, old == null ? null : old.get());
    Real[] results = run(j -> new Real(at[j], 1, tape, j, null));
    tape.close(results);
    lastNodes = tape.nodes();
    TapeOperator<X, Y> derivative =
        new TapeOperator<>(domain, codomain, tape, done -> spent.set(new SoftReference<>(done)));
    return new Linearization<>(value(results), () -> derivative);
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    if (reverse) {
      return linearize(x).derivative().get();
    }
    double[] at = components(x);
    int evaluation = EVALUATIONS.incrementAndGet() & Integer.MAX_VALUE;
    Real[] results = run(j -> new Real(at[j], 1, null, evaluation, Vectors.unit(at.length, j)));
    double[][] rows = new double[results.length][];
    Arrays.setAll(rows, i -> gradient(results[i], at.length, evaluation));
    return LinearOperator.ofMatrix(domain, codomain, Matrix.ofRows(rows));
  }

  private static double[] gradient(Real result, int n, int evaluation) {
    if (result.factor == 0 && result.node != Real.UNTRACKED) {
      return new double[n];
    }
    if (result.partials == null || result.node != evaluation) {
      throw Real.foreign();
    }
    return result.factor == 1 ? result.partials : Vectors.times(result.factor, result.partials);
  }
}
