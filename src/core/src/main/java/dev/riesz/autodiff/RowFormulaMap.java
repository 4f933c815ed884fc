package dev.riesz.autodiff;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * A formula for each component, in few unknowns. One pass gives the value and the dense derivative:
 * each row is recorded on a short tape, which stays in the cache, and is swept back at once. A
 * formula whose rows share intermediate results, or that starts threads of its own, is noticed and
 * differentiated forwards.
 */
final class RowFormulaMap<X, Y> implements FrechetDifferentiable<X, Y> {
  /** About what a row costs, in multiplications. */
  private static final int ROW_COST = 100;

  private static final int BATCH = 128;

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
    AtomicBoolean doubtful = new AtomicBoolean();
    Parallel.ranges(
        values.length,
        threads ? (long) ROW_COST * values.length : 0,
        (from, to) -> {
          if (!fill(at, from, to, values, columns)) {
            doubtful.set(true);
          }
        });
    // Forward mode knows where 0 times infinity is 0.
    return new Linearization<>(
        out.fromComponents(values),
        entangled || doubtful.get()
            ? () -> forward.derivative(x)
            : () -> LinearOperator.ofMatrix(domain(), codomain(), Matrix.adoptColumns(columns)));
  }

  /**
   * Gradients are gathered row after row and then copied out, since writing to all columns at once
   * would crowd the cache. Returns whether all are numbers.
   */
  private boolean fill(double[] at, int from, int to, double[] values, double[][] columns) {
    int n = at.length;
    Tape tape = Tape.forRows(n);
    Real[] arguments = new Real[n];
    for (int j = 0; j < n; j++) {
      arguments[j] = new Real(at[j], 1, tape, j, null);
    }
    double[] gradients = new double[n * Math.min(BATCH, to - from)];
    boolean numbers = true;
    for (int first = from; first < to; first += BATCH) {
      int count = Math.min(BATCH, to - first);
      for (int i = 0; i < count; i++) {
        Real result = FormulaMap.present(formula.at(arguments, first + i), first + i);
        values[first + i] = result.value();
        tape.sweepRow(result, gradients, i * n);
      }
      for (int j = 0; j < n; j++) {
        double[] column = columns[j];
        for (int i = 0; i < count; i++) {
          column[first + i] = gradients[i * n + j];
        }
      }
      numbers &= !Double.isNaN(Vectors.dot(gradients, gradients));
      Arrays.fill(gradients, 0);
    }
    tape.close();
    if (tape.spoiled) {
      entangled = true;
    }
    return numbers;
  }
}
