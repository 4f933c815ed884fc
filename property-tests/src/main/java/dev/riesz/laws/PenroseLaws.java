package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * The laws that make B the pseudoinverse of A: the four Penrose identities and their consequences.
 * Their relative tolerance grows with the condition number κ, estimated as ‖A‖‖B‖. Here ε is the
 * machine precision.
 */
final class PenroseLaws<X, Y> {
  /**
   * Caps the tolerance, so that a wrong B of huge norm cannot widen the tolerance that judges it.
   * Only {@link #toleranceCap} allows more.
   */
  private static final double MOST_ERROR = 1e-3;

  /**
   * A true pseudoinverse at the default rank tolerance has εκ below this. Beyond it, B inverts
   * rounding errors.
   */
  private static final double SINGULAR = 0.125;

  /** The multiple of εκ that products with a true pseudoinverse may lose. */
  private static final double PRODUCT_MARGIN = 16;

  /** Even then the tolerance stays at or below this, since one of 1 would let B = 0 pass. */
  private static final double MOST_ILL_CONDITIONED_ERROR = 0.5;

  /** From this εκ on, a hint adds that B may invert rounding errors. */
  private static final double SUSPECT = 1e-5;

  private final CheckRun run;
  private final LinearLaws<X, Y> a;
  private final LinearLaws<Y, X> b;
  private final double tolerance;
  private final String caveat;

  private PenroseLaws(CheckRun run, LinearLaws<X, Y> a, LinearLaws<Y, X> b) {
    this.run = run;
    this.a = a;
    this.b = b;
    double condition = Math.max(1, a.forward.norm() * b.forward.norm());
    if (run.innerTolerance != null) {
      // These laws judge AB and BA, whose relative error is up to cond(A) times that of B.
      run.innerTolerance.magnifyBy(condition);
    }
    double roughness =
        Stream.of(a.forward, a.backward, b.forward, b.backward)
            .mapToDouble(Action::roughness)
            .max()
            .orElseThrow();
    this.tolerance =
        Math.min(toleranceCap(condition), a.forward.rounding() * condition * roughness * roughness)
            + run.accuracy;
    this.caveat =
        condition * EPS < SUSPECT
            ? ""
            : format(
                "|A||B| is %.1e, so B may invert rounding errors: raise its rank tolerance",
                condition);
  }

  /** The largest relative error that rounding may excuse at a condition number. */
  private static double toleranceCap(double condition) {
    return EPS * condition < SINGULAR
        ? Math.max(
            MOST_ERROR, Math.min(MOST_ILL_CONDITIONED_ERROR, PRODUCT_MARGIN * EPS * condition))
        : MOST_ERROR;
  }

  static <X, Y> void check(
      CheckRun run,
      LinearOperator<X, Y> a,
      LinearOperator<Y, X> b,
      CheckedSpace<X> in,
      CheckedSpace<Y> out) {
    LinearLaws<X, Y> ofA = new LinearLaws<>(run, a, in, out);
    LinearLaws<Y, X> ofB = new LinearLaws<>(run, b, out, in);
    boolean sound =
        run.law(
                Law.SPACES,
                () -> {
                  run.expectEqual(
                      b.domain(), a::codomain, "the candidate's domain is the codomain of A");
                  run.expectEqual(
                      b.codomain(), a::domain, "the candidate's codomain is the domain of A");
                })
            && run.about("A", ofA::check)
            && run.about("the candidate", ofB::checkLinear);
    if (sound) {
      new PenroseLaws<>(run, ofA, ofB).check();
    }
  }

  private void check() {
    int trials = Math.min(a.forward.in.trials(), a.forward.out.trials()) / 2 + 1;
    run.law(
        Law.PENROSE_1,
        trials,
        () ->
            reproduces(
                "ABA = A",
                a.forward,
                b.forward,
                "B misses part of the range of A: is it damped, or its rank tolerance too large?"));
    run.law(
        Law.PENROSE_2,
        trials,
        () ->
            reproduces(
                "BAB = B",
                b.forward,
                a.forward,
                "B has a higher rank than A: it does not vanish on the null space of A*"));
    run.law(
        Law.PENROSE_3,
        trials,
        () ->
            selfAdjoint(
                "(AB)* = AB",
                a.forward,
                b.forward,
                "AB projects obliquely: B does not minimise the residual in the codomain's inner"
                    + " product"));
    run.law(
        Law.PENROSE_4,
        trials,
        () ->
            selfAdjoint(
                "(BA)* = BA",
                b.forward,
                a.forward,
                "BA projects obliquely: B does not minimise the norm in the domain's inner"
                    + " product"));
    run.law(Law.LEAST_NORM, trials, () -> solves("B", "A", b.forward, a.forward));
    run.law(Law.INVOLUTION, trials, () -> solves("A", "B", a.forward, b.forward));
    run.law(Law.ADJOINT_COMMUTES, trials, () -> solves("B*", "A*", b.backward, a.backward));
  }

  private <U, V> void reproduces(
      String claim, Action<U, V> outer, Action<V, U> inner, String hint) {
    U x = outer.in.draw();
    V image = outer.apply(x);
    V again = outer.apply(inner.apply(image));
    run.bound(
        claim,
        outer.out.distance(again, image),
        tolerance * outer.norm() * outer.in.norm(x),
        () -> {
          OptionalDouble c = Hints.fit(outer.out.space, again, image);
          return withCaveat(
              c.isPresent() ? "in B, " + Hints.factor(c.getAsDouble(), "a missing weight?") : hint);
        });
  }

  private <U, V> void selfAdjoint(
      String claim, Action<U, V> second, Action<V, U> first, String hint) {
    List<V> v = first.in.draw(2);
    HilbertSpace<V> space = first.in.space;
    run.bound(
        claim,
        space.inner(second.apply(first.apply(v.get(0))), v.get(1))
            - space.inner(v.get(0), second.apply(first.apply(v.get(1)))),
        tolerance * space.norm(v.get(0)) * space.norm(v.get(1)),
        withCaveat(hint));
  }

  /**
   * Checks that x = Sy is the least-squares solution of Mx = y with the least norm: the residual is
   * orthogonal to the range of M, and x to the null space of M. The strings name S and M.
   */
  private <U, V> void solves(String s, String m, Action<V, U> solver, Action<U, V> map) {
    HilbertSpace<U> from = map.in.space;
    HilbertSpace<V> to = map.out.space;
    V y = map.out.draw();
    U x = solver.apply(y);
    U z = map.in.draw();
    V image = map.apply(z);
    run.bound(
        format("x = %sy minimises |%sx - y|", s, m),
        to.inner(to.subtract(map.apply(x), y), image),
        tolerance * to.norm(y) * map.norm() * from.norm(z),
        withCaveat("the residual is not orthogonal to the range of " + m));
    run.bound(
        format("x = %sy is the minimiser of least norm", s),
        from.inner(x, from.subtract(z, solver.apply(image))),
        tolerance * solver.norm() * to.norm(y) * from.norm(z),
        withCaveat("the solution has a part in the null space of " + m));
  }

  private String withCaveat(String hint) {
    return Hints.join(List.of(hint, caveat));
  }
}
