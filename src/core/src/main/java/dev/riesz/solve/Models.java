package dev.riesz.solve;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Builds the linear model at each iterate, and keeps the scaling and the forcing term between them.
 */
final class Models<X, Y> {
  private static final double LOOSEST_FORCING = 1e-2;
  private static final double TIGHTEST_FORCING = 1e-6;
  private static final int MOST_FACES = 8;

  private final Run<X, Y> run;
  private final boolean scaleParameters;
  private boolean exact;
  private Scaling scaling = new Scaling();
  private @Nullable Prepared<X, Y> prepared;
  private double forcing = LOOSEST_FORCING;
  private double lastPhi = Double.NaN;
  private @Nullable Model<X, Y> latest;

  /**
   * @param scaleParameters whether to norm a Euclidean domain by the columns of J, after Marquardt.
   *     It is left alone where there are fewer equations than unknowns, as the norm then picks the
   *     answer.
   */
  Models(Run<X, Y> run, boolean scaleParameters) {
    this.run = run;
    this.scaleParameters =
        scaleParameters
            && run.domain instanceof EuclideanSpace parameters
            && run.codomain
                .coordinates()
                .map(c -> c.dimension() >= parameters.dimension())
                .orElse(true);
  }

  /** Models in the domain's own norm whose matrix-free solves go to rounding level. */
  static <X, Y> Models<X, Y> exact(Run<X, Y> run) {
    Models<X, Y> models = new Models<>(run, false);
    models.exact = true;
    return models;
  }

  @SuppressWarnings("ReferenceEquality")
  Model<X, Y> at(Iterate<X, Y> iterate) {
    return latest != null && latest.at == iterate ? latest : build(iterate, true);
  }

  /** The model again, accurately and with the past forgotten, before a stop is declared on it. */
  Model<X, Y> afresh(Iterate<X, Y> iterate) {
    scaling = new Scaling();
    prepared = null;
    forcing = TIGHTEST_FORCING;
    return build(iterate, false);
  }

  /**
   * @param provisional whether bounds may hold components against the gradient, for a better step
   */
  @SuppressWarnings("ReferenceEquality")
  private Model<X, Y> build(Iterate<X, Y> iterate, boolean provisional) {
    latest = null; // lets the last factorisation go before the next is made
    LinearStep<X, Y> whole = linearAt(iterate);
    prepared = null;
    Optional<double[]> norms = whole.columnNorms();
    double[] units =
        scaleParameters && norms.isPresent()
            ? scaling.next(
                norms.get(), run.domain.components().orElseThrow().toComponents(iterate.point()))
            : null;
    Metric<X> metric =
        units == null
            ? Metric.own(run.domain)
            : Metric.scaled(run.domain.components().orElseThrow(), units);
    Face<X, Y> face = run.extras.box == null ? null : new Face<>(run.extras.box, iterate);
    Model<X, Y> model;
    int faces = 0;
    do {
      LinearOperator<X, Y> jacobian = face == null ? iterate.derivative() : face.derivative();
      LinearStep<X, Y> linear = jacobian == iterate.derivative() ? whole : prepare(jacobian);
      model =
          new Model<>(
              iterate,
              face,
              jacobian,
              units == null ? linear : linear.scaled(units),
              metric,
              norms);
      face = face == null ? null : face.narrowed(model.correction, provisional);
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

  /** The unscaled linear step at a point. It is kept, in case the point is accepted. */
  @SuppressWarnings("ReferenceEquality")
  LinearStep<X, Y> linearAt(Iterate<X, Y> iterate) {
    if (prepared == null || prepared.at() != iterate) {
      prepared = new Prepared<>(iterate, prepare(iterate.derivative()));
    }
    return prepared.linear();
  }

  private LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return new StepOptions<>(
            run.settings.route(), Double.NaN, exact ? 0 : forcing, run.extras.preconditioner)
        .prepare(a);
  }

  private record Prepared<X, Y>(Iterate<X, Y> at, LinearStep<X, Y> linear) {}
}
