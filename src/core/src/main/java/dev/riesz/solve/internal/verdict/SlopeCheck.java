package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks by values of F that ‖F‖ has the slope that J predicts at a supposed stationary point.
 * Without this, a wrong derivative would make a wrong point stationary. It probes in a random
 * direction, and along the directions in which J claims that F does not change.
 *
 * @param derivativeError the relative error that the noise of F excuses in J
 */
record SlopeCheck<X, Y>(
    SolverLoop<X, Y> loop,
    LinearModel<X, Y> model,
    ErrorLevel<X, Y> level,
    double derivativeError) {
  static final String REMEDY = " Check the derivative with the law kit (Laws.check in riesz-laws).";

  /** A probe changes F by this share: far above rounding, and small enough for F to be linear. */
  private static final double PROBE = 1e-5;

  /** J must predict the change of ‖F‖ to this share of the change of F. */
  private static final double AGREEMENT = 1e-3;

  /**
   * The factor by which a failed probe is shortened. An unknown with little effect must move far to
   * change F, and F may not be linear over that distance.
   */
  private static final double SHORTER = 0.01;

  /**
   * A probe is too long to test a slope if it changes F by this fraction more than was intended.
   */
  private static final double LOCAL = 0.01;

  /**
   * The probe along the correction is shortened by this factor each time, in case F is not linear
   * over it. A smaller one would cost more evaluations.
   */
  private static final int CORRECTION_DIVISOR = 8;

  /**
   * To test the vector F, a probe must change it by this multiple of the error that the test
   * allows.
   */
  private static final int CLEARANCE = 4;

  /**
   * A probe may change F by this multiple of what was intended, since its length is only an
   * estimate.
   */
  private static final int OVERSHOOT = 4;

  /**
   * Returns what is wrong, or null.
   *
   * @param regular whether the linear model alone has shown the point to be stationary
   * @param nullMove a direction along which J says that F does not change, if there is one
   */
  @Nullable String fault(boolean regular, @Nullable X nullMove) {
    boolean exact = loop.accuracy.derivative() == 0, strict = regular && !exact;
    // The vector F can be seen to agree only over a move that changes it by well over its error
    // level.
    double clear = strict ? CLEARANCE * ErrorLevel.MARGIN * level.norm() / model.at.norm() : 0;
    // The least relative change of F at which errors do not spoil the test.
    double least =
        Math.max(
            Math.max(loop.settings.tolerance(), clear), level.relativeErrorOfNorm() / AGREEMENT);
    double share = Math.max(PROBE, least);
    // A shorter probe still shows a slope of ‖F‖.
    double shortest = strict ? least : least * SHORTER;
    // No random probe is needed if the steps of the run have already confirmed an exact derivative.
    if (!(regular && exact && model.isConfirmed())
        && DoubleStream.iterate(share, s -> s >= shortest, s -> s * SHORTER)
            .noneMatch(s -> agrees(model.sensitivities().randomMove(s), s, strict))) {
      return "values of F show a slope that the derivative does not." + REMEDY;
    }
    if (strict
        && derivativeError == 0
        && model.removableNorm > PROBE * model.at.norm()
        && !followsTheCorrection()) {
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
   * Whether F changes as predicted along the remaining correction. That lies in the directions of
   * J's smallest singular values, which a random move hardly enters, and in which a
   * finite-difference J may be nothing but error.
   */
  private boolean followsTheCorrection() {
    for (double t = 1;
        t == 1 || t * model.removableNorm > ErrorLevel.MARGIN * level.norm();
        t /= CORRECTION_DIVISOR) {
      Iterate<X, Y> probe = loop.probe(model.pointMinus(t, model.correction));
      if (probe != null
          && loop.codomain.norm(probe.modelError(model.at, t, model.removable))
              <= t * model.removableNorm / 2 + 2 * level.norm()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether ‖F‖ changes along a line as J predicts. It also passes if the error of the prediction
   * has the same sign on both sides of x, as it has for curvature or a kink but not for a wrong
   * slope. The move is shortened until it is local and within the bounds.
   *
   * @param share the fraction by which the whole move is meant to change F
   * @param strict whether the vector F must agree too, since finite differences can be far off in
   *     one column
   */
  private boolean agrees(X line, double share, boolean strict) {
    double allowed =
        Math.max(Math.max(AGREEMENT, 2 * derivativeError), Math.sqrt(loop.settings.tolerance()));
    double shortest = strict ? ErrorLevel.MARGIN * level.norm() / model.at.norm() / share : 0;
    for (double t = 1; t > Math.max(shortest, EPS * EPS); t *= AGREEMENT) {
      double errorProduct = 1;
      boolean bothLocal = true, uncut = false, responds = false;
      for (double side : new double[] {t, -t}) {
        Iterate<X, Y> probe = loop.probe(model.pointMinus(side, line));
        double change =
            probe == null
                ? Double.POSITIVE_INFINITY
                : loop.codomain.norm(probe.changeFrom(model.at));
        if (probe == null || change > (LOCAL + OVERSHOOT * share) * model.at.norm()) {
          bothLocal = false;
          continue;
        }
        X actualMove = loop.domain.subtract(model.at.point(), probe.point());
        Y image = model.jacobian.apply(actualMove),
            modelError = probe.modelError(model.at, 1, image);
        double expected = loop.codomain.norm(image), slopeError = model.relativeInner(modelError);
        uncut |= loop.domain.norm(actualMove) >= t * loop.domain.norm(line) / 2;
        responds |=
            uncut
                && change >= expected / 2 - level.norm()
                && (!strict
                    || loop.codomain.norm(modelError)
                        <= allowed * expected + ErrorLevel.MARGIN * level.norm());
        if (responds
            && Math.abs(slopeError)
                <= (allowed * change + model.noiseOf(actualMove)) / model.at.norm()
                    + level.relativeErrorOfNorm()) {
          return true;
        }
        errorProduct *= slopeError;
      }
      // A prediction that overflowed decides nothing, so a shorter move is tried then too.
      if (uncut && bothLocal && !Double.isNaN(errorProduct)) {
        return responds && errorProduct > 0;
      }
    }
    return false;
  }
}
