package dev.riesz.autodiff;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Uncopied;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A map with one formula for each component and few unknowns, as in a curve fit. One pass gives the
 * value and the dense Jacobian: each row is recorded on a short tape, which stays in the cache, and
 * a reverse sweep gives its gradient at once. That fails if the rows share intermediate results or
 * the formula starts threads of its own. The tape detects both, and forward mode is then used.
 */
final class RowFormulaMap<X, Y> implements FrechetDifferentiable<X, Y> {
  /** Roughly the multiplications in one row, which decide whether threads are worth using. */
  private static final int ROW_COST = 100;

  /** Roughly what allocating one entry of the Jacobian costs, in multiplications. */
  private static final long ALLOCATION_COST = 4;

  /** The same map in forward mode. */
  private final FrechetDifferentiable<X, Y> forward;

  private final Components<X> in;
  private final Components<Y> out;
  private final Autodiff.Component formula;
  private final boolean threads;

  /** Set for good once the tape has found that the rows cannot be recorded one by one. */
  private volatile boolean needsForwardMode;

  /**
   * Makes the map from its formula and its version in forward mode.
   *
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
    if (needsForwardMode) {
      return forward.linearize(x);
    }
    double[] at = in.toComponents(domain().requireMember(x, "the argument")),
        values = new double[out.dimension()];
    double[][] columns = new double[at.length][];
    Parallel.each(
        at.length,
        threads ? ALLOCATION_COST * at.length * values.length : 0,
        j -> columns[j] = new double[values.length]);
    AtomicBoolean metNaN = new AtomicBoolean();
    Parallel.ranges(
        values.length,
        threads ? (long) ROW_COST * values.length : 0,
        (from, to) -> {
          if (!fill(at, from, to, values, columns)) {
            metNaN.set(true);
          }
        });
    // A NaN may come from 0 times an infinite partial derivative, which forward mode can resolve.
    return new Linearization<>(
        Uncopied.fromComponents(out, values),
        needsForwardMode || metNaN.get()
            ? () -> forward.derivative(x)
            : () -> LinearOperator.ofMatrix(domain(), codomain(), Matrix.adoptColumns(columns)));
  }

  /**
   * Computes the values and the Jacobian in a range of rows, and returns whether the gradients are
   * free of NaN.
   */
  private boolean fill(double[] at, int from, int to, double[] values, double[][] columns) {
    int n = at.length;
    Tape tape = Tape.forRows(n);
    Real[] arguments = new Real[n];
    for (int j = 0; j < n; j++) {
      arguments[j] = new Real(at[j], 1, tape, j, null);
    }
    for (int i = from; i < to; i++) {
      Real result = FormulaMap.present(formula.at(arguments, i), i);
      values[i] = result.value();
      tape.sweepRow(result, columns, i);
    }
    boolean freeOfNaN = true;
    for (double[] column : columns) {
      freeOfNaN &= !Double.isNaN(Vectors.dot(column, column, from, to));
    }
    tape.close();
    if (tape.spoiled) {
      needsForwardMode = true;
    }
    return freeOfNaN;
  }
}
