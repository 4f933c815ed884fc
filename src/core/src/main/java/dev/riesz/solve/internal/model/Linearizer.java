package dev.riesz.solve.internal.model;

import dev.riesz.linear.Route;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Builds the linear model at each iterate, and keeps the scaling and the forcing term between them.
 */
public final class Linearizer<X, Y> {
  private static final double LOOSEST_FORCING = 1e-2;
  private static final double TIGHTEST_FORCING = 1e-6;
  private static final int MOST_FACES = 8;

  private final HilbertSpace<X> domain;
  private final Route route;
  private final @Nullable Bounds<X> bounds;
  private final @Nullable LinearOperator<X, X> preconditioner;
  private final boolean scaleParameters;
  private boolean exact;
  private StepNorm.Scaling scaling = new StepNorm.Scaling();
  private @Nullable Prepared<X, Y> prepared;
  private double forcing = LOOSEST_FORCING;
  private double lastPhi = Double.NaN;
  private @Nullable LinearModel<X, Y> latest;

  /**
   * @param scaleParameters whether to norm a Euclidean domain by the columns of J, after Marquardt.
   *     It is left alone where there are fewer equations than unknowns, as the norm then picks the
   *     answer.
   */
  public Linearizer(Problem<X, Y> problem, Route route, boolean scaleParameters) {
    this.domain = problem.function().domain();
    this.route = route;
    this.bounds = Bounds.of(problem);
    this.preconditioner = problem.preconditioner().orElse(null);
    this.scaleParameters =
        scaleParameters
            && domain instanceof EuclideanSpace parameters
            && problem
                .function()
                .codomain()
                .coordinates()
                .map(c -> c.dimension() >= parameters.dimension())
                .orElse(true);
  }

  /** Models in the domain's own norm whose matrix-free solves go to rounding level. */
  public static <X, Y> Linearizer<X, Y> exact(Problem<X, Y> problem, Route route) {
    Linearizer<X, Y> linearizer = new Linearizer<>(problem, route, false);
    linearizer.exact = true;
    return linearizer;
  }

  @SuppressWarnings("ReferenceEquality")
  public LinearModel<X, Y> at(Iterate<X, Y> iterate) {
    return latest != null && latest.at == iterate ? latest : build(iterate, true);
  }

  /** The model again, accurately and with the past forgotten, before a stop is declared on it. */
  public LinearModel<X, Y> afresh(Iterate<X, Y> iterate) {
    scaling = new StepNorm.Scaling();
    prepared = null;
    forcing = TIGHTEST_FORCING;
    return build(iterate, false);
  }

  /**
   * @param provisional whether bounds may hold components against the gradient, for a better step
   */
  @SuppressWarnings("ReferenceEquality")
  private LinearModel<X, Y> build(Iterate<X, Y> iterate, boolean provisional) {
    latest = null; // lets the last factorisation go before the next is made
    LinearStep<X, Y> whole = linearAt(iterate);
    prepared = null;
    Optional<double[]> norms = whole.columnNorms();
    double[] units =
        scaleParameters && norms.isPresent()
            ? scaling.next(
                norms.get(), domain.components().orElseThrow().toComponents(iterate.point()))
            : null;
    StepNorm<X> metric =
        units == null
            ? StepNorm.own(domain)
            : StepNorm.scaled(domain.components().orElseThrow(), units);
    ActiveSet<X, Y> face = bounds == null ? null : new ActiveSet<>(bounds, iterate);
    LinearModel<X, Y> model;
    int faces = 0;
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
  public LinearStep<X, Y> linearAt(Iterate<X, Y> iterate) {
    if (prepared == null || prepared.at() != iterate) {
      prepared = new Prepared<>(iterate, prepare(iterate.derivative()));
    }
    return prepared.linear();
  }

  private LinearStep<X, Y> prepare(LinearOperator<X, Y> a) {
    return new StepOptions<>(route, Double.NaN, exact ? 0 : forcing, preconditioner).prepare(a);
  }

  private record Prepared<X, Y>(Iterate<X, Y> at, LinearStep<X, Y> linear) {}
}
