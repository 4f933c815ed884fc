package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import java.util.List;
import java.util.OptionalDouble;

/** The laws of an orthogonal projector. Errors are relative to 1, since P may be nearly zero. */
final class ProjectorLaws<V> {
  private final CheckRun run;
  private final CheckedSpace<V> probe;
  private final LinearOperator<V, V> p;
  private final LinearLaws<V, V> linear;

  ProjectorLaws(CheckRun run, LinearOperator<V, V> p, CheckedSpace<V> probe) {
    this.run = run;
    this.probe = probe;
    this.p = p;
    this.linear = new LinearLaws<>(run, p, probe, probe);
    linear.forward.assumeNorm(1);
    linear.backward.assumeNorm(1);
  }

  /** Returns whether P is linear, so that more laws can be tried on it. */
  boolean check() {
    boolean sound =
        run.law(
                Law.SPACES,
                () ->
                    run.expectEqual(p.codomain(), p::domain, "a projector maps a space to itself"))
            && linear.checkLinear();
    if (sound) {
      run.law(Law.IDEMPOTENT, probe.trials(), this::idempotent);
      run.law(Law.SELF_ADJOINT, probe.trials(), this::selfAdjoint);
      run.law(Law.ADJOINT, 2, this::adjointIsItself);
    }
    return sound;
  }

  /** Tries the laws of both projectors, and that they are complementary. */
  void checkWith(ProjectorLaws<V> other) {
    if (run.law(
            Law.SPACES,
            () -> run.expectEqual(other.p.domain(), p::domain, "both projectors act on one space"))
        && run.about("P", this::check)
        && run.about("Q", other::check)) {
      run.law(
          Law.COMPLEMENTARY,
          probe.trials(),
          () -> {
            V x = probe.draw();
            V first = p.apply(x);
            V second = other.p.apply(x);
            double slack = slack(x, first) + other.slack(x, second);
            run.bound(
                "P + Q = I",
                probe.distance(probe.space.add(first, second), x),
                slack,
                () ->
                    probe.norm(p.apply(second)) > slack
                        ? "the two ranges are not orthogonal"
                        : "the two ranges do not fill the space");
          });
    }
  }

  private double slack(V x, V image) {
    return Math.min(linear.forward.slack(x, image), CheckedSpace.MOST_ROUNDING * probe.norm(x))
        + run.accuracy * probe.norm(x);
  }

  private void idempotent() {
    V x = probe.draw();
    V once = p.apply(x);
    V twice = p.apply(once);
    run.bound(
        "PP = P",
        probe.distance(twice, once),
        2 * slack(x, once),
        () -> {
          OptionalDouble c = Hints.fit(probe.space, twice, once);
          return c.isPresent()
              ? Hints.factor(c.getAsDouble(), "a basis that is not normalised?")
              : "P changes vectors of its own range: a basis that is not orthonormal in this inner"
                  + " product?";
        });
  }

  private void selfAdjoint() {
    List<V> v = probe.draw(2);
    V x = v.get(0);
    V y = v.get(1);
    V px = p.apply(x);
    V py = p.apply(y);
    run.bound(
        "(Px, y) = (x, Py)",
        probe.space.inner(px, y) - probe.space.inner(x, py),
        slack(x, px) * probe.norm(y)
            + slack(y, py) * probe.norm(x)
            + probe.slack(px, y)
            + probe.slack(x, py),
        "the projector is oblique: is it orthogonal in another inner product, such as the plain dot"
            + " product?");
  }

  private void adjointIsItself() {
    V x = probe.draw();
    V image = p.apply(x);
    V y = probe.draw();
    V back = p.applyAdjoint(y);
    run.bound(
        "(Px, y) = (x, P*y)",
        probe.space.inner(image, y) - probe.space.inner(x, back),
        slack(x, image) * probe.norm(y)
            + slack(y, p.apply(y)) * probe.norm(x)
            + probe.slack(image, y)
            + probe.slack(x, back),
        () -> new AdjointHints<>(p, probe, probe).explain(x, y));
  }
}
