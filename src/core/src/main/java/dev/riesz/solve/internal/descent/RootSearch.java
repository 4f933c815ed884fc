package dev.riesz.solve.internal.descent;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.Phase;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Equilibration;
import dev.riesz.solve.internal.model.Iterate;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The phase that seeks a root where there are no more equations than unknowns. A root does not
 * depend on the weights of the equations, so the search ignores their units. It uses {@link
 * DampedNewton}, and where that fails or the system is not square, descent on equilibrated
 * equations. The phase is over once neither makes progress.
 */
public final class RootSearch<X, Y> implements Phase<X, Y> {
  /** Limits the search. The two methods do not lower one common cost, so they might cycle. */
  private static final int MOST_STEPS = 400;

  /** The search is given up after so many steps that are short, or that gain little. */
  private static final int MOST_SHORT_STEPS = 12;

  /** A Newton step is short if its damping factor is below this. */
  private static final double SHORT_STEP = 0.05;

  /** A step of descent gains little if it lowers ‖F‖ by less than this fraction. */
  private static final double LITTLE_GAIN = 0.01;

  /**
   * An underdetermined system is searched only if the scales of its equations differ by this
   * factor. Otherwise plain descent does as well.
   */
  private static final double UNBALANCED = 1e4;

  /** Newton's method is tried again once descent has cut the equilibrated ‖F‖ to this share. */
  private static final double RETRY = 0.01;

  /**
   * Below this equilibrated ‖F‖ a root is near, and descent runs to its end without a return to
   * Newton's method.
   */
  private static final double NEAR_ROOT = 1e-6;

  private final SolverLoop<X, Y> loop;
  private final Supplier<Stepper<X, Y>> descents;
  private final @Nullable DampedNewton<X, Y> newton;

  /** The descent under way, or null while Newton's method runs. */
  private @Nullable Stepper<X, Y> descent;

  /** The equilibrated ‖F‖ at which descent hands back to Newton's method. */
  private double goal;

  private int shortSteps;

  private RootSearch(SolverLoop<X, Y> loop, Supplier<Stepper<X, Y>> descents, boolean square) {
    this.loop = loop;
    this.descents = descents;
    this.newton = square ? new DampedNewton<>(loop) : null;
  }

  /** The search, which is over at once if it does not suit the problem. */
  public static <X, Y> Phase<X, Y> of(SolverLoop<X, Y> loop, Supplier<Stepper<X, Y>> descents) {
    return new Phase<>() {
      private @Nullable Phase<X, Y> search;

      @Override
      public @Nullable Outcome<X, Y> next(Iterate<X, Y> current) {
        if (search == null
            && suits(loop)
            && !current.isExactRoot()
            && (spareUnknowns(loop) == 0 || isUnbalanced(current))) {
          search = new RootSearch<>(loop, descents, spareUnknowns(loop) == 0);
        }
        return search == null ? null : search.next(current);
      }
    };
  }

  /**
   * The phase before the search, which needs a factored derivative. It runs a method for as long as
   * the linear steps are matrix-free.
   */
  public static <X, Y> Phase<X, Y> untilFactored(SolverLoop<X, Y> loop, Stepper<X, Y> method) {
    return current ->
        suits(loop)
                && (current.isExactRoot()
                    || loop.linearizer(false).route(current) == Route.MATRIX_FREE)
            ? method.next(current)
            : null;
  }

  /**
   * The phase after a failed search, which may have raised the user's cost. It removes the weights
   * and returns to the point of least cost.
   */
  public static <X, Y> Phase<X, Y> backToBest(SolverLoop<X, Y> loop) {
    return current -> {
      Iterate<X, Y> best = loop.weigh(loop.best(), null);
      return best.point() == current.point()
          ? null
          : new Step<>(best, 0, OptionalInt.empty(), Step.Kind.DESCENT);
    };
  }

  /**
   * Whether the search applies. It does not with a noise level, where the short first steps of
   * descent are needed to regularise.
   */
  private static boolean suits(SolverLoop<?, ?> loop) {
    return Magnitudes.exist(loop.problem.function())
        && loop.problem.discrepancy().isEmpty()
        && spareUnknowns(loop) >= 0
        && loop.domain.coordinates().isPresent();
  }

  private static int spareUnknowns(SolverLoop<?, ?> loop) {
    return loop.domain.components().orElseThrow().dimension()
        - loop.codomain.components().orElseThrow().dimension();
  }

  private static boolean isUnbalanced(Iterate<?, ?> at) {
    DoubleSummaryStatistics rows = Arrays.stream(new Equilibration(at).rows).summaryStatistics();
    return rows.getMax() > UNBALANCED * rows.getMin();
  }

  @Override
  public @Nullable Outcome<X, Y> next(Iterate<X, Y> current) {
    boolean open = loop.iterations() < MOST_STEPS && shortSteps < MOST_SHORT_STEPS;
    Outcome<X, Y> outcome = open || current.isExactRoot() ? search(current) : null;
    if (outcome instanceof Step<X, Y> step
        && (descent == null
            ? step.length() < SHORT_STEP
            : step.to().norm() > (1 - LITTLE_GAIN) * current.norm())) {
      // A whole correction that gains little shows that the linear model has no more to give.
      shortSteps = descent != null && step.length() == 1 ? MOST_SHORT_STEPS : shortSteps + 1;
    }
    return outcome instanceof Termination<X, Y> stop && !stop.isRoot() && !current.isExactRoot()
        ? null
        : outcome;
  }

  private @Nullable Outcome<X, Y> search(Iterate<X, Y> current) {
    if (descent != null && (current.norm() > goal || current.isExactRoot())) {
      return descent.next(current);
    }
    descent = null;
    Iterate<X, Y> plain = loop.weigh(current, null);
    Outcome<X, Y> outcome = newton == null ? null : newton.next(plain);
    if (outcome != null) {
      return outcome;
    }
    Equilibration scaled = new Equilibration(plain);
    if (!scaled.isFinite()) {
      return null;
    }
    double[] weights = loop.codomain.components().orElseThrow().weights();
    Iterate<X, Y> weighted =
        loop.weigh(
            plain,
            Vectors.tabulate(weights.length, i -> 1 / scaled.rows[i] / Math.sqrt(weights[i])));
    goal = weighted.norm() > NEAR_ROOT ? RETRY * weighted.norm() : 0;
    descent = descents.get();
    return descent.next(weighted);
  }
}
