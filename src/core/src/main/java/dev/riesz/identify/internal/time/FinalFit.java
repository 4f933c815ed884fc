package dev.riesz.identify.internal.time;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Listener;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.complex.Complex;

/** Takes a start to a minimum on the whole recording, where the cost has kinks along the delay. */
final class FinalFit {
  private static final int MOST_ROUNDS = 6;

  private final OutputError error;
  private final Solver solver;
  private final Consumer<String> progress;

  FinalFit(OutputError error, Solver solver, Consumer<String> progress) {
    this.progress = progress;
    this.error = error;
    this.solver = solver;
  }

  Solution<double[]> from(Candidate start) {
    Solution<double[]> best = settle(error.encode(start));
    // Where the kinks are sharp, the delay can have a minimum of its own between any two of them.
    boolean sharp =
        error.poles == 0
            || error.structure.poles() - error.zeros <= 1
            || error.decode(best.point(), 0).lags().time(error.poles - 1)
                < 3 * error.data.interval();
    if (error.findsDelay() && sharp && best.stopReason() != StopReason.ROOT) {
      for (double hop : new double[] {-1, 1}) {
        for (int round = 0; round < MOST_ROUNDS; round++) {
          double[] x = shifted(best.point(), hop + 0.5 - best.point()[error.delayIndex()] % 1);
          Optional<Solution<double[]>> better = beating(best, x, 3);
          if (better.isEmpty()) {
            break;
          }
          best = better.get();
        }
      }
    }
    return traded(mirrored(best));
  }

  /** The minimum from another start, if a few steps from there already beat the best so far. */
  private Optional<Solution<double[]>> beating(Solution<double[]> best, double[] start, int steps) {
    Solution<double[]> glance =
        new LevenbergMarquardt()
            .withTolerance(1e-3)
            .withMaxIterations(steps)
            .solve(error.problem(start, false));
    return glance.residualNorm() < (1 - 1e-5) * best.residualNorm()
        ? Optional.of(settle(glance.point()))
        : Optional.empty();
  }

  /** Tries each zero's mirror image, since 1 − Ts is about (1 + Ts)·exp(−2Ts). */
  private Solution<double[]> mirrored(Solution<double[]> found) {
    Candidate model = error.decode(found.point(), 0);
    Solution<double[]> best = found;
    for (Complex zero : error.dynamics(model).zeros()) {
      double delay =
          model.delay() + (zero.getImaginary() == 0 ? 2 : 4) * zero.reciprocal().getReal();
      if (error.findsDelay()
          && best.stopReason() != StopReason.ROOT
          && zero.getImaginary() >= 0
          && Math.abs(delay) < error.data.duration()) {
        double[] x = error.encode(error.complete(model.lags(), delay));
        best = beating(best, x, 12).orElse(best);
      }
    }
    return best;
  }

  /**
   * Tries to give up a part d of the delay and the fastest pole for a lag d/2, since exp(−ds) is
   * about (1 − ds/2)/(1 + ds/2).
   */
  private Solution<double[]> traded(Solution<double[]> found) {
    Candidate model = error.decode(found.point(), 0);
    if (!error.findsDelay()
        || error.zeros == 0
        || error.poles < 2
        || model.delay() < error.data.interval()
        || found.stopReason() == StopReason.ROOT) {
      return found;
    }
    Lags slow = new Lags(Vectors.tabulate(error.poles - 1, model.lags()::time));
    Solution<double[]> best = found;
    for (Candidate start :
        Candidate.best(
            DoubleStream.of(1, 2, 4, 8, 16)
                .map(k -> model.delay() / k)
                .mapToObj(d -> error.complete(slow.times(new Lags(d / 2)), model.delay() - d)),
            2)) {
      best =
          best.stopReason() == StopReason.ROOT
              ? best
              : beating(best, error.encode(start), 12).orElse(best);
    }
    return best;
  }

  /**
   * The cost has a kink wherever the delay moves a change of the input past a sample, and the
   * minimum often lies on one. It is then stationary with the delay held, and no higher on either
   * side.
   */
  private Solution<double[]> settle(double[] start) {
    Solution<double[]> solution =
        solver.solve(error.problem(start, false).withListener(untilItCrawls()));
    for (int round = 0;
        round < MOST_ROUNDS && error.findsDelay() && !solution.converged();
        round++) {
      Solution<double[]> held = solver.solve(error.problem(solution.point(), true));
      Optional<double[]> lower =
          DoubleStream.of(1e-2, -1e-2, 1e-4, -1e-4)
              .mapToObj(move -> shifted(held.point(), move))
              .filter(x -> Vectors.norm(error.apply(x)) < (1 - 1e-9) * held.residualNorm())
              .findFirst();
      if (lower.isEmpty()) {
        return held;
      }
      Problem<double[], double[]> again = error.problem(lower.get(), false);
      solution =
          solver.solve(round < MOST_ROUNDS - 1 ? again.withListener(untilItCrawls()) : again);
    }
    return solution;
  }

  private Listener<double[]> untilItCrawls() {
    List<Double> norms = new ArrayList<>();
    return (x, line) -> {
      norms.add(line.residualNorm());
      progress.accept(
          format(
              "fitting order %d, step %d: RMS %.6g",
              error.structure.poles(),
              line.index(),
              line.residualNorm() / Math.sqrt(error.data.size())));
      return !error.findsDelay()
          || line.index() < 4
          || line.finishing()
          || line.residualNorm() < (1 - 1e-7) * norms.get(line.index() - 4);
    };
  }

  private double[] shifted(double[] point, double samples) {
    double[] x = point.clone();
    x[error.delayIndex()] = Math.max(0, x[error.delayIndex()] + samples);
    return x;
  }

  /** The best minimum from a few starts, which are in order of their errors. */
  Solution<double[]> fromBest(List<Candidate> starts) {

    Solution<double[]> best = from(starts.get(0));
    // A rival is worth a fit of its own if a like gain would put it ahead, or nearly so.
    double reach =
        1.02 * starts.get(0).error() * Math.pow(starts.get(0).error() / best.residualNorm(), 2);
    for (Candidate rival : starts.subList(1, starts.size())) {
      if (rival.error() < reach && best.stopReason() != StopReason.ROOT) {
        Solution<double[]> other = from(rival);
        double margin =
            other.converged() == best.converged()
                ? 1 - 1e-7
                : other.converged() ? 1 + 1e-5 : 1 - 1e-5;
        if (Math.abs(other.residualNorm() / best.residualNorm() - 1) < 1e-7 && best.converged()) {
          break; // the same minimum again
        }
        best = other.residualNorm() < margin * best.residualNorm() ? other : best;
      }
    }
    return best;
  }

  /** One run of the solver, with no regard for kinks. */
  Solution<double[]> briefly(Candidate start) {
    return solver.solve(error.problem(error.encode(start), false));
  }
}
