package dev.riesz.laws;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.signal.SignalSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import java.util.List;
import java.util.Map;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;

/** What the papers use of the pseudoinverse, over generated operators and inner products. */
class PseudoinversePropertiesTest {
  @Provide
  Arbitrary<OperatorCase> any() {
    return Structured.operators(14);
  }

  @Provide
  Arbitrary<OperatorCase> sound() {
    return Structured.operators(9);
  }

  @Provide
  Arbitrary<OperatorCase> mild() {
    return Structured.operators(3);
  }

  @Provide
  Arbitrary<OperatorCase> large() {
    return Structured.largeOperators(9);
  }

  @Provide
  Arbitrary<VectorCase> vectors() {
    return Structured.vectors();
  }

  @Provide
  Arbitrary<SpaceCase> spaces() {
    return Structured.spaces();
  }

  private static <V> void assertNear(HilbertSpace<V> space, V found, V expected, double allowed) {
    assertThat(space.norm(space.subtract(found, expected))).isLessThanOrEqualTo(allowed);
  }

  /** A bound on the rounding of one product, which coordinates in H¹ magnify. */
  private static double rounding(OperatorCase c) {
    return 100 * EPS * (c.domain().space().dimension() + c.codomain().space().dimension());
  }

  @Seeded
  @Property(tries = 60)
  void generatedSpacesAreSpaces(@ForAll("spaces") SpaceCase c) {
    Laws.check(c.space()).orThrow();
  }

  @net.jqwik.api.statistics.StatisticsReport(onFailureOnly = true)
  @Seeded
  @Property(tries = 200)
  void penrosesIdentitiesHold(@ForAll("any") OperatorCase c) {
    var a = c.operator();
    int m = a.codomain().zero().length, n = a.domain().zero().length;
    Map.of(
            "deficient",
            c.rank() < Math.min(m, n),
            "rank 0",
            c.rank() == 0,
            "wide",
            m < n,
            "tall",
            m > n,
            "ill-conditioned",
            c.condition() >= 10 && c.rank() > 1,
            "non-Euclidean",
            !(a.domain() instanceof OrthonormalSpace),
            "signals",
            a.domain() instanceof SignalSpace,
            "dimension 1",
            m == 1,
            "large",
            Math.max(m, n) >= 100)
        .forEach(
            (name, holds) ->
                Statistics.label(name)
                    .collect(holds)
                    .coverage(seen -> seen.check(true).count(k -> k >= 2)));
    for (Route route : List.of(Route.AUTOMATIC, Route.SMALL_SIDE)) {
      Laws.checkPseudoinverse(a, Pseudoinverse.of(a).withRoute(route)).orThrow();
    }
  }

  @Seeded
  @net.jqwik.api.Tag("slow")
  @Property(tries = 4)
  void theyHoldWhereKernelsChange(@ForAll("large") OperatorCase c) {
    var a = c.operator();
    var inverse = Pseudoinverse.of(a);
    Laws.checkPseudoinverse(a, inverse).orThrow();
    assertThat(inverse.rank()).isEqualTo(c.rank());
  }

  @Seeded
  @Property(tries = 150)
  void theProjectorsAreOrthogonalAtAnyTolerance(
      @ForAll("any") OperatorCase c,
      @ForAll @IntRange(max = 12) int decades,
      @ForAll boolean bySmallSide,
      @ForAll("vectors") VectorCase v) {
    var a = c.operator();
    var plain = Pseudoinverse.of(a).withRoute(bySmallSide ? Route.SMALL_SIDE : Route.DENSE);
    var inverse = decades == 0 ? plain : plain.withRankTolerance(2.3 * Math.pow(10, -decades));
    Laws.checkComplementary(inverse.rangeProjector(), inverse.adjointNullProjector())
        .withAccuracy(0)
        .orThrow();
    Laws.checkComplementary(inverse.adjointRangeProjector(), inverse.nullProjector())
        .withAccuracy(0)
        .orThrow();
    double[] sigma = c.singularValues(), x = v.in(a.domain()), y = v.in(a.codomain());
    double condition =
        inverse.rank() == 0 ? 1 : sigma[0] / sigma[Math.min(sigma.length, inverse.rank()) - 1];
    assertNear(
        a.codomain(),
        inverse.rangeProjector().apply(y),
        a.apply(inverse.apply(y)),
        rounding(c) * condition * a.codomain().norm(y));
    assertNear(
        a.domain(),
        inverse.adjointRangeProjector().apply(x),
        inverse.apply(a.apply(x)),
        rounding(c) * condition * a.domain().norm(x));
  }

