package dev.riesz.autodiff;

import dev.riesz.internal.Parallel;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;

/**
 * A formula for each component, in few unknowns. One pass gives the value and the dense derivative:
 * each row is recorded on a short tape, which stays in the cache, and is swept back at once. A
 * formula whose rows share intermediate results, or that starts threads of its own, is noticed and
 * differentiated forwards.
 */
final class RowFormulaMap<X, Y> implements FrechetDifferentiable<X, Y> {
  /** About what a row costs, in multiplications. */
  private static final int ROW_COST = 100;

  private final FrechetDifferentiable<X, Y> forward;
  private final Components<X> in;
  private final Components<Y> out;
  private final Autodiff.Component formula;
  private final boolean threads;
  private volatile boolean entangled;

  /**
   * @param threads whether rows may be evaluated on several threads at once
   */
  RowFormulaMap(FrechetDifferentiable<X, Y> forward, Autodiff.Component formula, boolean threads) {
    this.forward = forward;
    this.in = forward.domain().components().orElseThrow();
    this.out = forward.codomain().components().orElseThrow();
    this.formula = formula;
    this.threads = threads;
  }

  @Override
  public HilbertSpace<X> domain() {
    return forward.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return forward.codomain();
  }

  @Override
  public Y apply(X x) {
    return forward.apply(x);
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    return linearize(x).derivative().get();
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    if (entangled) {
      return forward.linearize(x);
    }
    double[] at = in.toComponents(domain().requireMember(x, "the argument")),
        values = new double[out.dimension()];
    double[][] columns = new double[at.length][];
    Parallel.each(
        at.length,
        threads ? 4L * at.length * values.length : 0,
        j -> columns[j] = new double[values.length]);
    Parallel.ranges(
        values.length,
        threads ? (long) ROW_COST * values.length : 0,
        (from, to) -> fill(at, from, to, values, columns));
    return entangled
        ? forward.linearize(x)
        : new Linearization<>(
            out.fromComponents(values),
            () -> LinearOperator.ofMatrix(domain(), codomain(), Matrix.adoptColumns(columns)));
  }

  private void fill(double[] at, int from, int to, double[] values, double[][] columns) {
    Tape tape = Tape.forRows(at.length);
    Real[] arguments = new Real[at.length];
    Arrays.setAll(arguments, j -> new Real(at[j], 1, tape, j, null));
    for (int i = from; i < to; i++) {
      Real result = FormulaMap.present(formula.at(arguments, i), i);
      values[i] = result.value();
      tape.sweepRow(result, columns, i);
    }
    tape.close(new Real[0]);
    if (tape.spoiled) {
      entangled = true;
    }
  }
}
