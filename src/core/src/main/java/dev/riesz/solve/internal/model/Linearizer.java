package dev.riesz.solve.internal.model;

import dev.riesz.linear.Route;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.Router;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.solve.Problem;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.BitSet;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Builds the {@link LinearModel} at each iterate of a run. It chooses the active set, and carries
 * from one model to the next the scaling of the parameters and the forcing term, which is the
 * relative accuracy asked of an iterative linear solve.
 */
public final class Linearizer<X, Y> {
  /** The largest forcing term. Looser solves are cheaper, but need more outer iterations. */
  private static final double LOOSEST_FORCING = 1e-2;

  /**
   * The smallest forcing term, unless exact solves are asked for. Tighter solves cost more than the
   * outer iteration gains from them.
   */
  private static final double TIGHTEST_FORCING = 1e-6;

  /** The most active sets tried at one point. Each costs a factorisation. */
  private static final int MOST_FACES = 8;

  /** Below this removable share of ‖F‖ a verdict is near, so the bounds that hold are checked. */
  private static final double NEARLY_STATIONARY = 0.1;

  /**
   * The typical error of an inexact derivative, as a fraction of the error that it states. Relative
   * singular values below the typical error are noise, and count as zero: a step along one would
   * move x far and gain nothing.
   */
  private static final double USUAL_SHARE = 0.01;

  /**
   * A step confirms a column of J if the model's error is below this fraction of the column's
   * contribution to the step. A column that was far off would have caused a larger error.
   */
  private static final double CONFIRMING_ERROR = 0.01;

  private final HilbertSpace<X> domain;
  private final Router router;
  private final @Nullable Bounds<X> bounds;
  private final @Nullable LinearOperator<X, X> preconditioner;
  private final boolean scaleParameters;
  private final OptionalDouble rankTolerance;
  private boolean exact;
  private StepNorm.Scaling scaling = new StepNorm.Scaling();

  private double forcing = LOOSEST_FORCING;
  private final BitSet confirmed = new BitSet();

  /** ‖Jp‖ of the last model, if there was one. */
  private OptionalDouble lastRemovableNorm = OptionalDouble.empty();

  private @Nullable LinearModel<X, Y> latest;

  /**
   * Makes the linearizer for one run.
   *
   * @param scaleParameters whether to measure steps of parameters by the norms of J's columns,
   *     after Marquardt. This is not done where there are fewer equations than unknowns, since the
   *     norm then decides which solution is found.
   */
  public Linearizer(Problem<X, Y> problem, Router router, boolean scaleParameters) {
    this.domain = problem.function().domain();
    this.router = router;
    this.bounds = Bounds.of(problem);
    this.preconditioner = problem.preconditioner().orElse(null);
    this.scaleParameters =
        scaleParameters
            && domain.components().filter(Components::areParameters).isPresent()
            && problem
                .function()
                .codomain()
                .coordinates()
                .map(c -> c.dimension() >= domain.components().orElseThrow().dimension())
                .orElse(true);
    double derivativeError = Approximate.Accuracy.of(problem.function()).derivative();
    this.rankTolerance =
        this.scaleParameters && derivativeError > 0
            ? OptionalDouble.of(USUAL_SHARE * derivativeError)
            : OptionalDouble.empty();
  }

  /** Models in the domain's own norm whose matrix-free solves go to rounding level. */
  public static <X, Y> Linearizer<X, Y> exact(Problem<X, Y> problem, Router router) {
    Linearizer<X, Y> linearizer = new Linearizer<>(problem, router, false);
    linearizer.exact = true;
    return linearizer;
  }

  /** The model at an iterate. The last one is reused if it was built for the same iterate. */
  @SuppressWarnings("ReferenceEquality")
  public LinearModel<X, Y> at(Iterate<X, Y> iterate) {
    return latest != null && latest.at == iterate ? latest : build(iterate, true);
  }

  /** From now on, matrix-free solves go to rounding level. */
  public void solveExactly() {
    exact = true;
  }

  /** The last model that was built, if it is still kept. */
  public @Nullable LinearModel<X, Y> latest() {
    return latest;
  }

  /**
   * Builds the model again with a new scaling, a tight forcing term and no component held against
   * the gradient, so that a verdict does not depend on the path to the point.
   */
  public LinearModel<X, Y> rebuild(Iterate<X, Y> iterate) {
    scaling = new StepNorm.Scaling();
    latest = null;
    forcing = TIGHTEST_FORCING;
    return build(iterate, false);
  }