  @Seeded
  @Property(tries = 100)
  void inversionUndoesItselfAndCommutesWithTheAdjoint(
      @ForAll("sound") OperatorCase c, @ForAll("vectors") VectorCase v) {
    var a = c.operator();
    var inverse = Pseudoinverse.of(a);
    double[] x = v.in(a.domain());
    double condition = Math.pow(10, c.condition()),
        norm = Math.pow(10, c.scale()),
        size = rounding(c) * condition * a.domain().norm(x);
    assertThat(inverse.rank()).isEqualTo(c.rank());
    assertNear(a.codomain(), Pseudoinverse.of(inverse).apply(x), a.apply(x), size * norm);
    assertNear(
        a.codomain(),
        Pseudoinverse.of(a.adjoint()).apply(x),
        inverse.applyAdjoint(x),
        size * condition / norm);
  }

  @Seeded
  @Property(tries = 100)
  void theSolutionIsTheLeastOfTheMinimisers(
      @ForAll("mild") OperatorCase c,
      @ForAll("vectors") VectorCase data,
      @ForAll("vectors") VectorCase move) {
    var a = c.operator();
    var inverse = Pseudoinverse.of(a);
    var in = a.domain();
    var out = a.codomain();
    double[] b = data.in(out),
        x = inverse.apply(b),
        z = in.scale(out.norm(b) / Math.pow(10, c.scale()) / in.norm(move.in(in)), move.in(in));
    double slack = 1e3 * rounding(c);
    assertThat(out.norm(out.subtract(a.apply(in.add(x, z)), b)))
        .isGreaterThanOrEqualTo(out.norm(out.subtract(a.apply(x), b)) - slack * out.norm(b));
    assertThat(in.norm(in.add(x, inverse.nullProjector().apply(z))))
        .isGreaterThanOrEqualTo(in.norm(x) - slack * in.norm(z));
  }

  @Seeded
  @Property(tries = 100)
  void tikhonovsInverseTendsToIt(
      @ForAll("mild") OperatorCase c,
      @ForAll("vectors") VectorCase data,
      @ForAll @IntRange(max = 12) int decades) {
    var a = c.operator();
    var inverse = Pseudoinverse.of(a);
    double[] b = data.in(a.codomain()), x = inverse.apply(b);
    double least = Math.pow(10, c.scale() - c.condition()), share = Math.pow(10, -decades);
    assertNear(
        a.domain(),
        inverse.damped(share * least * least).apply(b),
        x,
        share * a.domain().norm(x) + rounding(c) * a.codomain().norm(b) / least);
  }

  @Seeded
  @Property(tries = 100)
  void theRoutesAgree(
      @ForAll("mild") OperatorCase c, @ForAll("vectors") VectorCase v, @ForAll boolean damped) {
    var a = c.operator();
    double norm = Math.pow(10, c.scale());
    double[] b = v.in(a.codomain()), x = v.in(a.domain());
    // A least-squares solution moves by εκ²‖b‖/‖A‖ when A is rounded.
    double allowed = rounding(c) * (damped ? 100 : Math.pow(100, c.condition())) / norm;
    var dense = Pseudoinverse.of(a).withRoute(Route.DENSE).damped(damped ? 0.01 * norm * norm : 0);
    for (Route route : Route.values()) {
      var other = dense.withRoute(route);
      assertNear(a.domain(), other.apply(b), dense.apply(b), allowed * a.codomain().norm(b));
      assertNear(
          a.codomain(), other.applyAdjoint(x), dense.applyAdjoint(x), allowed * a.domain().norm(x));
      if (route != Route.MATRIX_FREE) {
        assertThat(other.rank()).as("%s", route).isEqualTo(c.rank());
      }
    }
  }
}
