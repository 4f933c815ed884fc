package dev.riesz.solve.internal.descent;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Equilibration;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.Terms;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Where there are no more equations than unknowns, a root does not depend on how the equations are
 * weighed. So it is sought first without regard to their units: by Newton's method, and where that
 * fails by descent on equilibrated rows. If none is found, descent in the user's norm takes over
 * from the best point.
 */
public final class RootSearch<X, Y> implements Stepper<X, Y> {
  /** Neither method lowers one cost throughout, so they might cycle. */
  private static final int MOST_STEPS = 400;

  private static final int MOST_SHORT_STEPS = 12;

  /** Fewer equations than unknowns are left as they are unless their sizes differ by this much. */
  private static final double UNBALANCED = 1e4;

  private final SolverLoop<X, Y> loop;
  private final Supplier<Stepper<X, Y>> descents;
  private final @Nullable DampedNewton<X, Y> newton;
  private @Nullable Stepper<X, Y> descent;
  private boolean searching = true;
  private double goal;
  private int shortSteps;

  private RootSearch(SolverLoop<X, Y> loop, Supplier<Stepper<X, Y>> descents, boolean square) {
    this.loop = loop;
    this.descents = descents;
    this.newton = square ? new DampedNewton<>(loop) : null;
  }

  /**
   * The search if it suits the problem, or else plain descent. With a noise level, the short first
   * steps of descent are what regularises.
   */
  public static <X, Y> Stepper<X, Y> orDescent(
      SolverLoop<X, Y> loop, Supplier<Stepper<X, Y>> descents) {
    if (!Terms.areByRows(loop.problem.function()) || !Double.isNaN(loop.discrepancy)) {
      return descents.get();
    }
    int m = loop.codomain.components().orElseThrow().dimension(),
        n = loop.domain.components().orElseThrow().dimension();
    if (m > n || loop.domain.coordinates().isEmpty()) {
      return descents.get();
    }
    return new Stepper<>() {
      private Stepper<X, Y> method = descents.get();
      private boolean settled;

      // The search needs factors, which the router may come to later.
      @Override
      public Step<X, Y> advance(Iterate<X, Y> current) {
        if (!settled
            && !current.isExactRoot()
            && loop.linearizer(false).route(current) != Route.MATRIX_FREE) {
          settled = true;
          method =
              m == n || isUnbalanced(current) ? new RootSearch<>(loop, descents, m == n) : method;
        }
        return method.advance(current);
      }
    };
  }

  private static boolean isUnbalanced(Iterate<?, ?> at) {
    DoubleSummaryStatistics rows = Arrays.stream(new Equilibration(at).rows).summaryStatistics();
    return rows.getMax() > UNBALANCED * rows.getMin();
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    if (current.isExactRoot()) {
      throw Termination.exactRoot();
    }
    if (!searching) {
      return Objects.requireNonNull(descent).advance(current);
    }
    try {
      Step<X, Y> step =
          loop.iterations() < MOST_STEPS && shortSteps < MOST_SHORT_STEPS ? search(current) : null;
      if (step != null) {
        shortSteps +=
            (descent == null ? step.length() < 0.05 : step.to().norm() > 0.99 * current.norm())
                ? 1
                : 0;
        return step;
      }
    } catch (Termination stop) {
      if (stop.reason() != StopReason.STALLED && stop.reason() != StopReason.STATIONARY_POINT) {
        throw stop;
      }
    }
    searching = false;
    descent = descents.get();
    Iterate<X, Y> best = loop.weigh(loop.best(), null);
    return best.point() == current.point()
        ? descent.advance(best)
        : new Step<>(best, 0, OptionalInt.empty(), Step.Kind.DESCENT);
  }

  private @Nullable Step<X, Y> search(Iterate<X, Y> current) {
    if (descent != null && current.norm() > goal) {
      return descent.advance(current);
    }
    descent = null;
    Iterate<X, Y> plain = loop.weigh(current, null);
    Step<X, Y> step = newton == null ? null : newton.step(plain);
    if (step != null) {
      return step;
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
    // Near a root, descent keeps its state until it ends.
    goal = weighted.norm() > 1e-6 ? 0.01 * weighted.norm() : 0;
    descent = descents.get();
    return descent.advance(weighted);
  }
}
