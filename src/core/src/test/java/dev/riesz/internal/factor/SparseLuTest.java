package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;
import static dev.riesz.internal.factor.Reference.assertLogDeterminant;
import static dev.riesz.internal.factor.Reference.assertSolves;
import static dev.riesz.internal.factor.Reference.treeOf;
import static dev.riesz.internal.factor.Reference.vector;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Triplets.Entry;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class SparseLuTest {
  /** Threshold pivoting allows multipliers up to 20, and so some growth of the entries. */
  private static final double TOLERANCE = 1000 * EPS;

  @Provide
  Arbitrary<Triplets> matrices() {
    return Triplets.of(1, 50, 150);
  }

  @Provide
  Arbitrary<List<Integer>> swaps() {
    return Triplets.indices(130);
  }

  /** Diagonal entries that are useless as pivots, or would cost many digits. */
  @Provide
  Arbitrary<Double> tiny() {
    return Arbitraries.of(0.0, 1e-5, 1e-9, 1e-14, 1e-30);
  }

  /** Fronts of several panels, whose updates are shared among threads. */
  @Provide
  Arbitrary<Triplets> denseMatrices() {
    return Combinators.combine(
            Triplets.integers(130, 200),
            Triplets.values().filter(v -> v != 0).list().ofMinSize(1).ofMaxSize(50))
        .as(Triplets::complete);
  }

  private static SparseLu factor(Sparse a) {
    return requireNonNull(SparseLu.of(treeOf(a), a), "a regular matrix was refused");
  }

  /** [H Bᵀ; B −δI], where H is positive definite and B has full row rank. */
  private static Sparse saddlePoint(Sparse h, Sparse b, double delta) {
    return SparseAlgebra.stack(
        SparseAlgebra.beside(h, b.transpose()),
        SparseAlgebra.beside(b, Sparse.identity(b.rows).times(-delta)));
  }

  @Property(tries = 80)
  void rowsInAnyOrderAreSolvedAndHaveTheirDeterminant(
      @ForAll("matrices") Triplets generated,
      @ForAll("swaps") List<Integer> swaps,
      @ForAll("tiny") double diagonal) {
    Sparse a = generated.shuffled(swaps, diagonal);
    SparseLu lu = factor(a);
    assertSolves(lu, a, TOLERANCE);
    assertLogDeterminant(lu, a);
  }

  /**
   * Backward stability does not depend on the condition, so any matrix that is accepted will do.
   */
  @Property
  void aMatrixWithoutDominantEntriesIsSolvedStably(@ForAll("matrices") Triplets generated) {
    Sparse a =
        SparseAlgebra.sum(
            generated.matrix(), Sparse.diagonal(Vectors.times(1e-3, vector(generated.size()))));
    SparseLu lu = SparseLu.of(treeOf(a), a);
    Assume.that(lu != null);
    assertSolves(requireNonNull(lu), a, TOLERANCE);
  }

  @Property
  void aSaddlePointIsSolved(
      @ForAll("matrices") Triplets generated,
      @ForAll("swaps") List<Integer> swaps,
      @ForAll("tiny") double delta) {
    int[] constraints = IntStream.range(0, (generated.size() + 1) / 2).toArray();
    Sparse a =
        saddlePoint(
            generated.definite(),
            SparseAlgebra.rows(generated.shuffled(swaps, 0), constraints),
            delta);
    SparseLu lu = factor(a);
    assertSolves(lu, a, TOLERANCE);
    assertLogDeterminant(lu, a);
  }

  /** The leaves of an arrow are fronts of one pivot, so one that is tiny must go to the parent. */
  @Property(tries = 20)
  void aTinyPivotIsDelayedUntilItsRowHasAPartner(
      @ForAll("swaps") List<Integer> swaps, @ForAll("tiny") double diagonal) {
    Triplets star = Triplets.tree(40, i -> 0);
    List<Entry> rest = new ArrayList<>();
    for (int i = 1; i < star.size(); i++) {
      rest.add(new Entry(0, i, 0.7));
      rest.add(new Entry(i, i, i == 1 ? diagonal : 0.9));
    }
    Sparse a = star.plus(rest).renumbered(swaps).matrix();
    SparseLu lu = factor(a);
    assertSolves(lu, a, TOLERANCE);
    assertThat(lu.leastPivot()).isGreaterThan(0.01);
  }

  @Property(tries = 4)
  void aLargeFrontIsFactoredInPanelsWithRowExchanges(
      @ForAll("denseMatrices") Triplets generated, @ForAll("swaps") List<Integer> swaps) {
    Sparse a = generated.shuffled(swaps, 0);
    assertSolves(factor(a), a, TOLERANCE);
  }

  @Test
  void subtreesWithDelayedPivotsAreFactoredInParallel() {
    Sparse h = Triplets.grid(45).definite();
    Sparse b =
        Sparse.of(
            400,
            h.rows,
            sink ->
                IntStream.range(0, 800)
                    .forEach(k -> sink.add(k / 2, 5 * (k / 2) + k % 2, k % 2 - 0.4)));
    Sparse a = saddlePoint(h, b, 1e-12);
    assertThat(treeOf(a).tasks).isNotEmpty();
    SparseLu lu = factor(a);
    assertSolves(lu, a, TOLERANCE);
    assertThat(factor(a).solve(vector(a.rows))).isEqualTo(lu.solve(vector(a.rows)));
  }

  /** Were the dense row to count in full, all 599 pivots would be delayed, and the LU given up. */
  @Test
  void aDenseRowDoesNotDelayThePivotsOfTheOthers() {
    int n = 600;
    Sparse border = Triplets.tree(n, i -> 0).matrix();
    Sparse a =
        SparseAlgebra.sum(
            Sparse.identity(n), SparseAlgebra.sum(border.times(0.3), border.transpose().times(70)));
    assertSolves(factor(a), a, TOLERANCE);
  }

  @Test
  void delaysThatWouldMakeTheFactorDenseEndTheFactorisation() {
    int n = 600;
    Sparse border = Triplets.tree(n, i -> 0).matrix();
    Sparse a =
        SparseAlgebra.sum(
            Sparse.identity(n).times(1e-12), SparseAlgebra.sum(border, border.transpose()));
    assertThat(SparseLu.of(treeOf(a), a)).isNull();
  }

  @Property
  void aZeroRowOrColumnIsRefused(
      @ForAll("matrices") Triplets generated, @ForAll("swaps") List<Integer> swaps) {
    Sparse regular = generated.shuffled(swaps, 0);
    double[] mask = Vectors.tabulate(regular.rows, i -> i == regular.rows / 2 ? 0 : 1);
    assertThat(SparseLu.of(treeOf(regular), regular.scaled(mask, null))).isNull();
    assertThat(SparseLu.of(treeOf(regular), regular.scaled(null, mask))).isNull();
  }
}
