package dev.riesz.solve.internal.descent;

import dev.riesz.linear.Route;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.Phase;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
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
 * damping itself is steered, as in Marquardt's method, and not a radius. The phase is over once the
 * cost has settled.
 */
public final class MarquardtSteps<X, Y> implements Phase<X, Y> {
  /**
   * The damping of the first trial, which is next to none; and of the second, if that one fails.
   */
  private static final double LEAST = 1e-12;

  private static final double CAUTIOUS = 1e-4;

  private static final int MOST_TRIALS = 10;

  /** The cost has levelled off once so many steps have gained less than this share of ‖F‖. */
  private static final int SPAN = 10;

  private static final double LEVEL = 1e-8;

  /** A step at the least damping that promises less than this share of V leaves only the finish. */
  private static final double SETTLED = 1e-6;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;

  /** As a share of ‖J‖². */
  private double damping = LEAST;

  /** ‖F‖ at each point so far. */
  private final List<Double> norms = new ArrayList<>();

  /** Whether a trial has failed, and the share of V that the last undamped step promised. */
  private boolean raised;

  private double promised = 1;

  public MarquardtSteps(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
  }

  @Override
  public @Nullable Outcome<X, Y> next(Iterate<X, Y> current) {
    if (promised < SETTLED || current.isExactRoot() || !loop.hasStepsLeft() || !suits(current)) {
      return null;
    }
    norms.add(current.norm());
    // Where unknowns run off, as far points do in bundle adjustment, there is no minimum to finish
    // at.
    return norms.size() > 2 * SPAN
            && norms.get(norms.size() - 1 - SPAN) / current.norm() - 1 < LEVEL
        ? loop.growth.runaway(current)
        : step(current);
  }

  private boolean suits(Iterate<X, Y> at) {
    return Double.isNaN(loop.discrepancy)
        && linearizer.route(at) == Route.SPARSE
        && loop.codomain.components().orElseThrow().dimension()
            > Math.max(100, loop.domain.components().orElseThrow().dimension());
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
        promised = damping <= LEAST ? predicted : 1;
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
