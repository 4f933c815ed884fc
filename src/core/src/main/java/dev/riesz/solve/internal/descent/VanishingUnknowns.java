package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.verdict.Judge;
import dev.riesz.space.internal.Spaces;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a root at which some unknowns are exactly 0. As such an unknown shrinks, so do the terms of
 * its equations and with them their error levels. Those equations would thus never hold until the
 * unknown is set to 0, which this class tries.
 */
public record VanishingUnknowns<X, Y>(SolverLoop<X, Y> loop) {
  /**
   * An unknown has vanished below this fraction of its largest size, and has converged if its
   * correction is below this fraction of its value.
   */
  private static final double TINY = 1e-10;

  /**
   * The more lenient fraction for when no step is left, since rounding stops the approach to a
   * multiple root early.
   */
  private static final double SMALL = 1e-6;

  /** An unknown is still converging to 0 if its correction is within this factor of its value. */
  private static final double MOVING = 100;

  /** The point with its vanishing unknowns at 0, if all others have settled and it is a root. */
  @Nullable Iterate<X, Y> early(Iterate<X, Y> at, X correction) {
    double[] x = Spaces.magnitudes(loop.domain, at.point()),
        p = Spaces.magnitudes(loop.domain, correction),
        largest = loop.growth.largest();
    IntPredicate vanishes = j -> x[j] <= TINY * largest[j] && MOVING * p[j] >= x[j];
    for (int j = 0; j < x.length; j++) {
      if (x[j] > 0 && p[j] > TINY * x[j] && !vanishes.test(j)) {
        return null;
      }
    }
    return zeroed(at, x, vanishes);
  }

  /**
   * The same as a last resort, where no step is left. It sets to 0 each unknown that is small, or
   * that is still converging to 0 while F is already tiny.
   */
  public @Nullable Iterate<X, Y> lastResort(Iterate<X, Y> at, X correction) {
    double[] x = Spaces.magnitudes(loop.domain, at.point()),
        p = Spaces.magnitudes(loop.domain, correction),
        largest = loop.growth.largest();
    boolean near = at.costNorm() <= TINY * loop.firstNorm();
    return zeroed(
        at,
        x,
        j ->
            x[j] <= SMALL * largest[j] || (near && MOVING * p[j] >= x[j] && p[j] <= MOVING * x[j]));
  }

  /**
   * The verdict on the point that {@link #early} finds, or null. It is for methods that do not step
   * to that point themselves.
   */
  public @Nullable Termination<X, Y> verdict(LinearModel<X, Y> model) {
    Iterate<X, Y> root =
        model.removableNorm > model.at.norm() / 2 ? early(model.at, model.correction) : null;
    return root == null
        ? null
        : root.isExactRoot()
            ? Judge.exactRoot(loop, root, model)
            : new Judge<>(loop, loop.exactLinearizer().at(root)).review();
  }

  /** The point with the given unknowns at 0, if each equation holds there; or null. */
  private @Nullable Iterate<X, Y> zeroed(Iterate<X, Y> at, double[] sizes, IntPredicate vanishes) {
    if (IntStream.range(0, sizes.length).noneMatch(j -> sizes[j] > 0 && vanishes.test(j))) {
      return null;
    }
    Iterate<X, Y> probe =
        loop.probe(
            loop.domain
                .components()
                .map(
                    entries -> {
                      double[] x = entries.toComponents(at.point());
                      return entries.fromComponents(
                          Vectors.tabulate(x.length, j -> vanishes.test(j) ? 0 : x[j]));
                    })
                .orElseGet(loop.domain::zero));
    return probe != null
            && (probe.isExactRoot()
                || (Magnitudes.exist(loop.problem.function())
                    && probe.norm() <= 2 * at.norm() + ErrorLevel.MARGIN * EPS * loop.firstNorm()
                    && ErrorLevel.of(probe, probe.derivative()).holds(probe.residual())))
        ? probe
        : null;
  }
}
