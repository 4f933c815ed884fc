package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Deadline;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.linear.internal.Router;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.internal.Approximate;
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
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The one iteration loop, with all that methods share: evaluation, limits, history, best point. */
public final class SolverLoop<X, Y> {
  public final Problem<X, Y> problem;

  /** The ‖F‖ at which to stop, or NaN. */
  public final double discrepancy;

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
  private int refusedAt = -1;
  private @Nullable Iterate<X, Y> chosen;
  private @Nullable Iterate<X, Y> best;
  private double @Nullable [] weights;

  private @Nullable Y firstResidual;
  public final Growth<X> growth;
  public final Approximate.Accuracy accuracy;

  public SolverLoop(Problem<X, Y> problem, Settings settings) {
    this.problem = problem;
    this.discrepancy = problem.discrepancy().orElse(Double.NaN);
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
    require(
        f.isDefinedAt(start),
        "the start lies outside the region where F is defined (isDefinedAt is false)");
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
   * A point that the judge has corrected becomes the last step. A quasi-optimal one lies behind.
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
    stop = withNoiseLevelInMind(stop, best());
    if (!stop.converged()) {
      last = Objects.requireNonNullElse(chosen, best());
    }
    return new Ending<>(last.point(), last.plainNorm(), stop, history, evaluations);
  }

  /**
   * Names the point to return short of convergence, where the method knows a better one than that
   * of least cost.
   */
  public void choose(Iterate<X, Y> point) {
    chosen = point;
  }

  /** The accepted point of least cost. */
  public Iterate<X, Y> best() {
    return Objects.requireNonNull(best);
  }

  /** A point under the present factors on the equations. */
  public Iterate<X, Y> weighted(Iterate<X, Y> at) {
    return at.weighted(weights);
  }

  /** Puts these factors on the equations from now on, or none, and returns a point under them. */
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

  private Termination<X, Y> withNoiseLevelInMind(Termination<X, Y> stop, Iterate<X, Y> best) {
    if (Double.isNaN(discrepancy)) {
      return stop;
    }
    return switch (stop.reason()) {
      case STATIONARY_POINT ->
          Termination.of(
              StopReason.UNREACHABLE,
              "the least |F| is %.6g, above the %.6g of the noise level: the level is too small, or"
                  + " the model does not fit the data",
              best.plainNorm(),
              discrepancy);
      case STALLED, LIMIT_REACHED ->
          Termination.of(
              stop.reason(),
              "%s. The noise level asks for |F| <= %.6g, which may be too small",
              stop.message().get(),
              discrepancy);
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
    if (line.residualNorm() <= discrepancy) {
      return Termination.of(
          StopReason.NOISE_LEVEL,
          "|F| = %.6g is within the %.6g of the noise level",
          line.residualNorm(),
          discrepancy);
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

  public double firstNorm() {
    return firstNorm;
  }

  /** F at the start, with the loss and without weights. */
  public Y firstResidual() {
    return Objects.requireNonNull(firstResidual);
  }

  /** Whether the attempts at the present step have met a point where F has no finite value. */
  public boolean metEdge() {
    return refusedAt == iterations();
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
      refusedAt = iterations();
      return null;
    }
    return result;
  }

  /** A step that bounds have cut short lands just where √x, say, has no derivative. */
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
