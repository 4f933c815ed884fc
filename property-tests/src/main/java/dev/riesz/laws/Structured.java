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
  /**
   * Dimensions on both sides of those at which the library changes its method for the linear step.
   */
  private static final int[] EDGES = {16, 17, 32, 33, 100, 101, 200, 201};

  /** The same for the native kernels, and for the dense route of a pseudoinverse. */
  private static final int[] LARGE = {584, 585, 1000, 1001};

  /** Most spaces have a dimension from 1 to this, which is quick to check. */
  private static final int SMALL_DIMENSIONS = 8;

  /** Each small dimension is this many times as likely as each of the EDGES. */
  private static final int SMALL_WEIGHT = 12;

  private Structured() {}

  /** Uniform integers, both ends included, with the least as the only edge case. */
  private static Arbitrary<Integer> from(int least, int most) {
    return Arbitraries.integers()
        .between(least, most)
        .withDistribution(RandomDistribution.uniform())
        .edgeCases(edges -> edges.includeOnly(least));
  }

  /**
   * Uniform integers with both ends as edge cases, which jqwik combines with those of the other
   * parts.
   */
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
    int small = SMALL_DIMENSIONS * SMALL_WEIGHT;
    return spaces(
        from(0, small - 1 + EDGES.length)
            .map(k -> k < small ? 1 + k / SMALL_WEIGHT : EDGES[k - small]),
        12);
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
            // The rank is full 6 times in 10, short by 1, 2 or 3 once each, and 0 once.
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
