package dev.riesz.laws;

import static dev.riesz.internal.Checks.require;

import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;

/**
 * Sources for jqwik properties. Each value is built from its structure, so that a failure shrinks
 * to a small case, which prints as Java code.
 */
public final class Structured {
  /** Sizes on both sides of the thresholds between routes. */
  private static final int[] EDGES = {16, 17, 32, 33, 100, 101, 200, 201};

  /** The same for the native kernels, and for the dense route of a pseudoinverse. */
  private static final int[] LARGE = {584, 585, 1000, 1001};

  private Structured() {}

  private static Arbitrary<Integer> from(int least, int most) {
    return Arbitraries.integers()
        .between(least, most)
        .withDistribution(RandomDistribution.uniform())
        .edgeCases(edges -> edges.includeOnly(least));
  }

  /** jqwik tries both ends of such a range together with the least of all others. */
  private static Arbitrary<Integer> withEnds(int least, int most) {
    return Arbitraries.integers()
        .between(least, most)
        .withDistribution(RandomDistribution.uniform())
        .edgeCases(edges -> edges.includeOnly(least, most));
  }

  /** Returns vectors of small whole numbers. */
  public static Arbitrary<VectorCase> vectors() {
    return from(-9, 9).list().ofMinSize(1).ofMaxSize(11).map(VectorCase::new).withoutEdgeCases();
  }

  /** Returns spaces of every kind: most of dimension 1 to 8, and some of up to 201. */
  public static Arbitrary<SpaceCase> spaces() {
    return spaces(from(0, 95 + EDGES.length).map(k -> k < 96 ? 1 + k / 12 : EDGES[k - 96]), 12);
  }

  private static Arbitrary<SpaceCase> spaces(Arbitrary<Integer> dimensions, int scale) {
    return Combinators.combine(
            Arbitraries.of(SpaceCase.Kind.class), dimensions, from(0, 4), from(-scale, scale))
        .as(SpaceCase::new);
  }

  /**
   * Returns operators between such spaces: of any rank, with norms from 10⁻¹⁰⁰ to 10¹⁰⁰, and
   * conditions of up to 10 to the given power, which may be as large as 14.
   */
  public static Arbitrary<OperatorCase> operators(int condition) {
    return operators(spaces(), condition, 100);
  }

  /**
   * Returns operators with sides of 584 to 1,001, where kernels and routes change. Each takes
   * seconds to check.
   */
  public static Arbitrary<OperatorCase> largeOperators(int condition) {
    return operators(
            Combinators.combine(
                    Arbitraries.of(SpaceCase.Kind.EUCLIDEAN, SpaceCase.Kind.WEIGHTED),
                    from(0, LARGE.length - 1))
                .as((kind, k) -> new SpaceCase(kind, LARGE[k], 2, 0)),
            condition,
            100)
        .withoutEdgeCases();
  }

  private static Arbitrary<OperatorCase> operators(
      Arbitrary<SpaceCase> spaces, int condition, int scale) {
    require(
        condition >= 0 && condition <= 14,
        "the condition must be from 0 to 14 decades, but is %d",
        condition);
    return Combinators.combine(
            spaces,
            spaces,
            from(0, 9).map(k -> k == 9 ? 1000 : Math.max(0, k - 5)),
            Arbitraries.of(OperatorCase.Spectrum.class),
            withEnds(0, condition),
            withEnds(-scale, scale),
            from(-9, 9).list().ofMaxSize(8))
        .as(OperatorCase::new);
  }

  /**
   * Returns small nonlinear problems, with and without a root, whose linear parts have conditions
   * of up to 100.
   */
  public static Arbitrary<ProblemCase> problems() {
    return Combinators.combine(
            operators(spaces(from(1, 9), 2).filter(s -> s.kind() != SpaceCase.Kind.SIGNAL), 2, 12),
            vectors(),
            from(0, 5),
            from(0, 1))
        .as(ProblemCase::new);
  }
}
