package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Asks values of F to bear out that ‖F‖ has no slope but the one that J gives it. Without this, a
 * wrong derivative would make a wrong point stationary.
 *
 * @param doubt the relative error that J is allowed for the noise of F
 */
record SlopeCheck<X, Y>(
    SolverLoop<X, Y> loop, LinearModel<X, Y> model, ErrorLevel<X, Y> level, double doubt) {
  static final String REMEDY = " Check the derivative with the law kit (Laws.check in riesz-laws).";

  /** A probe changes F by this share: far above rounding, and small enough for F to be linear. */
  private static final double PROBE = 1e-5;

  /** J must predict the change of ‖F‖ to this share of the change of F. */
  private static final double AGREEMENT = 1e-3;

  /** A weak unknown must move far to show, and may then bend F. So probes shrink by this factor. */
  private static final double SHORTER = 0.01;

  /** A probe that changes F by more than this share, beyond its aim, is not local. */
  private static final double LOCAL = 0.01;

  /**
   * Returns what is wrong, or null.
   *
   * @param regular whether the linear model alone has shown the point to be stationary
   * @param nullMove a direction along which J says that F does not change, if there is one
   */
  @Nullable String fault(boolean regular, @Nullable X nullMove) {
    boolean exact = loop.accuracy.derivative() == 0, strict = regular && !exact;
    // F itself can be seen to agree only over a move that stands clear of the error of each
    // equation.
    double clear = strict ? 4 * ErrorLevel.MARGIN * level.norm() / model.at.norm() : 0,
        least = Math.max(Math.max(loop.settings.tolerance(), clear), level.ofCost() / AGREEMENT),
        share = Math.max(PROBE, least);
    // A shorter probe still shows a slope of ‖F‖.
    double shortest = strict ? least : least * SHORTER;
    if (!(regular && exact && model.isConfirmed())
        && DoubleStream.iterate(share, s -> s >= shortest, s -> s * SHORTER)
            .noneMatch(s -> agrees(model.sensitivities().randomMove(s), s, strict))) {
      return "values of F show a slope that the derivative does not." + REMEDY;
    }
    if (strict && doubt == 0 && model.phi > PROBE * model.at.norm() && !followsTheCorrection()) {
      return "F does not follow the derivative along the correction." + REMEDY;
    }
    int zero = model.firstZeroColumn();
    if (zero >= 0
        && !agrees(
            loop.growth.shortened(model.sensitivities().moveOfZeros(), PROBE), share, false)) {
      return "it has a slope along column "
          + zero
          + " of the derivative, or a later one that is zero too."
          + REMEDY;
    }
    return nullMove == null || agrees(loop.growth.shortened(nullMove, PROBE), share, false)
        ? null
        : "it has a slope along a direction in which the derivative has none." + REMEDY;
  }

  /**
   * A correction that is left lies in J's weakest directions, which a random move hardly enters,
   * and which may consist of the error of differences alone.
   */
  private boolean followsTheCorrection() {
    for (double t = 1; t == 1 || t * model.phi > ErrorLevel.MARGIN * level.norm(); t /= 8) {
      Iterate<X, Y> probe = loop.probe(model.back(t, model.correction));
      if (probe != null
          && loop.codomain.norm(probe.missedBy(model.at, t, model.removable))
              <= t * model.phi / 2 + 2 * level.norm()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether ‖F‖ changes along a line as J says, or misses that with one sign on both sides, as
   * curvature and kinks do and a slope does not. The move shrinks until it is local and in bounds.
   *
   * @param strict whether F itself must agree too, since differences can be far off in one column
   */
  private boolean agrees(X line, double share, boolean strict) {
    double allowed = Math.max(Math.max(AGREEMENT, 2 * doubt), Math.sqrt(loop.settings.tolerance()));
    double shortest = strict ? ErrorLevel.MARGIN * level.norm() / model.at.norm() / share : 0;
    for (double t = 1; t > Math.max(shortest, EPS * EPS); t *= AGREEMENT) {
      double product = 1;
      boolean whole = false, responds = false;
      for (double side : new double[] {t, -t}) {
        Iterate<X, Y> probe = loop.probe(model.back(side, line));
        double change =
            probe == null
                ? Double.POSITIVE_INFINITY
                : loop.codomain.norm(probe.changeFrom(model.at));
        if (probe == null || change > (LOCAL + 4 * share) * model.at.norm()) {
          product = Double.NaN;
          continue;
        }
        X made = loop.domain.subtract(model.at.point(), probe.point());
        Y image = model.jacobian.apply(made), miss = probe.missedBy(model.at, 1, image);
        double expected = loop.codomain.norm(image), missed = model.along(miss);
        whole |= loop.domain.norm(made) >= t * loop.domain.norm(line) / 2;
        responds |=
            whole
                && change >= expected / 2 - level.norm()
                && (!strict
                    || loop.codomain.norm(miss)
                        <= allowed * expected + ErrorLevel.MARGIN * level.norm());
        if (responds
            && Math.abs(missed)
                <= (allowed * change + model.noiseOf(made)) / model.at.norm() + level.ofCost()) {
          return true;
        }
        product *= missed;
      }
      if (whole && !Double.isNaN(product)) {
        return responds && product > 0;
      }
    }
    return false;
  }
}
