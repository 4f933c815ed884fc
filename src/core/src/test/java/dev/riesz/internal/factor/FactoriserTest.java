package dev.riesz.internal.factor;

import static dev.riesz.internal.Vectors.EPS;
import static dev.riesz.internal.factor.Reference.assertSolves;
import static dev.riesz.internal.factor.Reference.noRows;
import static dev.riesz.internal.factor.Reference.treeOf;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import org.junit.jupiter.api.Test;

class FactoriserTest {
  private final Factoriser factoriser = new Factoriser();
  private final Sparse grid = Triplets.grid(10).definite();
  private final Sparse none = noRows(grid);

  @Test
  void aPlanServesItsPatternAndAnyPartOfIt() {
    FrontTree tree = requireNonNull(factoriser.plan(none, grid));
    assertThat(factoriser.plan(none, grid.times(2))).isSameAs(tree);
    Sparse part = new Triplets(grid.rows, Triplets.grid(10).entries().subList(0, 90)).definite();
    assertThat(factoriser.plan(none, part)).isSameAs(tree);
    assertSolves(requireNonNull(factoriser.cholesky(none, part)), part, 20 * EPS);
  }

  @Test
  void aPatternWithMoreEntriesGetsAPlanOfItsOwn() {
    FrontTree tree = factoriser.plan(none, grid);
    Sparse squared = SparseAlgebra.product(grid, grid);
    assertThat(factoriser.plan(none, squared)).isNotSameAs(tree);
    assertSolves(requireNonNull(factoriser.cholesky(none, squared)), squared, 20 * EPS);
  }

  @Test
  void aMatrixThatCostsTooMuchIsRefusedUntilTheLimitRises() {
    double work = treeOf(grid).work();
    factoriser.limitWork(work / 4);
    assertThat(factoriser.admits(grid)).isFalse();
    assertThat(factoriser.cholesky(none, grid)).isNull();
    assertThat(factoriser.square(grid)).isNull();
    factoriser.limitWork(2 * work);
    assertThat(factoriser.admits(grid)).isTrue();
    assertSolves(requireNonNull(factoriser.square(grid)), grid, 20 * EPS);
  }

  @Test
  void aMatrixThatIsSingularByItsPatternIsAdmittedButNotFactored() {
    Sparse oneColumn = Triplets.tree(40, i -> 0).matrix();
    assertThat(factoriser.admits(oneColumn)).isTrue();
    assertThat(factoriser.square(oneColumn)).isNull();
    assertThat(factoriser.paired(oneColumn)).isNull();
  }

  @Test
  void aPurelyImaginaryMatrixIsSolvedInItsRealForm() {
    Sparse imaginaryUnit =
        new Sparse(2, new int[] {0, 2, 4}, new int[] {0, 1, 0, 1}, new double[] {0, -1, 1, 0});
    Sparse a = SparseAlgebra.kronecker(grid, imaginaryUnit);
    assertSolves(requireNonNull(factoriser.paired(a)), a, 20 * EPS);
  }
}
