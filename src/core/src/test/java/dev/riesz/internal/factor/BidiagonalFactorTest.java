package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;
import static dev.riesz.internal.factor.Reference.backwardError;
import static dev.riesz.internal.factor.Reference.distance;
import static dev.riesz.internal.factor.Reference.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class BidiagonalFactorTest {
  private static final double TOLERANCE = 10 * EPS;

  /** A mass, and the spring to the next one, by their decimal exponents. */
  record Link(int mass, int spring) {}

  @Provide
  Arbitrary<List<Link>> chains() {
    return Combinators.combine(Triplets.integers(-8, 8), Triplets.integers(-8, 8))
        .as(Link::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(20);
  }

  @Property
  void theFactorGivesTheTridiagonalMatrixEntryByEntry(@ForAll("chains") List<Link> chain) {
    int n = chain.size();
    double[] masses = Vectors.tabulate(n, i -> Math.pow(10, chain.get(i).mass()));
    double[] springs = Vectors.tabulate(n - 1, i -> Math.pow(10, chain.get(i).spring()));
    BidiagonalFactor factor = new BidiagonalFactor(masses, springs);
    Sparse r = factor.toSparse(), gram = SparseAlgebra.product(r.transpose(), r);
    assertThat(gram.size()).isEqualTo(3 * n - 2);
    gram.forEach(
        (i, j, value) -> {
          double expected =
              i == j
                  ? masses[i] + (i > 0 ? springs[i - 1] : 0) + (i < n - 1 ? springs[i] : 0)
                  : -springs[Math.min(i, j)];
          assertThat(value / expected).isCloseTo(1, within(TOLERANCE));
        });
    double[] b = vector(n);
    assertThat(backwardError(r, b, factor.times(b))).isLessThan(TOLERANCE);
    assertThat(backwardError(r, factor.divide(b), b)).isLessThan(TOLERANCE);
    assertThat(backwardError(r.transpose(), factor.divideTransposed(b), b)).isLessThan(TOLERANCE);
  }

  /** G times a vector of ones is the vector of masses, though the rounded G has lost them. */
  @Test
  void massesFarBelowTheRoundingOfTheSpringsStillCount() {
    double[] masses = Vectors.filled(50, 1e-30);
    BidiagonalFactor factor = new BidiagonalFactor(masses, Vectors.filled(49, 3));
    assertThat(distance(factor.divide(factor.divideTransposed(masses)), Vectors.filled(50, 1)))
        .isLessThan(1e-13);
  }
}
