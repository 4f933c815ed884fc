package dev.riesz.solve;

import org.jspecify.annotations.Nullable;

/** Steps along the flow x′ = −J⁺F(x), on which V can only fall. */
final class FlowStep<X, Y> implements StepRule<X, Y> {
  private final Run<X, Y> run;
  private final Models<X, Y> models;
  private final Integrator scheme;
  private @Nullable Trajectory<X> path;
  private @Nullable Iterate<X, Y> latest;

  FlowStep(Run<X, Y> run, Models<X, Y> models, Integrator scheme) {
    this.run = run;
    this.models = models;
    this.scheme = scheme;
  }

  @Override
  public void reset() {
    path = null;
  }

  @Override
  public @Nullable Step<X, Y> step(Model<X, Y> model) {
    Trajectory<X> on =
        path != null
            ? path
            : new Trajectory<>(
                run.domain,
                scheme,
                this::slope,
                model.at.point(),
                (change, x) -> Trajectory.share(run.domain, change, x));
    double before = on.time();
    Iterate<X, Y> reached = on.advance(Double.POSITIVE_INFINITY) ? latest : null;
    if (reached == null || !(model.gain(reached) > 0)) {
      path = null;
      return null;
    }
    path = on;
    return model.step(reached, on.time() - before, Step.Kind.DESCENT);
  }

  private @Nullable X slope(double time, X x) {
    latest = run.trial(x);
    return latest == null ? null : run.domain.scale(-1, models.at(latest).correction);
  }
}
