package dev.riesz.solve.internal.descent;

import dev.riesz.linear.Route;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.ConvergenceTest;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The approach to a sparse fit. There each value of the damping costs a factorisation, so the
 * damping itself is steered, as in Marquardt's method, and not a radius. Another method takes over
 * once the cost has settled.
 */
public final class MarquardtSteps<X, Y> implements Stepper<X, Y> {
  /**
   * The damping of the first trial, which is next to none; and of the second, if that one fails.
   */
  private static final double LEAST = 1e-12;

  private static final double CAUTIOUS = 1e-4;

  private static final int MOST_TRIALS = 10;
  private static final int SPAN = 10;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final Stepper<X, Y> finish;

  /** As a share of ‖J‖². */
  private double damping = LEAST;

  /** ‖F‖ and ‖x‖ at each point so far. */
  private final List<double[]> path = new ArrayList<>();

  private boolean raised;
  private boolean done;

  public MarquardtSteps(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer, Stepper<X, Y> finish) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.finish = finish;
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    return next(current).orThrow();
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    done |= hasLevelled(current);
    Step<X, Y> step = done || current.isExactRoot() || !suits(current) ? null : step(current);
    done |= step == null;
    return step != null ? step : finish.next(current);
  }

  private boolean suits(Iterate<X, Y> at) {
    return Double.isNaN(loop.discrepancy)
        && linearizer.route(at) == Route.SPARSE
        && loop.codomain.components().orElseThrow().dimension()
            > Math.max(100, loop.domain.components().orElseThrow().dimension());
  }

  /**
   * Whether the last steps have gained next to nothing. Where x runs off all the while, as far
   * points do in bundle adjustment, there is no minimum to finish at, and this ends the run.
   */
  private boolean hasLevelled(Iterate<X, Y> at) {
    if (done) {
      return true;
    }
    double[] now = {at.norm(), loop.domain.norm(at.point())};
    path.add(now);
    if (path.size() <= 2 * SPAN) {
      return false;
    }
    double[] recent = path.get(path.size() - 1 - SPAN),
        earlier = path.get(path.size() - 1 - 2 * SPAN);
    double gain = recent[0] / now[0] - 1;
    if (gain < 1e-8
        && earlier[0] / recent[0] - 1 > 2 * gain
        && now[1] > 2 * earlier[1]
        && new ConvergenceTest<>(loop, linearizer.damped(at, damping)).largestCosine() < 1e-4) {
      throw new Termination(
          StopReason.STATIONARY_POINT,
          "|F| = %.6g has levelled off: %d steps gained %.0e of it. Some unknowns still grow, so"
              + " its least value may lie at infinity",
          at.costNorm(),
          SPAN,
          gain);
    }
    return gain < 1e-10;
  }

  private @Nullable Step<X, Y> step(Iterate<X, Y> at) {
    LinearModel<X, Y> model = linearizer.damped(at, damping);
    double unit = model.damping / damping, growth = 2;
    for (int attempt = 0; attempt < MOST_TRIALS; attempt++) {
      X s = attempt == 0 ? model.correction : model.damped(unit * damping),
          point = model.back(1, s);
      Y image =
          attempt == 0 && model.reach(s) >= 1
              ? model.removable
              : model.jacobian.apply(loop.domain.subtract(at.point(), point));
      double square = Math.pow(loop.codomain.norm(image) / at.norm(), 2),
          predicted = 2 * model.along(image) - square;
      // Where even the least damping holds the step back, J is too ill-conditioned for rough
      // solves.
      if (!raised && predicted > 1.5 * square && model.reach(s) >= 1) {
        return null;
      }
      if (Math.abs(predicted) * at.norm() <= Math.max(1e-12 * at.norm(), model.noise())) {
        return null;
      }
      Iterate<X, Y> trial = predicted > 0 ? loop.trial(point) : null;
      double quality = trial == null ? -1 : model.gain(trial) / predicted;
      if (quality > 1e-3) {
        done = damping <= LEAST && predicted < 1e-6;
        damping = Math.max(LEAST, damping * (quality > 0.6 ? 0.25 : quality > 0.25 ? 0.5 : 2));
        return new Step<>(Objects.requireNonNull(trial), 1, OptionalInt.empty(), Step.Kind.DESCENT);
      }
      damping = loop.iterations() == 0 && damping < CAUTIOUS ? CAUTIOUS : damping * growth;
      growth *= 2;
      raised = true;
    }
    return null;
  }
}
