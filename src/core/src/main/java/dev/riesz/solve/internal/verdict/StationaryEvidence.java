package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.internal.Spaces;
import java.util.OptionalDouble;

/**
 * The evidence for a stationary point: the part of F in the range of J is negligible, nothing is
 * hidden from that projection, and values of F bear out J. {@link Curvature} stands in for the
 * first two where J loses rank.
 */
final class StationaryEvidence<X, Y> {
  /** The share of ‖F‖ in the range of J that is negligible: a step would gain 10⁻¹² of V. */
  private static final double SHARE = 1e-6;

  /** The errors of F and J may excuse a larger share, but never one that holds over 1 % of V. */
  private static final double MOST_SHARE = 0.1;

  /** Differences on n nodes cancel by n². So much more is a sign that rank was lost to rounding. */
  private static final double MOST_CANCELLATION = 1e4;

  /** A direction can be called null only if the error level is below this share of F. */
  private static final double CLEAR = 1e-3;

  /** Finite differences magnify the noise of F by about the inverse of this relative step. */
  private static final double DIFFERENCE_STEP = 6e-6;

  /** An iterative solve stops as if J had this relative error. */
  private static final double ITERATED = 64 * EPS;

  private final SolverLoop<X, Y> loop;
  private final Visibility<X, Y> visibility;
  private final LinearModel<X, Y> model;
  private final ErrorLevel<X, Y> level;
  private final double share;

  StationaryEvidence(SolverLoop<X, Y> loop, Visibility<X, Y> visibility, ErrorLevel<X, Y> level) {
    this.loop = loop;
    this.visibility = visibility;
    this.model = visibility.model;
    this.level = level;
    this.share = model.phi / model.at.norm();
  }

  /** Returns a stationary point, or a stall that says which evidence is missing. */
  Termination<X, Y> find(boolean byCurvature) {
    if (!standsClearOfItsError()) {
      return stalled(
          "it is lost in the rounding of far larger terms. Move the origin of the variables to"
              + " their middle, or lighten the heaviest equations.");
    }
    PropagatedError<X, Y> error = new PropagatedError<>(level, model::solve);
    Y tilt = tilt();
    // A stated error is only a hope: differences can be far worse, so it excuses nothing.
    double size = loop.codomain.norm(tilt),
        doubt =
            size < 1 && columnError() > loop.accuracy.derivative() ? Math.min(size, MOST_SHARE) : 0;
    boolean negligible = isNegligible(error, doubt), solved = seesEachColumn();
    boolean regular = solved && negligible && visibility.isComplete() && model.isRepeatable();
    OptionalDouble distance = OptionalDouble.empty();
    if (regular) {
      distance =
          OptionalDouble.of(
              loop.domain.norm(model.correction)
                  + error.size(loop.accuracy.value(), loop.codomain.scale(model.at.norm(), tilt)));
    } else if (byCurvature && solved && (!negligible || model.isExact())) {
      distance = new Curvature<>(loop, visibility, level.ofCost()).distance();
    }
    String fault =
        distance.isEmpty()
            ? whyNot(negligible)
            : visibility.nullMove != null && !canTrustTheRank()
                ? "the derivative loses rank among huge terms that cancel. Move the origin of the"
                    + " variables to their middle, or try another start."
                : new SlopeCheck<>(loop, model, level, Math.min(doubt, 2 * columnError()))
                    .fault(regular, visibility.nullMove);
    String text =
        regular
            ? "|F| = %.6g, and a correction would remove %.1e of it"
            : "|F| = %.6g, and its measured curvature shows a minimum";
    return fault != null
        ? stalled(fault)
        : Termination.<X, Y>of(StopReason.STATIONARY_POINT, text, model.at.costNorm(), share)
            .at(model.at)
            .within(distance.orElseThrow());
  }

  private boolean standsClearOfItsError() {
    return !model.isProvisional()
        && level.ofNorm() <= model.at.norm() / 2
        && level.holdsWhereWeighted()
        && (visibility.doubt == 0 || level.ofCost() <= Curvature.COARSEST);
  }

  private boolean isNegligible(PropagatedError<X, Y> error, double doubt) {
    double tolerance = loop.settings.tolerance();
    if (share <= Math.max(Math.max(SHARE, tolerance), doubt)
        || share * share <= Math.min(level.ofCost(), Curvature.COARSEST)) {
      return true;
    }
    return share <= MOST_SHARE
        && (model.eachCorrectionBelow(tolerance)
            || (model.phi <= ErrorLevel.MARGIN * level.norm() && error.explains(model.correction)));
  }

  /** A solve that is accurate in norm only may have stopped before it saw the small columns. */
  private boolean seesEachColumn() {
    return model.hasFullColumnRank()
        || model.sensitivities().largestCosine() <= 4 * Math.max(share, SHARE);
  }

  /**
   * The share of F that an error in each column of J can move into its range. It is left out where
   * the user has a preconditioner or a solver, since its adjoint solve could not use them.
   */
  private Y tilt() {
    if (share > Math.max(MOST_SHARE, loop.settings.tolerance())
        || loop.problem.preconditioner().isPresent()
        || model.jacobian.solver().isPresent()) {
      return loop.codomain.zero();
    }
    return loop.codomain.scale(
        columnError(), model.linear.adjointSolutions(model.randomColumns()).apply(model.damping));
  }

  /** The relative error of a column of J. */
  private double columnError() {
    double stated = loop.accuracy.derivative(),
        rounding = model.linear.columnNorms().isPresent() ? EPS : ITERATED;
    return stated == 0 ? rounding : Math.max(stated, level.norm() / DIFFERENCE_STEP / model.scale);
  }

  /** Where terms cancel or unknowns run off, a direction may be null only by rounding. */
  private boolean canTrustTheRank() {
    X x = model.at.point();
    double n = Spaces.magnitudes(loop.domain, x).length,
        data =
            Vectors.norm(level.sizes(level.jacobian().apply(x)))
                + Vectors.norm(level.sizes(model.at.residual()));
    return Vectors.norm(level.terms().apply(x)) <= MOST_CANCELLATION * n * n * data
        && level.norm() <= CLEAR * model.at.norm()
        && loop.growth.runaway(model.at) == null;
  }

  private String whyNot(boolean negligible) {
    return negligible
        ? "the linear solve misses some directions. Rescale the equations or unknowns, or try the"
            + " dense route."
        : "a correction of %2$.1e in x should remove %3$.1e of it."
            + SlopeCheck.REMEDY
            + " If it is right, it loses rank here, or F is noisy or not smooth: try withTolerance,"
            + " another start, or Continuation.towardsRoot.";
  }

  private Termination<X, Y> stalled(String why) {
    return Termination.of(
        StopReason.STALLED,
        "no step lowers |F| = %1$.6g, but " + why,
        model.at.costNorm(),
        loop.domain.norm(model.correction),
        share);
  }
}
