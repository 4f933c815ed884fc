package dev.riesz.solve;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.space.EuclideanSpace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Builds the linear model at each iterate, and keeps the scaling and the forcing term between them.
 */
final class Models<X, Y> {
  private static final double LOOSEST_FORCING = 1e-2;
  private static final double TIGHTEST_FORCING = 1e-6;

  private final Run<X, Y> run;
  private final boolean scaleParameters;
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

  @SuppressWarnings("ReferenceEquality")
  Model<X, Y> at(Iterate<X, Y> iterate) {
    return latest != null && latest.at == iterate ? latest : build(iterate);
  }

  /** The model again, accurately and with the past forgotten, before a stop is declared on it. */
  Model<X, Y> afresh(Iterate<X, Y> iterate) {
    scaling = new Scaling();
    prepared = null;
    forcing = TIGHTEST_FORCING;
    return build(iterate);
  }

  private Model<X, Y> build(Iterate<X, Y> iterate) {
    latest = null; // lets the last factorisation go before the next is made
    LinearStep<X, Y> linear = linearAt(iterate);
    prepared = null;
    Metric<X> metric = Metric.own(run.domain);
    Optional<double[]> norms = linear.columnNorms();
    if (scaleParameters && norms.isPresent()) {
      double[] s =
          scaling.next(
              norms.get(), run.domain.components().orElseThrow().toComponents(iterate.point()));
      linear = linear.scaled(s);
      metric = Metric.scaled(run.domain.components().orElseThrow(), s);
    }
    Model<X, Y> model = new Model<>(iterate, linear, metric);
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
      StepOptions<X> options =
          new StepOptions<>(run.settings.route(), Double.NaN, forcing, run.extras.preconditioner);
      prepared = new Prepared<>(iterate, options.prepare(iterate.derivative()));
    }
    return prepared.linear();
  }

  private record Prepared<X, Y>(Iterate<X, Y> at, LinearStep<X, Y> linear) {}
}
