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
 * Builds the linear model at each iterate, and keeps the scaling and the forcing term between them.
 */
public final class Linearizer<X, Y> {
  private static final double LOOSEST_FORCING = 1e-2;
  private static final double TIGHTEST_FORCING = 1e-6;
  private static final int MOST_FACES = 8;

  /** Below this removable share of ‖F‖ a verdict is near, so the bounds that hold are checked. */
  private static final double NEARLY_STATIONARY = 0.1;

  /**
   * The usual error of an inexact derivative, as a share of the one that it states. A singular
   * value below that is noise, and a step along it would throw x far away for nothing.
   */
  private static final double USUAL_SHARE = 0.01;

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
  private double lastPhi = Double.NaN;
  private @Nullable LinearModel<X, Y> latest;

  /**
   * @param scaleParameters whether to norm a domain of parameters by the columns of J, after
   *     Marquardt. It is left alone where there are fewer equations than unknowns, as the norm then
   *     picks the answer.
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
    double doubt = Approximate.Accuracy.of(problem.function()).derivative();
    this.rankTolerance =
        this.scaleParameters && doubt > 0
            ? OptionalDouble.of(USUAL_SHARE * doubt)
            : OptionalDouble.empty();
  }

  /** Models in the domain's own norm whose matrix-free solves go to rounding level. */
  public static <X, Y> Linearizer<X, Y> exact(Problem<X, Y> problem, Router router) {
    Linearizer<X, Y> linearizer = new Linearizer<>(problem, router, false);
    linearizer.exact = true;
    return linearizer;
  }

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

  /** The model again, accurately and with the past forgotten, before a stop is declared on it. */
  public LinearModel<X, Y> afresh(Iterate<X, Y> iterate) {
    scaling = new StepNorm.Scaling();
    latest = null;
    forcing = TIGHTEST_FORCING;
    return build(iterate, false);
  }

  /**
   * @param provisional whether bounds may hold components against the gradient, for a better step
   */
  @SuppressWarnings("ReferenceEquality")
  private LinearModel<X, Y> build(Iterate<X, Y> iterate, boolean provisional) {
    boolean moved = latest == null || latest.at != iterate;
    latest = null; // lets the last factorisation go before the next is made
    LinearStep<X, Y> whole = prepare(iterate.derivative());
    Optional<double[]> norms = whole.columnNorms();
    double[] units = null;
    if (scaleParameters && norms.isPresent()) {
      if (moved) {
        scaling.moveTo(
            norms.get(),
            domain.components().orElseThrow().toComponents(iterate.point()),
            iterate.norm());
      }
      units = scaling.units(norms.get());
    }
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
      LinearStep<X, Y> linear = jacobian == iterate.derivative() ? whole : prepare(jacobian);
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
        ActiveSet<X, Y> next = face.narrowed(model.correction, provisional);
        boolean level =
            next == null
                && mayRelease
                && !face.isProvisional()
                && model.phi < NEARLY_STATIONARY * iterate.norm();
        mayRelease &= !level;
        face =
            level
                ? face.released(
                    iterate.derivative().codomain().subtract(iterate.residual(), model.removable))
                : next;
      }
    } while (face != null && ++faces < MOST_FACES);
    // Eisenstat and Walker's second choice: solve as accurately as the outer iteration converges.
    double rate = model.phi / lastPhi;
    forcing =
        rate < 1
            ? Math.max(TIGHTEST_FORCING, Math.min(LOOSEST_FORCING, rate * rate))
            : LOOSEST_FORCING;
    lastPhi = model.phi;
    latest = model;
    return model;
  }

  /** The route of linear steps at a point. */
  public Route route(Iterate<X, Y> iterate) {
    return new StepOptions<>(router, OptionalDouble.empty(), 0, preconditioner)
        .routeFor(iterate.derivative());
  }

  /**
   * A rough model whose correction is damped by a share of ‖J‖², at the cost of one factorisation.
   */
  public LinearModel<X, Y> damped(Iterate<X, Y> iterate, double share) {
    latest = null;
    LinearStep<X, Y> whole = prepare(iterate.derivative(), 1);
    Optional<double[]> norms = whole.columnNorms();
    ActiveSet<X, Y> face = bounds == null ? null : new ActiveSet<>(bounds, iterate);
    LinearOperator<X, Y> jacobian = face == null ? iterate.derivative() : face.derivative();
    LinearStep<X, Y> linear = jacobian.equals(iterate.derivative()) ? whole : prepare(jacobian, 1);
    boolean scales = scaleParameters && norms.isPresent();
    return new LinearModel<>(
        iterate,
        face,
        jacobian,
        scales ? linear.equilibrated() : linear,
        StepNorm.own(domain),
        norms,
        confirmed,
        scales ? share : share * Math.pow(whole.normEstimate(), 2));
  }

  /** The model at the same point, with the steps of each parameter shortened by a factor. */
  public LinearModel<X, Y> restrained(LinearModel<X, Y> model, double[] factors) {
    scaling.restrain(factors);
    return build(model.at, true);
  }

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
  public boolean insist(Iterate<X, Y> iterate) {
    return preconditioner == null && router.insist(iterate.derivative());
  }

  /**
   * Notes the columns of J that a step bears out: those that did far more than the model missed.
   */
  public void confirm(LinearModel<X, Y> model, X step, double miss) {
    double[] norms = model.linear.columnNorms().orElse(null);
    if (norms == null) {
      return;
    }
    double[] s = model.coordinates(step);
    for (int j = 0; j < s.length; j++) {
      if (miss < 0.01 * Math.abs(s[j]) * norms[j]) {
        confirmed.set(j);
      }
    }
  }

  /** Notes the length and the damping of an accepted step. */
  public void stepped(double length, double damping) {
    scaling.stepped(length, damping);
  }
}
