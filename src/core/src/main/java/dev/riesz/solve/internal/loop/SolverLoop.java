package dev.riesz.solve.internal.loop;

import dev.riesz.internal.Deadline;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.linear.internal.Router;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.Undefined;
import dev.riesz.solve.Iteration;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.Linearizer;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The iteration loop that all solvers share. One instance serves one run.
 *
 * <p>A {@link Stepper} turns each accepted point into the next, and evaluates F only through {@link
 * #trial} and {@link #probe}. The loop thus enforces the limits and the region of definition in one
 * place. It also keeps the history and the best point, calls the listener, and stops at the noise
 * level.
 */
public final class SolverLoop<X, Y> {
  public final Problem<X, Y> problem;

  /** The ‖F‖ at which the discrepancy principle stops, if the problem has a noise level. */
  public final OptionalDouble discrepancy;

  private final @Nullable Bounds<X> bounds;
  private final @Nullable Loss loss;
  public final Settings settings;
  public final Router router;
  public final HilbertSpace<X> domain;
  public final HilbertSpace<Y> codomain;
  private final FrechetDifferentiable<X, Y> f;
  private final long began = System.nanoTime();
  private final List<Iteration> history = new ArrayList<>();
  public final X start;
  private double firstNorm;
  private int evaluations;

  /** The last iteration in which a trial point had no finite value of F, or −1. */
  private int lastUndefinedIteration = -1;

  /** The point named by {@link #choose}, if any. */
  private @Nullable Iterate<X, Y> chosen;

  private @Nullable Iterate<X, Y> best;

  /** The factors by which a method has rescaled the equations, or null if it has not. */
  private double @Nullable [] weights;

  private @Nullable Y firstResidual;
  public final Growth<X> growth;

  /** The relative errors that F states for its values and its derivative, beyond rounding. */
  public final Approximate.Accuracy accuracy;

  public SolverLoop(Problem<X, Y> problem, Settings settings) {
    this.problem = problem;
    this.discrepancy = problem.discrepancy();
    this.bounds = Bounds.of(problem);
    this.loss = problem.loss().orElse(null);
    this.settings = settings;
    this.router = new Router(settings.route(), false);
    this.f = Bounds.restrict(problem.function(), bounds);
    this.domain = f.domain();
    this.codomain = f.codomain();
    this.start = problem.start();
    this.accuracy = Approximate.Accuracy.of(problem.function());
    this.growth = new Growth<>(domain);
  }

  public Ending<X> run(Stepper<X, Y> method) {
    Deadline deadline = Deadline.set(began, settings.timeLimit());
    try {
      return iterate(method);
    } finally {
      deadline.lift();
    }
  }

  private Ending<X> iterate(Stepper<X, Y> method) {
    evaluations++;
    Iterate<X, Y> current;
    try {
      // This may be as much work as an evaluation, so it too runs under the time limit.
      if (!f.isDefinedAt(start)) {
        throw new IllegalArgumentException(
            "the start lies outside the region where F is defined"
                + f.whyUndefinedAt(start).map(why -> ": " + why).orElse(" (isDefinedAt is false)"));
      }
      current = new Iterate<>(f, start, loss);
    } catch (CancellationException e) {
      return new Ending<>(
          start,
          Double.NaN,
          Termination.of(
              e instanceof Deadline.Passed ? StopReason.LIMIT_REACHED : StopReason.CANCELLED,
              "%s before F had a value at the start",
              String.valueOf(e.getMessage())),
          List.of(Iteration.of(0, Double.NaN)),
          evaluations);
    }
    firstNorm = current.norm();
    firstResidual = current.residual();
    best = current;
    Outcome<X, Y> outcome = new Step<>(current, 0, OptionalInt.empty(), Step.Kind.DESCENT);
    try {
      while (outcome instanceof Step<X, Y> step) { // bounded by the iteration limit in trial()
        current = step.to();
        outcome = accept(step);
        outcome = outcome != null ? outcome : method.next(weighted(current));
      }
    } catch (Abort e) {
      outcome = Termination.of(e.reason, "%s", String.valueOf(e.getMessage()));
    } catch (Undefined e) {
      outcome =
          Termination.of(
              StopReason.NON_FINITE,
              "F has no derivative after %d steps: %s",
              iterations(),
              e.reason());
    } catch (NonFiniteOperator e) {
      outcome =
          Termination.of(
              StopReason.NON_FINITE,
              "the derivative is not finite after %d steps: %s. Check its formula at this point",
              iterations(),
              e.where());
    } catch (CancellationException e) {
      Abort abort = cancelled(e);
      outcome = Termination.of(abort.reason, "%s", String.valueOf(abort.getMessage()));
    }
    return end((Termination<X, Y>) outcome, current);
  }

  /**
   * Chooses the point to return. If the verdict is about a corrected point, that is recorded as a
   * last step. A quasi-optimal point is not, since it is an earlier iterate.
   */
  private Ending<X> end(Termination<X, Y> verdict, Iterate<X, Y> current) {
    Iterate<X, Y> last = verdict.pointOr(current);
    Termination<X, Y> stop = verdict;
    if (last.point() != current.point() && verdict.reason() != StopReason.QUASI_OPTIMAL) {
      Termination<X, Y> other =
          hasIterationsLeft()
              ? accept(new Step<>(last, 1, history.get(iterations()).rank(), Step.Kind.FINISHING))
              : null;
      stop = other != null ? other : stop;
    }
    stop = reviseForNoiseLevel(stop, best());
    if (!stop.converged()) {
      last = Objects.requireNonNullElse(chosen, best());
    }
    return new Ending<>(last.point(), last.plainNorm(), stop, history, evaluations);
  }

  /** Names the point to return if the run does not converge, in place of the one of least cost. */
  public void choose(Iterate<X, Y> point) {
    chosen = point;
  }

  /** The accepted point of least cost. */
  public Iterate<X, Y> best() {
    return Objects.requireNonNull(best);
  }

  /** The same point, with its equations rescaled by the present factors. */
  public Iterate<X, Y> weighted(Iterate<X, Y> at) {
    return at.weighted(weights);
  }

  /**
   * Rescales the equations by these factors from here on, or not at all if they are null. Returns
   * the given point so rescaled.
   */
  public Iterate<X, Y> weigh(Iterate<X, Y> at, double @Nullable [] factors) {
    weights = factors;
    return at.weighted(factors);
  }

  public boolean hasEvaluationsLeft() {
    return evaluations < settings.maxEvaluations();
  }

  /** Whether the limits on iterations and evaluations both allow a further step. */
  public boolean hasStepsLeft() {
    return hasIterationsLeft() && hasEvaluationsLeft();
  }

  /** A point projected on the bounds. */
  public X withinBounds(X point) {
    return bounds == null ? point : bounds.clamp(point);
  }

  /**
   * Where the aim was to reach a noise level, a stationary point above it is a failure, and the
   * messages of other failures mention the level.
   */
  private Termination<X, Y> reviseForNoiseLevel(Termination<X, Y> stop, Iterate<X, Y> best) {
    if (discrepancy.isEmpty()) {
      return stop;
    }
    return switch (stop.reason()) {
      case STATIONARY_POINT ->
          Termination.of(
              StopReason.UNREACHABLE,
              "the least |F| is %.6g, above the %.6g of the noise level: the level is too small, or"
                  + " the model does not fit the data",
              best.plainNorm(),
              discrepancy.getAsDouble());
      case STALLED, LIMIT_REACHED ->
          Termination.of(
              stop.reason(),
              "%s. The noise level asks for |F| <= %.6g, which may be too small",
              stop.message().get(),
              discrepancy.getAsDouble());
      default -> stop;
    };
  }

  /** Records a step. Returns the end of the run if the step brings it about, or else null. */
  private @Nullable Termination<X, Y> accept(Step<X, Y> step) {
    if (step.kind() != Step.Kind.DESCENT || step.to().costNorm() <= best().costNorm()) {
      best = step.to();
    }
    Iteration line =
        step.line(history.size(), history.isEmpty() ? 0 : history.get(iterations()).time());
    history.add(line);
    growth.add(step.to());
    if (!Double.isFinite(line.residualNorm())) {
      return Termination.of(
          StopReason.NON_FINITE,
          "F is not finite at the start: %s. Choose a start where it is",
          Spaces.whereNonFinite(codomain, step.to().residual()));
    }
    if (problem.listener().isPresent()
        && !problem.listener().get().proceed(step.to().point(), line)) {
      return Termination.of(StopReason.CANCELLED, "the listener asked to stop");
    }
    if (discrepancy.isPresent() && line.residualNorm() <= discrepancy.getAsDouble()) {
      return Termination.of(
          StopReason.NOISE_LEVEL,
          "|F| = %.6g is within the %.6g of the noise level",
          line.residualNorm(),
          discrepancy.getAsDouble());
    }
    return null;
  }

  public int iterations() {
    return history.size() - 1;
  }

  /** Linear models in the domain's own norm, or with parameters scaled after Marquardt. */
  public Linearizer<X, Y> linearizer(boolean scaleParameters) {
    return new Linearizer<>(problem, router, scaleParameters);
  }

  /** Linear models in the domain's own norm, whose matrix-free solves go to rounding level. */
  public Linearizer<X, Y> exactLinearizer() {
    return Linearizer.exact(problem, router);
  }

  /** The point that a regularising method keeps near. */
  public X referenceOrStart() {
    return problem.reference().orElse(start);
  }

  public boolean hasIterationsLeft() {
    return iterations() < settings.maxIterations();
  }

  /** ‖F‖ at the start, with the loss applied. */
  public double firstNorm() {
    return firstNorm;
  }

  /** F at the start, with the loss and without weights. */
  public Y firstResidual() {
    return Objects.requireNonNull(firstResidual);
  }

  /** Whether the attempts at the present step have met a point where F has no finite value. */
  public boolean metUndefinedPoint() {
    return lastUndefinedIteration == iterations();
  }

  /** Evaluates a candidate for the next step. Returns null where F has no finite value. */
  public @Nullable Iterate<X, Y> trial(X point) {
    requireIterationsLeft();
    return probe(point);
  }

  public void requireIterationsLeft() {
    if (!hasIterationsLeft()) {
      throw limit(settings.maxIterations() + " iterations", "withMaxIterations");
    }
  }

  /** As {@link #trial}, for a point that will not become a step. */
  public @Nullable Iterate<X, Y> probe(X point) {
    checkBudget();
    Iterate<X, Y> result = null;
    if (Double.isFinite(domain.norm(point))) {
      X admitted = problem.projection().orElse(x -> x).apply(point);
      if (f.isDefinedAt(admitted)) {
        evaluations++;
        result = new Iterate<>(f, admitted, loss).weighted(weights);
      }
    }
    if (result == null || !Double.isFinite(result.norm()) || isSingularOnABound(result)) {
      lastUndefinedIteration = iterations();
      return null;
    }
    return result;
  }

  /**
   * Whether a point that would improve on the last lies on a bound and has no finite gradient. A
   * step that is cut short at x = 0 lands exactly where √x, say, has no derivative, and the run
   * could not go on from there.
   */
  private boolean isSingularOnABound(Iterate<X, Y> at) {
    return bounds != null
        && at.norm() > 0
        && at.plainNorm() <= history.get(iterations()).residualNorm()
        && bounds.touches(at.point())
        && !Double.isFinite(domain.norm(at.gradient()));
  }

  private void checkBudget() {
    try {
      Deadline.check();
    } catch (CancellationException e) {
      throw cancelled(e);
    }
    if (!hasEvaluationsLeft()) {
      throw limit(evaluations + " evaluations", "withMaxEvaluations");
    }
  }

  private Abort limit(String what, String setting) {
    return new Abort(
        StopReason.LIMIT_REACHED,
        "the limit of %s was reached, with |F| = %.6g at the last step and %.6g at the start. Raise"
            + " it by %s, or go on from this point",
        what,
        history.get(iterations()).residualNorm(),
        history.get(0).residualNorm(),
        setting);
  }

  private Abort cancelled(CancellationException e) {
    return e instanceof Deadline.Passed passed
        ? limit(passed.millis + " ms", "withTimeLimit")
        : new Abort(StopReason.CANCELLED, "the thread was interrupted");
  }
}
