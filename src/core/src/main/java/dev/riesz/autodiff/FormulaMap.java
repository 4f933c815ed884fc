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
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A map that is given by a formula in {@link Real} on components, with automatic differentiation.
 * In forward mode each number carries its gradient, and the derivative is a dense matrix. In
 * reverse mode the evaluation is recorded on a {@link Tape}, and the derivative is a {@link
 * TapeOperator}.
 */
final class FormulaMap<X, Y> implements FrechetDifferentiable<X, Y> {
  /**
   * Numbers the evaluations in forward mode, so that a {@link Real} kept from another is detected.
   */
  private static final AtomicInteger EVALUATIONS = new AtomicInteger();

  /**
   * A formula that hands each component of its value, with its index, to a receiver. That lets the
   * JIT compiler avoid allocating a result which is used at once.
   */
  interface Formula {
    void run(Real[] x, ObjIntConsumer<Real> receiver);

    static Formula byComponents(Autodiff.Component formula, int m) {
      return (x, receiver) -> {
        for (int i = 0; i < m; i++) {
          receiver.accept(present(formula.at(x, i), i), i);
        }
      };
    }

    static Formula whole(UnaryOperator<Real[]> formula, HilbertSpace<?> codomain) {
      int m = Spaces.components(codomain, "automatic differentiation").dimension();
      return (x, receiver) -> {
        Real[] results = formula.apply(x);
        require(
            results.length == m,
            "the formula returns %d numbers, but %s has %d components",
            results.length,
            codomain,
            m);
        for (int i = 0; i < m; i++) {
          receiver.accept(present(results[i], i), i);
        }
      };
    }
  }

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final Components<X> in;
  private final Components<Y> out;
  private final Formula formula;
  private final boolean reverse;

  /** The length of the last tape, so that the next need not grow. */
  private volatile int lastNodes;

  /**
   * A tape that is no longer needed, whose arrays the next one takes over. Having new arrays zeroed
   * would cost as much as the recording itself.
   */
  private final AtomicReference<@Nullable SoftReference<Tape>> reusableTape =
      new AtomicReference<>();

  FormulaMap(HilbertSpace<X> domain, HilbertSpace<Y> codomain, Formula formula, boolean reverse) {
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

  private void run(IntFunction<Real> argument, ObjIntConsumer<Real> receiver) {
    Real[] arguments = new Real[in.dimension()];
    Arrays.setAll(arguments, argument);
    formula.run(arguments, receiver);
  }

  static Real present(@Nullable Real result, int i) {
    if (result == null) {
      throw new IllegalArgumentException("the formula leaves entry " + i + " of its result null");
    }
    return result;
  }

  @Override
  public Y apply(X x) {
    double[] at = components(x);
    double[] values = new double[out.dimension()];
    run(j -> new Real(at[j], 0, null, Real.UNTRACKED, null), (y, i) -> values[i] = y.value());
    return out.fromComponents(values);
  }

  @Override
  public Linearization<X, Y> linearize(X x) {
    if (!reverse) {
      return FrechetDifferentiable.super.linearize(x);
    }
    double[] at = components(x);
    SoftReference<Tape> old = reusableTape.getAndSet(null);
    Tape tape = new Tape(at.length, lastNodes, old == null ? null : old.get());
    double[] values = new double[out.dimension()];
    tape.expect(values.length);
    run(
        j -> new Real(at[j], 1, tape, j, null),
        (y, i) -> {
          values[i] = y.value();
          tape.output(i, y);
        });
    tape.close();
    lastNodes = tape.nodes();
    TapeOperator<X, Y> derivative =
        new TapeOperator<>(
            domain, codomain, tape, done -> reusableTape.set(new SoftReference<>(done)));
    return new Linearization<>(out.fromComponents(values), () -> derivative);
  }

  @Override
  public LinearOperator<X, Y> derivative(X x) {
    if (reverse) {
      return linearize(x).derivative().get();
    }
    double[] at = components(x);
    int evaluation = EVALUATIONS.incrementAndGet() & Integer.MAX_VALUE;
    double[][] rows = new double[out.dimension()][];
    run(
        j -> new Real(at[j], 1, null, evaluation, Vectors.unit(at.length, j)),
        (y, i) -> rows[i] = gradient(y, at.length, evaluation));
    return LinearOperator.ofMatrix(domain, codomain, Matrix.ofRows(rows));
  }

  /** Returns the gradient of a forward-mode result, which must stem from this evaluation. */
  private static double[] gradient(Real result, int n, int evaluation) {
    if (result.factor == 0 && result.node != Real.UNTRACKED) {
      return new double[n];
    }
    if (result.partials == null || result.node != evaluation) {
      throw Real.foreign();
    }
    return result.factor == 1 ? result.partials : Real.scaled(result.factor, result.partials);
  }
}
