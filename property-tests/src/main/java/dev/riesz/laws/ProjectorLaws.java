package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The laws of an orthogonal projector. Tolerances take ‖P‖ to be at least 1, since the projector
 * onto {0} may be computed as mere rounding error.
 */
final class ProjectorLaws<V> {
  private final CheckRun run;
  private final CheckedSpace<V> checked;
  private final LinearOperator<V, V> p;
  private final LinearLaws<V, V> linear;

  ProjectorLaws(CheckRun run, LinearOperator<V, V> p, CheckedSpace<V> checked) {
    this.run = run;
    this.checked = checked;
    this.p = p;
    this.linear = new LinearLaws<>(run, p, checked, checked);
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
      run.law(Law.IDEMPOTENT, checked.trials(), this::idempotent);
      run.law(Law.SELF_ADJOINT, checked.trials(), this::selfAdjoint);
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
          checked.trials(),
          () -> {
            V x = checked.draw();
            V first = p.apply(x);
            V second = other.p.apply(x);
            double slack = slack(x, first) + other.slack(x, second);
            run.bound(
                "P + Q = I",
                checked.distance(checked.space.add(first, second), x),
                slack,
                () ->
                    checked.norm(p.apply(second)) > slack
                        ? "the two ranges are not orthogonal"
                        : "the two ranges do not fill the space");
          });
    }
  }

  private double slack(V x, V image) {
    return Math.min(linear.forward.slack(x, image), CheckedSpace.MOST_ROUNDING * checked.norm(x))
        + run.accuracy * checked.norm(x);
  }

  private void idempotent() {
    V x = checked.draw();
    V once = p.apply(x);
    V twice = p.apply(once);
    run.bound(
        "PP = P",
        checked.distance(twice, once),
        2 * slack(x, once),
        () -> {
          OptionalDouble c = Hints.fit(checked.space, twice, once);
          return c.isPresent()
              ? Hints.factor(c.getAsDouble(), "a basis that is not normalised?")
              : "P changes vectors of its own range: a basis that is not orthonormal in this inner"
                  + " product?";
        });
  }

  private void selfAdjoint() {
    List<V> v = checked.draw(2);
    V x = v.get(0);
    V y = v.get(1);
    V px = p.apply(x);
    V py = p.apply(y);
    run.bound(
        "(Px, y) = (x, Py)",
        checked.space.inner(px, y) - checked.space.inner(x, py),
        slack(x, px) * checked.norm(y)
            + slack(y, py) * checked.norm(x)
            + checked.slack(px, y)
            + checked.slack(x, py),
        "the projector is oblique: is it orthogonal in another inner product, such as the plain dot"
            + " product?");
  }

  private void adjointIsItself() {
    V x = checked.draw();
    V image = p.apply(x);
    V y = checked.draw();
    V adjointImage = p.applyAdjoint(y);
    run.bound(
        "(Px, y) = (x, P*y)",
        checked.space.inner(image, y) - checked.space.inner(x, adjointImage),
        slack(x, image) * checked.norm(y)
            + slack(y, p.apply(y)) * checked.norm(x)
            + checked.slack(image, y)
            + checked.slack(x, adjointImage),
        () -> new AdjointHints<>(p, checked, checked).explain(x, y));
  }
}
