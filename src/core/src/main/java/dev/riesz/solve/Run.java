package dev.riesz.solve;

import static dev.riesz.internal.Checks.require;

import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The one iteration loop, with all that methods share: evaluation, limits, history, best point. */
final class Run<X, Y> {
  final Problem.Extras<X> extras;
  final Settings settings;
  final HilbertSpace<X> domain;
  final HilbertSpace<Y> codomain;
  private final FrechetDifferentiable<X, Y> f;
  private final long began = System.nanoTime();
  private final List<Iteration> history = new ArrayList<>();
  final X start;
  private double firstNorm;
  private int evaluations;
  private int refusedAt = -1;
  private @Nullable Iterate<X, Y> chosen;

  Run(Problem<X, Y> problem, Settings settings) {
    this.extras = problem.extras();
    this.settings = settings;
    this.f = problem.restricted();
    this.domain = f.domain();
    this.codomain = f.codomain();
    this.start = problem.start();
    require(
        f.isDefinedAt(start),
        "the start lies outside the region where F is defined (isDefinedAt is false)");
  }

  Solution<X> loop(Method<X, Y> method) {
    evaluations++;
    Iterate<X, Y> current = new Iterate<>(f, start, extras.loss);
    firstNorm = current.norm();
    Iterate<X, Y> best = current;
    Stop stop;
    try {
      announce(new Step<>(current, 0, OptionalInt.empty(), Step.Kind.DESCENT));
      while (true) { // bounded by the iteration limit in trial()
        Step<X, Y> step = method.advance(current);
        current = step.to();
        best = step.kind() != Step.Kind.DESCENT || current.norm() <= best.norm() ? current : best;
        announce(step);
      }
    } catch (Stop thrown) {
      stop = thrown;
    } catch (NonFiniteOperator e) {
      stop =
          new Stop(
              StopReason.NON_FINITE,
              "the derivative is not finite after %d steps: %s. Check its formula at this point",
              iterations(),
              e.where());
    } catch (CancellationException e) {
      stop = interrupted();
    }
    stop = withNoiseLevelInMind(stop, best);
    Iterate<X, Y> last =
        stop.reason().converged() && stop.reason() != StopReason.QUASI_OPTIMAL
            ? current
            : Objects.requireNonNullElse(chosen, best);
    return new Solution<>(last.point(), last.plainNorm(), stop, history, evaluations);
  }

  /**
   * Names the point to return short of convergence, where the method knows a better one than that
   * of least cost.
   */
  void choose(Iterate<X, Y> point) {
    chosen = point;
  }

  private Stop withNoiseLevelInMind(Stop stop, Iterate<X, Y> best) {
    if (Double.isNaN(extras.discrepancy)) {
      return stop;
    }
    return switch (stop.reason()) {
      case STATIONARY_POINT ->
          new Stop(
              StopReason.UNREACHABLE,
              "the least |F| is %.6g, above the %.6g of the noise level: the level is too small, or"
                  + " the model does not fit the data",
              best.plainNorm(),
              extras.discrepancy);
      case STALLED, LIMIT_REACHED ->
          new Stop(
              stop.reason(),
              "%s. The noise level asks for |F| <= %.6g, which may be too small",
              stop.text(),
              extras.discrepancy);
      default -> stop;
    };
  }

  private void announce(Step<X, Y> step) {
    Iteration line =
        new Iteration(
            history.size(), history.isEmpty() ? 0 : history.get(iterations()).time(), step);
    history.add(line);
    if (!Double.isFinite(line.residualNorm())) {
      throw new Stop(
          StopReason.NON_FINITE,
          "F is not finite at the start: %s. Choose a start where it is",
          Spaces.whereNonFinite(codomain, step.to().residual()));
    }
    if (!extras.listener.proceed(step.to().point(), line)) {
      throw new Stop(StopReason.CANCELLED, "the listener asked to stop");
    }
    if (line.residualNorm() <= extras.discrepancy) {
      throw new Stop(
          StopReason.NOISE_LEVEL,
          "|F| = %.6g is within the %.6g of the noise level",
          line.residualNorm(),
          extras.discrepancy);
    }
  }

  int iterations() {
    return history.size() - 1;
  }

  /** The point that a regularising method keeps near. */
  X referenceOrStart() {
    return extras.reference == null ? start : extras.reference;
  }

  boolean hasIterationsLeft() {
    return iterations() < settings.maxIterations();
  }

  double firstNorm() {
    return firstNorm;
  }

  /** Whether the attempts at the present step have met a point where F has no finite value. */
  boolean metEdge() {
    return refusedAt == iterations();
  }

  /** Evaluates a candidate for the next step. Returns null where F has no finite value. */
  @Nullable Iterate<X, Y> trial(X point) {
    if (!hasIterationsLeft()) {
      throw limit(settings.maxIterations() + " iterations", "withMaxIterations");
    }
    return probe(point);
  }

  /** As {@link #trial}, for a point that will not become a step. */
  @Nullable Iterate<X, Y> probe(X point) {
    checkBudget();
    Iterate<X, Y> result = null;
    if (Double.isFinite(domain.norm(point))) {
      X admitted = extras.projection == null ? point : extras.projection.apply(point);
      if (f.isDefinedAt(admitted)) {
        evaluations++;
        result = new Iterate<>(f, admitted, extras.loss);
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
    return extras.box != null
        && at.norm() > 0
        && at.plainNorm() <= history.get(iterations()).residualNorm()
        && extras.box.touches(at.point())
        && !Double.isFinite(domain.norm(at.gradient()));
  }

  private void checkBudget() {
    if (Thread.currentThread().isInterrupted()) {
      throw interrupted();
    }
    if (evaluations >= settings.maxEvaluations()) {
      throw limit(evaluations + " evaluations", "withMaxEvaluations");
    }
    Duration allowed = settings.timeLimit();
    if (allowed != null && allowed.compareTo(Duration.ofNanos(System.nanoTime() - began)) < 0) {
      throw limit(allowed.toMillis() + " ms", "withTimeLimit");
    }
  }

  private Stop limit(String what, String setting) {
    return new Stop(
        StopReason.LIMIT_REACHED,
        "the limit of %s was reached, with |F| = %.6g at the last step and %.6g at the start. Raise"
            + " it by %s, or go on from this point",
        what,
        history.get(iterations()).residualNorm(),
        history.get(0).residualNorm(),
        setting);
  }

  private static Stop interrupted() {
    return new Stop(StopReason.CANCELLED, "the thread was interrupted");
  }
}
