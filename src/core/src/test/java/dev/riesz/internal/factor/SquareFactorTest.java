package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;
import static dev.riesz.internal.factor.Reference.assertLogDeterminant;
import static dev.riesz.internal.factor.Reference.assertSolves;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class SquareFactorTest {
  private static final double TOLERANCE = 1000 * EPS;

  @Provide
  Arbitrary<Triplets> matrices() {
    return Triplets.of(2, 40, 120);
  }

  @Provide
  Arbitrary<List<Integer>> swaps() {
    return Triplets.indices(40);
  }

  @Provide
  Arbitrary<List<Integer>> decades() {
    return Triplets.integers(-30, 30).list().ofMinSize(1).ofMaxSize(10);
  }

  private static double[] scales(int n, List<Integer> decades) {
    return Vectors.tabulate(n, i -> Math.pow(10, decades.get(i % decades.size())));
  }

  /** The inverse of A, from that of diag(rows)·A·diag(columns). */
  private static Inverse unscaled(Inverse scaled, double[] rows, double[] columns) {
    return new Inverse() {
      @Override
      public double[] solve(double[] b) {
        return Vectors.product(columns, scaled.solve(Vectors.product(rows, b)));
      }

      @Override
      public double[] solveTransposed(double[] b) {
        return Vectors.product(rows, scaled.solveTransposed(Vectors.product(columns, b)));
      }
    };
  }

  @Property
  void aShuffledMatrixIsSolvedAndHasItsDeterminant(
      @ForAll("matrices") Triplets generated, @ForAll("swaps") List<Integer> swaps) {
    Sparse a = generated.shuffled(swaps, 1e-12);
    Factoriser factoriser = new Factoriser();
    for (SquareFactor factor :
        List.of(
            requireNonNull(SquareFactor.of(factoriser, a, null)),
            requireNonNull(SquareFactor.inOrder(factoriser, a)))) {
      assertSolves(factor, a, TOLERANCE);
      assertLogDeterminant(factor, a);
      assertThat(factor.isRegular()).isTrue();
    }
  }

  @Property
  void theUnitsOfEquationsAndTheGivenUnitsOfUnknownsCostNoAccuracy(
      @ForAll("matrices") Triplets generated,
      @ForAll("swaps") List<Integer> swaps,
      @ForAll("decades") List<Integer> rowDecades,
      @ForAll("decades") List<Integer> columnDecades) {
    Sparse a = generated.shuffled(swaps, 0);
    double[] rows = scales(a.rows, rowDecades), columns = scales(a.rows, columnDecades);
    SquareFactor factor =
        requireNonNull(
            SquareFactor.of(
                new Factoriser(), a.scaled(rows, columns), Vectors.map(columns, c -> 1 / c)));
    assertSolves(unscaled(factor, rows, columns), a, TOLERANCE);
    assertThat(factor.isRegular()).isTrue();
  }

  @Property
  void aSymmetricMatrixIsSolvedWhetherDefiniteOrNot(@ForAll("matrices") Triplets generated) {
    Sparse s = generated.definite();
    // This one has a positive diagonal, so Cholesky's method is tried, and fails.
    Sparse indefinite =
        SparseAlgebra.kronecker(
            s,
            new Sparse(2, new int[] {0, 2, 4}, new int[] {0, 1, 0, 1}, new double[] {1, 3, 3, 1}));
    for (Sparse a : List.of(s, s.times(-1), indefinite)) {
      SquareFactor factor = requireNonNull(SquareFactor.of(new Factoriser(), a, null));
      assertSolves(factor, a, TOLERANCE);
      assertLogDeterminant(factor, a);
    }
  }

  @Property
  void aRowThatDependsOnTheOthersIsNoticed(
      @ForAll("matrices") Triplets generated, @ForAll("swaps") List<Integer> swaps) {
    Sparse others =
        SparseAlgebra.rows(
            generated.shuffled(swaps, 0), IntStream.range(1, generated.size()).toArray());
    Sparse weights =
        Sparse.of(
            1,
            others.rows,
            sink ->
                IntStream.range(0, Math.min(3, others.rows)).forEach(j -> sink.add(0, j, 0.3 + j)));
    Sparse a = SparseAlgebra.stack(SparseAlgebra.product(weights, others), others);
    SquareFactor factor = SquareFactor.of(new Factoriser(), a, null);
    assertThat(factor == null || !factor.isRegular()).isTrue();
  }

  /** A graph's Laplacian is semidefinite, and rounding may let Cholesky's method through. */
  @Test
  void aLaplacianIsSingularUntilItIsShifted() {
    for (int k = 2; k <= 12; k++) {
      Sparse shifted = Triplets.grid(k).definite(), identity = Sparse.identity(k * k);
      Sparse laplacian = SparseAlgebra.sum(shifted, identity.times(-1));
      assertThat(new Factoriser().regular(laplacian, null)).isNull();
      assertThat(
              new Factoriser().regular(SparseAlgebra.sum(laplacian, identity.times(1e-11)), null))
          .isNotNull();
    }
  }
}
