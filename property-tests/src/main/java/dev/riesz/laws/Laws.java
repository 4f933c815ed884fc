package dev.riesz.laws;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import java.util.Random;
import java.util.function.Function;

/**
 * Checks a space, an operator or a derivative on random vectors, in one call that needs no test
 * engine: {@code System.out.println(Laws.check(operator))}, or {@code
 * Laws.check(operator).orThrow()} in a test.
 *
 * <p>Vectors are drawn through a space's coordinates and components. For a space with neither, pass
 * a generator; without one the call throws {@link IllegalArgumentException}. The caller's vectors
 * are never changed. An exception or a NaN from the checked code is a failure in the report. The
 * seed is 1 unless the system property {@code riesz.seed} sets another.
 *
 * <p>The checks of operators trust the spaces, so check a new space first.
 */
public final class Laws {
  private Laws() {}

  /** Checks the axioms, the in-place forms, and the coordinates and components if there are any. */
  public static <V> Report check(HilbertSpace<V> space) {
    return check(space, Generators.vectors(space));
  }

  /** Checks a space on vectors from a generator. */
  public static <V> Report check(HilbertSpace<V> space, Function<Random, V> vectors) {
    return space(Seeds.base(), space, vectors);
  }

  /** Checks linearity, the adjoint identity, the in-place forms, and the matrix if there is one. */
  public static <X, Y> Report check(LinearOperator<X, Y> a) {
    return check(a, Generators.vectors(a.domain()), Generators.vectors(a.codomain()));
  }

  /** Checks a linear operator on vectors from generators for its domain and its codomain. */
  public static <X, Y> Report check(
      LinearOperator<X, Y> a, Function<Random, X> xs, Function<Random, Y> ys) {
    return operator(Seeds.base(), a, xs, ys);
  }

  /**
   * Checks that F′ at the point is a linear operator with a true adjoint, that it matches the
   * change of F to a relative 10⁻⁶, and that it stays valid after later calls. F is evaluated only
   * where {@code isDefinedAt} allows.
   */
  public static <X, Y> Report check(FrechetDifferentiable<X, Y> f, X point) {
    return check(f, point, Generators.vectors(f.domain()), Generators.vectors(f.codomain()));
  }

  /**
   * Checks a derivative along directions from a generator, and its adjoint on vectors from another.
   */
  public static <X, Y> Report check(
      FrechetDifferentiable<X, Y> f, X point, Function<Random, X> xs, Function<Random, Y> ys) {
    return derivative(Seeds.base(), f, random -> point, xs, ys);
  }

  /**
   * Checks that the candidate B is A⁺: the four Penrose identities, least norm, B⁺ = A and (A*)⁺ =
   * B*. The tolerance grows with ‖A‖‖B‖, up to a relative 10⁻³.
   */
  public static <X, Y> Report checkPseudoinverse(
      LinearOperator<X, Y> a, LinearOperator<Y, X> candidate) {
    return checkPseudoinverse(
        a, candidate, Generators.vectors(a.domain()), Generators.vectors(a.codomain()));
  }

  /** Checks a pseudoinverse on vectors from generators for the domain and the codomain of A. */
  public static <X, Y> Report checkPseudoinverse(
      LinearOperator<X, Y> a,
      LinearOperator<Y, X> candidate,
      Function<Random, X> xs,
      Function<Random, Y> ys) {
    return pseudoinverse(Seeds.base(), a, candidate, xs, ys);
  }

  /** Checks that P is an orthogonal projector: linear, idempotent and self-adjoint. */
  public static <V> Report checkProjector(LinearOperator<V, V> p) {
    return checkProjector(p, Generators.vectors(p.domain()));
  }

  /** Checks a projector on vectors from a generator. */
  public static <V> Report checkProjector(LinearOperator<V, V> p, Function<Random, V> vectors) {
    return projector(Seeds.base(), p, vectors);
  }

  /** Checks that P and Q are orthogonal projectors with P + Q = I. */
  public static <V> Report checkComplementary(LinearOperator<V, V> p, LinearOperator<V, V> q) {
    return checkComplementary(p, q, Generators.vectors(p.domain()));
  }

  /** Checks a complementary pair on vectors from a generator. */
  public static <V> Report checkComplementary(
      LinearOperator<V, V> p, LinearOperator<V, V> q, Function<Random, V> vectors) {
    return new Report(
        "pair of projectors",
        Seeds.base(),
        0,
        run -> {
          CheckedSpace<V> checked = new CheckedSpace<>(run, p.domain(), vectors);
          new ProjectorLaws<>(run, p, checked).checkWith(new ProjectorLaws<>(run, q, checked));
        });
  }

  static <V> Report space(long seed, HilbertSpace<V> space, Function<Random, V> vectors) {
    return new Report("space", seed, 0, run -> SpaceLaws.check(run, space, vectors));
  }

  static <X, Y> Report operator(
      long seed, LinearOperator<X, Y> a, Function<Random, X> xs, Function<Random, Y> ys) {
    return new Report(
        "operator",
        seed,
        0,
        run ->
            new LinearLaws<>(
                    run,
                    a,
                    new CheckedSpace<>(run, a.domain(), xs),
                    new CheckedSpace<>(run, a.codomain(), ys))
                .check());
  }

  static <X, Y> Report derivative(
      long seed,
      FrechetDifferentiable<X, Y> f,
      Function<Random, X> points,
      Function<Random, X> xs,
      Function<Random, Y> ys) {
    return new Report(
        "map",
        seed,
        DerivativeLaws.DEFAULT_ACCURACY,
        run ->
            new DerivativeLaws<>(
                    run,
                    f,
                    points.apply(run.random),
                    new CheckedSpace<>(run, f.domain(), xs),
                    new CheckedSpace<>(run, f.codomain(), ys))
                .check());
  }

  static <X, Y> Report pseudoinverse(
      long seed,
      LinearOperator<X, Y> a,
      LinearOperator<Y, X> b,
      Function<Random, X> xs,
      Function<Random, Y> ys) {
    return new Report(
        "pseudoinverse B of A",
        seed,
        0,
        run ->
            PenroseLaws.check(
                run,
                a,
                b,
                new CheckedSpace<>(run, a.domain(), xs),
                new CheckedSpace<>(run, a.codomain(), ys)));
  }

  static <V> Report projector(long seed, LinearOperator<V, V> p, Function<Random, V> vectors) {
    return new Report(
        "projector",
        seed,
        0,
        run -> new ProjectorLaws<>(run, p, new CheckedSpace<>(run, p.domain(), vectors)).check());
  }
}
