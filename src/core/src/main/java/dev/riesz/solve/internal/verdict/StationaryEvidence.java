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
 * Gathers the evidence for a stationary point: the part of F in the range of J is negligible, the
 * linear solve that found this part overlooked no direction ({@link Visibility}), and values of F
 * confirm J ({@link SlopeCheck}). Where J loses rank, {@link Curvature} replaces the first two.
 */
final class StationaryEvidence<X, Y> {
  /** The share of ‖F‖ in the range of J that is negligible: a step would gain 10⁻¹² of V. */
  private static final double SHARE = 1e-6;

  /** The errors of F and J may excuse a larger share, but never one that holds over 1 % of V. */
  private static final double MOST_SHARE = 0.1;

  /**
   * The terms of Jx may exceed the data by this factor times n², for n unknowns. Second differences
   * on n nodes cancel by n², and far more suggests that rank was lost to rounding.
   */
  private static final double MOST_CANCELLATION = 1e4;

  /** A direction can be called null only if the error level is below this share of F. */
  private static final double CLEAR = 1e-3;

  /** Finite differences magnify the noise of F by about the inverse of this relative step. */
  private static final double DIFFERENCE_STEP = 6e-6;

  /** An iterative solve stops as if J had this relative error. */
  private static final double ITERATED = 64 * EPS;

  /** The allowance for the cosine of a single column, which is only an estimate. */
  private static final int COSINE_MARGIN = 4;

  private final SolverLoop<X, Y> loop;
  private final Visibility<X, Y> visibility;
  private final LinearModel<X, Y> model;
  private final ErrorLevel<X, Y> level;

  /** ‖Jp‖/‖F‖, the fraction of F that lies in the range of J. */
  private final double share;

  StationaryEvidence(SolverLoop<X, Y> loop, Visibility<X, Y> visibility, ErrorLevel<X, Y> level) {
    this.loop = loop;
    this.visibility = visibility;
    this.model = visibility.model;
    this.level = level;
    this.share = model.removableNorm / model.at.norm();
  }

  /** Returns a stationary point, or a stall that says which evidence is missing. */
  Termination<X, Y> find(boolean byCurvature) {
    if (!standsClearOfItsError()) {
      return stalled(
          "it is lost in the rounding of far larger terms. Move the origin of the variables to"
              + " their middle, or lighten the heaviest equations.");
    }
    PropagatedError<X, Y> error = new PropagatedError<>(level, model::solve);
    Y rangeError = rangeError();
    // Only rounding or measured noise in J excuses a removable part. The error that F states for
    // its derivative does not, since finite differences can be far worse than stated.
    double size = loop.codomain.norm(rangeError),
        excused =
            size < 1 && columnError() > loop.accuracy.derivative() ? Math.min(size, MOST_SHARE) : 0;
    boolean negligible = isNegligible(error, excused), solved = seesEachColumn();
    boolean regular = solved && negligible && visibility.isComplete() && model.isRepeatable();
    OptionalDouble distance = OptionalDouble.empty();
    if (regular) {
      distance =
          OptionalDouble.of(
              loop.domain.norm(model.correction)
                  + error.norm(
                      loop.accuracy.value(), loop.codomain.scale(model.at.norm(), rangeError)));
    } else if (byCurvature && solved && (!negligible || model.isExact())) {
      distance = new Curvature<>(loop, visibility, level.relativeErrorOfNorm()).distance();
    }
    if (distance.isEmpty()) {
      return stalled(whyNot(negligible));
    }
    if (visibility.nullMove != null && !canTrustTheRank()) {
      return stalled(
          "the derivative loses rank among huge terms that cancel. Move the origin of the"
              + " variables to their middle, or try another start.");
    }
    String fault =
        new SlopeCheck<>(loop, model, level, Math.min(excused, 2 * columnError()))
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

  /**
   * Whether ‖F‖ is known well enough to speak of its minimum, and neither a provisional active set
   * nor the solver's own weights have changed the problem.
   */
  private boolean standsClearOfItsError() {
    return !model.isProvisional()
        && level.errorOfNorm() <= model.at.norm() / 2
        && level.holdsWhereWeighted()
        && (visibility.derivativeError == 0 || level.relativeErrorOfNorm() <= Curvature.COARSEST);
  }

  /**
   * Whether the removable part of F is too small to matter, or is explained by the errors of F and
   * J.
   *
   * @param excused the fraction of F that the error of J may account for
   */
  private boolean isNegligible(PropagatedError<X, Y> error, double excused) {
    double tolerance = loop.settings.tolerance();
    if (share <= Math.max(Math.max(SHARE, tolerance), excused)
        || share * share <= Math.min(level.relativeErrorOfNorm(), Curvature.COARSEST)) {
      return true;
    }
    return share <= MOST_SHARE
        && (model.eachCorrectionBelow(tolerance)
            || (model.removableNorm <= ErrorLevel.MARGIN * level.norm()
                && error.explains(model.correction)));
  }

  /**
   * Whether no single unknown could remove much more of F than the solve found. A solve that is
   * accurate in norm only may have stopped before it resolved the small columns.
   */
  private boolean seesEachColumn() {
    return model.hasFullColumnRank()
        || model.sensitivities().largestCosine() <= COSINE_MARGIN * Math.max(share, SHARE);
  }

  /**
   * A sample of the part of F/‖F‖ that the error of J can move into its range, by tilting that
   * range. It is taken as 0 where the user has given a preconditioner or a solver, since the
   * adjoint solve could not use them.
   */
  private Y rangeError() {
    if (share > Math.max(MOST_SHARE, loop.settings.tolerance())
        || loop.problem.preconditioner().isPresent()
        || model.jacobian.solver().isPresent()) {
      return loop.codomain.zero();
    }
    return loop.codomain.scale(
        columnError(),
        model.linear.adjointSolutions(model.randomColumnError()).apply(model.damping));
  }

  /** The relative error of a column of J. */
  private double columnError() {
    double stated = loop.accuracy.derivative(),
        rounding = model.linear.columnNorms().isPresent() ? EPS : ITERATED;
    return stated == 0 ? rounding : Math.max(stated, level.norm() / DIFFERENCE_STEP / model.scale);
  }

  /**
   * Whether a null direction can be believed. Where large terms cancel or unknowns diverge, it may
   * be null only through rounding.
   */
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
