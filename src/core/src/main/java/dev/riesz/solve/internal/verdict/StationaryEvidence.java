package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.internal.Spaces;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;

/**
 * The evidence for a stationary point: the part of F in the range of J is negligible, nothing is
 * hidden from that projection, and values of F bear out J. {@link Curvature} stands in for the
 * first two where J loses rank.
 */
record StationaryEvidence<X, Y>(
    SolverLoop<X, Y> loop, Visibility<X, Y> visibility, ErrorLevel<X, Y> level) {
  /** The share of ‖F‖ in the range of J that is negligible: a step would gain 10⁻¹² of V. */
  private static final double SHARE = 1e-6;

  /** The error of F may excuse a larger share, but never one that holds over 1 % of V. */
  private static final double MOST_SHARE = 0.1;

  /** Differences on n nodes cancel by n². So much more is a sign that rank was lost to rounding. */
  private static final double MOST_CANCELLATION = 1e4;

  /** A probe changes F by this share, and J must predict the slope of ‖F‖ to this share of that. */
  private static final double PROBE = 1e-5, AGREEMENT = 1e-3;

  /** A probe that bends F is shortened by this factor, while the error of V stays a tenth of it. */
  private static final double SHORTER = 0.01;

  /**
   * The relative step of finite differences, and the error of J at which an iterative solve stops.
   */
  private static final double DIFFERENCE_STEP = 6e-6, ITERATED = 64 * EPS;

  private static final String CHECK =
      " Check the derivative with the law kit (Laws.check in riesz-laws).";

  Termination<X, Y> find(boolean byCurvature) {
    LinearModel<X, Y> model = visibility.model;
    Iterate<X, Y> at = model.at;
    double share = model.phi / at.norm(),
        tolerance = loop.settings.tolerance(),
        valueError = ErrorLevel.MARGIN * level.ofNorm() / at.norm();
    if (model.isProvisional()
        || level.ofNorm() > at.norm() / 2
        || !level.holdsWhereWeighted()
        || (visibility.doubt > 0 && valueError > Curvature.COARSEST)) {
      return stalled(
          "it is lost in the rounding of far larger terms. Move the origin of the variables to"
              + " their middle, or lighten the heaviest equations.");
    }
    PropagatedError<X, Y> error = new PropagatedError<>(level, model::solve);
    Y tilt = share <= Math.max(MOST_SHARE, tolerance) ? tilt() : loop.codomain.zero();
    double doubt =
        loop.codomain.norm(tilt) < 1 ? Math.min(loop.codomain.norm(tilt), MOST_SHARE) : 0;
    boolean negligible =
        share <= Math.max(Math.max(SHARE, tolerance), doubt)
            || share * share <= Math.min(valueError, Curvature.COARSEST)
            || (share <= MOST_SHARE
                && (model.eachCorrectionBelow(tolerance)
                    || (model.phi <= ErrorLevel.MARGIN * level.norm()
                        && error.explains(model.correction))));
    // A solve that is accurate in norm only may have stopped before it saw the small columns.
    boolean solved =
        model.hasFullColumnRank()
            || model.sensitivities().largestCosine() <= 4 * Math.max(share, SHARE);
    boolean linear =
        solved && negligible && visibility.hidden(v -> v) == null && model.isRepeatable();
    OptionalDouble distance =
        linear
            ? OptionalDouble.of(
                loop.domain.norm(model.correction)
                    + error.size(loop.accuracy.value(), loop.codomain.scale(at.norm(), tilt)))
            : solved && byCurvature && (!negligible || model.isExact())
                ? new Curvature<>(loop, visibility, valueError).distance()
                : OptionalDouble.empty();
    if (distance.isEmpty()) {
      return negligible
          ? stalled(
              "the linear solve misses some directions. Rescale the equations or unknowns, or try"
                  + " the dense route.")
          : stalled(
              "a correction of %.1e in x should remove %.1e of it."
                  + CHECK
                  + " If it is right, it loses rank here, or F is noisy or not smooth: try"
                  + " withTolerance, another start, or Continuation.towardsRoot.",
              loop.domain.norm(model.correction),
              share);
    } else if (visibility.nullMove != null
        && (cancels(at)
            || level.norm() > AGREEMENT * at.norm()
            || loop.growth.runaway(at) != null)) {
      return stalled(
          "the derivative loses rank among huge terms that cancel. Move the origin of the variables"
              + " to their middle, or try another start.");
    }

    double agreement = Math.max(Math.max(AGREEMENT, 2 * doubt), Math.sqrt(tolerance)),
        least = Math.max(tolerance, valueError / AGREEMENT);

    if (!(linear && loop.accuracy.derivative() == 0 && model.isConfirmed())
        && DoubleStream.iterate(Math.max(PROBE, least), s -> s >= least * SHORTER, s -> s * SHORTER)
            .allMatch(
                s ->
                    hasSlope(
                        model.sensitivities().randomMove(s),
                        s,
                        agreement,
                        linear && loop.accuracy.derivative() > 0))) {
      return stalled("values of F show a slope that the derivative does not." + CHECK);
    }
    X idle = visibility.nullMove;
    int zero = model.firstZeroColumn();
    if (zero >= 0
        && hasSlope(
            loop.growth.shortened(model.sensitivities().moveOfZeros(), PROBE),
            Math.max(PROBE, least),
            agreement,
            false)) {
      return stalled(
          "it has a slope along column %d of the derivative, or a later one that is zero too."
              + CHECK,
          zero);
    } else if (idle != null
        && hasSlope(loop.growth.shortened(idle, PROBE), Math.max(PROBE, least), agreement, false)) {
      return stalled("it has a slope along a direction in which the derivative has none." + CHECK);
    }
    return Termination.<X, Y>of(
            StopReason.STATIONARY_POINT,
            linear
                ? "|F| = %.6g, and a correction would remove %.1e of it"
                : "|F| = %.6g, and its measured curvature shows a minimum",
            at.costNorm(),
            share)
        .at(at)
        .within(distance.getAsDouble());
  }

  private Termination<X, Y> stalled(String why, Object... values) {
    return Termination.<X, Y>of(
            StopReason.STALLED, "no step lowers |F| = %.6g, but ", level.at().costNorm())
        .and(why, values);
  }

  /**
   * The share of F that an error in each column of J can move into its range. Differences magnify
   * the noise of F by about the inverse of their relative step.
   */
  private Y tilt() {
    LinearModel<X, Y> model = visibility.model;
    double stated = loop.accuracy.derivative(),
        error =
            stated == 0
                ? (model.linear.columnNorms().isPresent() ? EPS : ITERATED)
                : Math.max(stated, level.norm() / DIFFERENCE_STEP / model.scale);
    // The adjoint has no use of a preconditioner or of the operator's own solver, and could take
    // long.
    return loop.problem.preconditioner().isPresent() || model.jacobian.solver().isPresent()
        ? loop.codomain.zero()
        : loop.codomain.scale(
            error, model.linear.adjointSolutions(model.randomColumns()).apply(model.damping));
  }

  private boolean cancels(Iterate<X, Y> at) {
    double n = Spaces.magnitudes(loop.domain, at.point()).length;
    return Vectors.norm(level.terms().apply(at.point()))
        > MOST_CANCELLATION
            * n
            * n
            * (Vectors.norm(level.sizes(level.jacobian().apply(at.point())))
                + Vectors.norm(level.sizes(at.residual())));
  }

  /**
   * Whether values of ‖F‖ fail to show that its slope along a move is what J says. What J misses on
   * one side may be curvature or a kink, which the other side then tells from a slope. A move is
   * drawn in while it changes F by far more than the share that was meant, or meets a bound.
   *
   * @param strict whether F itself must change as J says, since differences can be far off in one
   *     column
   */
  private boolean hasSlope(X line, double share, double agreement, boolean strict) {
    LinearModel<X, Y> model = visibility.model;

    for (double t = 1; t > EPS * EPS; t *= AGREEMENT) {
      double product = 1;
      boolean whole = false, responds = false;
      for (double side : new double[] {t, -t}) {
        Iterate<X, Y> probe = loop.probe(model.back(side, line));
        if (probe == null
            || loop.codomain.norm(probe.changeFrom(model.at))
                > (PROBE / AGREEMENT + 4 * share) * model.at.norm()) {
          product = Double.NaN;
          continue;
        }
        X made = loop.domain.subtract(model.at.point(), probe.point());
        Y image = model.jacobian.apply(made), miss = probe.missedBy(model.at, 1, image);
        double change = loop.codomain.norm(probe.changeFrom(model.at)),
            missed = model.along(miss),
            expected = loop.codomain.norm(image);
        whole |= loop.domain.norm(made) >= t * loop.domain.norm(line) / 2;
        responds |=
            whole
                && change >= expected / 2 - level.norm()
                && (!strict
                    || loop.codomain.norm(miss)
                        <= agreement * expected + ErrorLevel.MARGIN * level.norm());
        if (responds
            && Math.abs(missed) * model.at.norm()
                <= agreement * change + ErrorLevel.MARGIN * level.ofNorm() + model.noiseOf(made)) {
          return false;
        }
        product *= missed;
      }
      if (whole && !Double.isNaN(product)) {
        return !(responds && product > 0);
      }
    }
    return true;
  }
}
