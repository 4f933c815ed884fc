package dev.riesz.solve.internal.verdict;

import dev.riesz.internal.Lazy;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a point is a root, a stationary point or neither. Success needs positive
 * evidence, from {@link RootEvidence} or {@link StationaryEvidence}: a check that cannot be made
 * has not passed, and one that a limit cuts short ends the run. {@link #review} is the cheap test
 * for use during a run, and {@link #conclude} the thorough one for its end.
 */
public final class Judge<X, Y> {
  /**
   * Within this multiple of its error level, F may be only the rounding error of terms that J does
   * not show, such as constants that cancel.
   */
  private static final double NEAR_NOISE = 4096;

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;
  private final Lazy<Visibility<X, Y>> visibility;
  private ErrorLevel<X, Y> level;

  public Judge(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
    this.loop = loop;
    this.model = model;
    this.level = model.errorLevel();
    this.visibility = new Lazy<>(() -> new Visibility<>(model, 0));
  }

  /** The verdict where J, from the point or from close by, is onto: a root, or else null. */
  public static <X, Y> @Nullable Termination<X, Y> root(
      SolverLoop<X, Y> loop, ErrorLevel<X, Y> level, Function<Y, X> inverse) {
    return new RootEvidence<>(loop, new PropagatedError<>(level, inverse)).find(() -> false);
  }

  /** The verdict where F is zero or has underflowed, given the last model if there is one. */
  public static <X, Y> Termination<X, Y> exactRoot(
      SolverLoop<X, Y> loop, Iterate<X, Y> at, @Nullable LinearModel<X, Y> last) {
    if (at.costNorm() > 0
        && (last == null || at.norm() > ErrorLevel.MARGIN * last.errorLevelAt(at).norm())) {
      return Termination.of(
          StopReason.DIVERGED,
          "F has underflowed before x settled, so it may reach 0 only at infinity");
    }
    Termination<X, Y> estimated =
        last == null ? null : root(loop, last.errorLevelAt(at), last::solve);
    return estimated != null
        ? estimated
        : Termination.<X, Y>of(StopReason.ROOT, "F is exactly zero").at(at);
  }

  /** The verdict if the linear model proves success at the known error level, or else null. */
  public @Nullable Termination<X, Y> review() {
    Termination<X, Y> stop = isFlat() ? conclude() : atKnownLevel(false);
    return stop != null && stop.converged() ? stop : null;
  }

  /** The verdict where no step is left. It may measure the curvature of V and the noise of F. */
  public Termination<X, Y> conclude() {
    boolean metUndefinedPoint = loop.metUndefinedPoint();
    Termination<X, Y> stop = atKnownLevel(true);
    // Short of success, the error level is raised to the measured noise for as long as that raises
    // it.
    for (int round = 0; stop == null || (!stop.converged() && round < NoiseMeter.ROUNDS); round++) {
      double[] before = level.levels();
      level = new NoiseMeter<>(loop, model, level).measure(round);
      if (stop != null && Arrays.equals(level.levels(), before)) {
        break;
      }
      Termination<X, Y> root = root();
      stop = root != null ? root : stationary(true);
    }
    if (stop.converged()) {
      return stop;
    }
    return Objects.requireNonNullElse(
        loop.growth.runaway(model.at),
        !metUndefinedPoint
            ? stop
            : stop.and(
                " Steps ran into points where F is undefined or not finite, so the best point may"
                    + " lie on that edge."));
  }

  /**
   * The verdict at the present error level. Returns null where F may be only noise, which must be
   * measured before F can count as a true misfit.
   */
  private @Nullable Termination<X, Y> atKnownLevel(boolean last) {
    Termination<X, Y> root = root();
    return root != null || isFlat() || model.at.norm() <= NEAR_NOISE * level.norm()
        ? root
        : stationary(last);
  }

  /** Whether J is zero, so that it gives no step and says nothing of the error level. */
  private boolean isFlat() {
    return model.linear.rank().equals(OptionalInt.of(0));
  }

  /**
   * The verdict of a root, or null. It is sought only if F is near its error level, or a step could
   * remove most of it.
   */
  private @Nullable Termination<X, Y> root() {
    boolean small = model.at.norm() <= ErrorLevel.MARGIN * level.norm();
    if (!small && model.removableNorm <= model.at.norm() / 2) {
      return null;
    }
    PropagatedError<X, Y> error = new PropagatedError<>(level, model::solve);
    // If J is not onto, an equation may fail to hold only through the errors of the others.
    if (small
        && !model.isOnto()
        && !level.holds(model.at.residual())
        && visibility.get().isComplete()) {
      error = new PropagatedError<>(level, visibility.get().model::solve).spreadOverEquations();
    }
    RootEvidence<X, Y> evidence = new RootEvidence<>(loop, error);
    Termination<X, Y> root =
        evidence.find(() -> model.linear.rank().isEmpty() && visibility.get().isComplete());
    return root != null && (model.isOnto() || !evidence.couldHideMisfit()) ? root : null;
  }

  /**
   * The verdict of a stationary point, or a stall. As a last resort with an inexact derivative,
   * directions in which J is no larger than its error count as null.
   */
  private Termination<X, Y> stationary(boolean last) {
    Termination<X, Y> stop = new StationaryEvidence<>(loop, visibility.get(), level).find(last);
    double derivativeError = loop.accuracy.derivative();
    Termination<X, Y> redundant =
        last && !stop.converged() && derivativeError > 0
            ? new StationaryEvidence<>(loop, new Visibility<>(model, derivativeError), level)
                .find(false)
            : stop;
    return redundant.converged() ? redundant : stop;
  }
}
