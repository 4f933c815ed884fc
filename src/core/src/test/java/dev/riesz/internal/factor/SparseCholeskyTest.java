package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;
import static dev.riesz.internal.factor.Reference.UNLIMITED;
import static dev.riesz.internal.factor.Reference.assertLogDeterminant;
import static dev.riesz.internal.factor.Reference.assertSolves;
import static dev.riesz.internal.factor.Reference.backwardError;
import static dev.riesz.internal.factor.Reference.noRows;
import static dev.riesz.internal.factor.Reference.treeOf;
import static dev.riesz.internal.factor.Reference.vector;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class SparseCholeskyTest {
  /** Cholesky's method has no growth, so the backward error is a small multiple of ε. */
  private static final double TOLERANCE = 20 * EPS;

  @Provide
  Arbitrary<Triplets> matrices() {
    return Triplets.of(1, 50, 130);
  }

  /** Fronts of several panels, whose updates are shared among threads. */
  @Provide
  Arbitrary<Triplets> denseMatrices() {
    return Combinators.combine(
            Triplets.integers(165, 200),
            Triplets.values().filter(v -> v != 0).list().ofMinSize(1).ofMaxSize(50))
        .as(Triplets::complete);
  }

  private static SparseCholesky factor(Sparse a, Sparse s) {
    return requireNonNull(SparseCholesky.of(requireNonNull(FrontTree.of(a, s, UNLIMITED)), a, s));
  }

  @Property
  void aDefiniteMatrixIsSolvedAndHasItsDeterminant(@ForAll("matrices") Triplets generated) {
    Sparse s = generated.definite();
    SparseCholesky factor = factor(noRows(s), s);
    assertSolves(factor, s, TOLERANCE);
    assertLogDeterminant(factor, s);
  }

  @Property
  void theNormalEquationsAreFactoredFromTheRows(
      @ForAll("matrices") Triplets generated, @ForAll boolean inPairs) {
    Sparse m = generated.matrix(), s = Sparse.identity(m.rows);
    // Consecutive rows of one pattern are assembled together.
    Sparse pair = new Sparse(1, new int[] {0, 1, 2}, new int[2], new double[] {1, -0.3});
    Sparse a = inPairs ? SparseAlgebra.kronecker(m, pair) : m;
    Sparse normal = SparseAlgebra.sum(SparseAlgebra.product(a.transpose(), a), s);
    SparseCholesky factor = factor(a, s);
    assertSolves(factor, normal, TOLERANCE);
    assertLogDeterminant(factor, normal);
  }

  @Property
  void theFactorMultipliesBackToTheMatrix(@ForAll("matrices") Triplets generated) {
    Sparse s = generated.definite();
    SparseCholesky factor = factor(noRows(s), s);
    Sparse r = factor.toSparse();
    double[] b = vector(s.rows);
    Sparse difference = SparseAlgebra.sum(SparseAlgebra.product(r.transpose(), r), s.times(-1));
    assertThat(Vectors.maxAbs(difference.values)).isLessThan(TOLERANCE * Vectors.maxAbs(s.values));
    assertThat(backwardError(r, b, factor.times(b))).isLessThan(TOLERANCE);
    assertThat(backwardError(r, factor.divide(b), b)).isLessThan(TOLERANCE);
    assertThat(backwardError(r.transpose(), factor.divideTransposed(b), b)).isLessThan(TOLERANCE);
    double least = IntStream.range(0, s.rows).mapToDouble(i -> r.get(i, i)).min().orElseThrow();
    assertThat(factor.leastPivot()).isEqualTo(least * least);
  }

  @Property(tries = 3)
  void aLargeFrontIsFactoredInPanels(@ForAll("denseMatrices") Triplets generated) {
    Sparse s = generated.definite();
    assertSolves(factor(noRows(s), s), s, TOLERANCE);
  }

  @Test
  void subtreesAreFactoredInParallelWithRepeatableResults() {
    Sparse s = Triplets.grid(45).definite();
    assertThat(treeOf(s).tasks).isNotEmpty();
    SparseCholesky factor = factor(noRows(s), s);
    assertSolves(factor, s, TOLERANCE);
    assertThat(factor(noRows(s), s).solve(vector(s.rows))).isEqualTo(factor.solve(vector(s.rows)));
  }

  /** The diagonal is positive, but the minor of the first and last unknowns is negative. */
  @Property
  void anIndefiniteMatrixIsRefused(@ForAll("matrices") Triplets generated) {
    Sparse definite = SparseAlgebra.blocks(generated.definite(), Sparse.identity(1));
    int last = definite.rows - 1;
    Sparse corner =
        Sparse.of(
            last + 1, last + 1, sink -> sink.add(0, last, 1.01 * Math.sqrt(definite.get(0, 0))));
    Sparse s = SparseAlgebra.sum(definite, SparseAlgebra.sum(corner, corner.transpose()));
    assertThat(SparseCholesky.of(treeOf(s), noRows(s), s)).isNull();
  }

  @Test
  void aPivotThatIsZeroOrNotFiniteIsRefused() {
    for (double pivot : new double[] {0, Double.NaN, Double.POSITIVE_INFINITY}) {
      Sparse s = Sparse.diagonal(new double[] {1, pivot, 1});
      assertThat(SparseCholesky.of(treeOf(s), noRows(s), s)).isNull();
    }
  }
}