  /**
   * Factors J, and adjusts the active set until no bound blocks the correction.
   *
   * @param provisional whether bounds may hold components against the gradient, for a better step
   */
  @SuppressWarnings("ReferenceEquality")
  private LinearModel<X, Y> build(Iterate<X, Y> iterate, boolean provisional) {
    boolean moved = latest == null || latest.at != iterate;
    latest = null; // lets the last factorisation go before the next is made
    LinearStep<X, Y> unconstrained = prepare(iterate.derivative());
    Optional<double[]> norms = unconstrained.columnNorms();
    double[] units =
        scaleParameters && norms.isPresent() ? parameterUnits(iterate, norms.get(), moved) : null;
    StepNorm<X> metric =
        units == null
            ? StepNorm.own(domain)
            : StepNorm.scaled(domain.components().orElseThrow(), units);
    ActiveSet<X, Y> face = bounds == null ? null : new ActiveSet<>(bounds, iterate);
    LinearModel<X, Y> model;
    int faces = 0;
    boolean mayRelease = true;
    do {
      LinearOperator<X, Y> jacobian = face == null ? iterate.derivative() : face.derivative();
      LinearStep<X, Y> linear =
          jacobian == iterate.derivative() ? unconstrained : prepare(jacobian);
      model =
          new LinearModel<>(
              iterate,
              face,
              jacobian,
              units == null ? linear : linear.scaled(units),
              metric,
              norms,
              confirmed,
              0);
      if (face != null) {
        // Bounds that block the correction are added. If there are none and x is nearly stationary,
        // bounds with a multiplier of the wrong sign are released, but only once, to prevent
        // cycling.
        ActiveSet<X, Y> next = face.narrowed(model.correction, provisional);
        boolean release =
            next == null
                && mayRelease
                && !face.isProvisional()
                && model.removableNorm < NEARLY_STATIONARY * iterate.norm();
        mayRelease &= !release;
        face =
            release
                ? face.released(
                    iterate.derivative().codomain().subtract(iterate.residual(), model.removable))
                : next;
      }
    } while (face != null && ++faces < MOST_FACES);
    updateForcing(model.removableNorm);
    latest = model;
    return model;
  }

  /** The units of Marquardt's scaling, which first records the point if that is new. */
  private double[] parameterUnits(Iterate<X, Y> iterate, double[] columnNorms, boolean moved) {
    if (moved) {
      double[] x = domain.components().orElseThrow().toComponents(iterate.point());
      scaling.moveTo(columnNorms, x, iterate.norm());
    }
    return scaling.units(columnNorms);
  }

  /** Eisenstat and Walker's second choice: solve as accurately as the outer iteration converges. */
  private void updateForcing(double removableNorm) {
    double rate =
        lastRemovableNorm.isPresent() ? removableNorm / lastRemovableNorm.getAsDouble() : 1;
    forcing =
        rate < 1
            ? Math.max(TIGHTEST_FORCING, Math.min(LOOSEST_FORCING, rate * rate))
            : LOOSEST_FORCING;
    lastRemovableNorm = OptionalDouble.of(removableNorm);
  }

  /** The route of linear steps at a point. */
  public Route route(Iterate<X, Y> iterate) {
    return new StepOptions<>(router, OptionalDouble.empty(), 0, preconditioner)
        .routeFor(iterate.derivative());
  }

  /**
   * A model whose correction is damped by this fraction of ‖J‖² and is solved only roughly, so that
   * it costs one factorisation.
   */
  public LinearModel<X, Y> damped(Iterate<X, Y> iterate, double share) {
    latest = null;
    LinearStep<X, Y> unconstrained = prepare(iterate.derivative(), LinearStep.ROUGH_FORCING);
    Optional<double[]> norms = unconstrained.columnNorms();
    ActiveSet<X, Y> face = bounds == null ? null : new ActiveSet<>(bounds, iterate);
    LinearOperator<X, Y> jacobian = face == null ? iterate.derivative() : face.derivative();
    LinearStep<X, Y> linear =
        jacobian.equals(iterate.derivative())
            ? unconstrained
            : prepare(jacobian, LinearStep.ROUGH_FORCING);
    boolean scales = scaleParameters && norms.isPresent();
    return new LinearModel<>(
        iterate,
        face,
        jacobian,
        scales ? linear.equilibrated() : linear,
        StepNorm.own(domain),
        norms,
        confirmed,
        scales ? share : share * Math.pow(unconstrained.normEstimate(), 2));
  }

  /** The model at the same point, with the steps of each parameter shortened by a factor. */
  public LinearModel<X, Y> restrained(LinearModel<X, Y> model, double[] factors) {
    scaling.restrain(factors);
    return build(model.at, true);
  }

  /** Whether this model measures steps in Marquardt's scaling. */
  public boolean scales(LinearModel<X, Y> model) {
    return scaleParameters && model.linear.columnNorms().isPresent();
  }

  private LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return prepare(a, exact ? 0 : forcing);
  }

  private LinearStep<X, Y> prepare(LinearOperator<X, Y> a, double accuracy) {
    return new StepOptions<>(router, rankTolerance, accuracy, preconditioner).prepare(a);
  }

  /** Turns from iterating to factoring, if that can be afforded at all. Returns whether it has. */
  public boolean switchToFactoring(Iterate<X, Y> iterate) {
    return preconditioner == null && router.reportStall(iterate.derivative());
  }

  /**
   * Records the columns of J that the change of F over a step has confirmed.
   *
   * @param modelError the norm of the difference between F after the step and the model's
   *     prediction
   */
  public void confirm(LinearModel<X, Y> model, X step, double modelError) {
    double[] norms = model.linear.columnNorms().orElse(null);
    if (norms == null) {
      return;
    }
    double[] s = model.coordinates(step);
    for (int j = 0; j < s.length; j++) {
      if (modelError < CONFIRMING_ERROR * Math.abs(s[j]) * norms[j]) {
        confirmed.set(j);
      }
    }
  }

  /** Notes the length and the damping of an accepted step. */
  public void stepped(double length, double damping) {
    scaling.stepped(length, damping);
  }
}
