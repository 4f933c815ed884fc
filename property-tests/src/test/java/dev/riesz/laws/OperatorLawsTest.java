package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.commons.CommonsAdapters;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Differences;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealLinearOperator;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Every shipped linear operator obeys the laws of one, between every kind of space. */
class OperatorLawsTest {
  private static void check(String name, LinearOperator<?, ?> a) {
    Cases.passes(name + " from " + a.domain() + " to " + a.codomain(), Laws.check(a));
  }

  @TestFactory
  Stream<DynamicTest> onOneSpace() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (ArraySpace space : Cases.spaces(random, 9, scale)) {
            check("identity", Operators.identity(space));
            check("diagonal", Operators.diagonal(space, Cases.gaussian(random, 9, scale)));
            check("singular diagonal", Operators.diagonal(space, Vectors.unit(9, 3)));
            for (int length : new int[] {1, 4, 20}) {
              check(
                  "convolution",
                  Operators.convolution(
                      space, Cases.gaussian(random, length, scale), random.nextInt(length)));
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> betweenSpaces() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (ArraySpace from : Cases.spaces(random, 6, scale)) {
            for (ArraySpace to : Cases.spaces(random, 4, 1 / scale)) {
              Matrix m = Matrix.ofRows(Cases.rows(random, 4, 6, scale));
              check("zero", Operators.zero(from, to));
              check("dense", LinearOperator.ofMatrix(from, to, m));
              check(
                  "transposable",
                  LinearOperator.ofTranspose(from, to, m::times, m.transpose()::times));
              check(
                  "sparse",
                  Operators.sparse(
                      from,
                      to,
                      random.ints(9, 0, 4).toArray(),
                      random.ints(9, 0, 6).toArray(),
                      Cases.gaussian(random, 9, scale)));
            }
            Cases.spaces(random, 6, 1)
                .forEach(to -> check("embedding", Operators.embedding(from, to)));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> onGrids() {
    return Cases.atEveryScale(
        (random, length) -> {
          GridSpace other = Grid.gaussLegendre(0, length, 5).l2();
          for (Grid grid : Cases.grids(random, 8, length)) {
            for (GridSpace space : Cases.norms(grid)) {
              check("embedding", Operators.embedding(space, grid.l2()));
              if (grid.rule() != Grid.Rule.GAUSS_LEGENDRE) {
                check("second difference", Differences.on(grid).second(0).derivative(space.zero()));
              }
              check(
                  "Fredholm",
                  GridOperators.fredholm(space, other, (t, s) -> Math.exp((t - 2 * s) / length)));
              check("Volterra", GridOperators.volterra(space, grid.l2(), (t, s) -> t - 2 * s));
              check("difference", GridOperators.difference(space));
              check(
                  "sampling",
                  GridOperators.sampling(space, 0, length * random.nextDouble(), length / 2));
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> algebra() {
    return Cases.atEveryScale(
        (random, scale) -> {
          var x = Generators.gramSpace(random, 5, 100, scale);
          var y = Generators.weightedSpace(random, 7, 1e4, 1 / scale);
          var a = Generators.operator(random, x, y, 3, 1e3, scale);
          var b = LinearOperator.ofMatrix(x, y, Matrix.ofRows(Cases.rows(random, 7, 5, scale)));
          var c = Generators.operator(random, ComplexSpace.of(2), x, 4, 10, 1);
          check("sum", a.plus(b));
          check("multiple", a.times(-scale));
          check("zero multiple", a.times(0));
          check("composition", a.compose(c));
          check("adjoint", b.adjoint());
          check("second adjoint", b.adjoint().adjoint());
          check("normal operator", a.adjoint().compose(a));
          check("column", Operators.stack(a, Operators.identity(x)));
          check("row", Operators.sideBySide(b, a.compose(c)));
          check(
              "blocks",
              Operators.stack(
                  Operators.sideBySide(a, b),
                  Operators.sideBySide(Operators.zero(x, x), Operators.identity(x))));
          assertThat(Operators.norm(a) / scale).isCloseTo(1, within(1e-3));
        });
  }

  @TestFactory
  Stream<DynamicTest> commonsAdapters() {
    return Cases.atEveryScale(
        (random, scale) -> {
          RealMatrix m = MatrixUtils.createRealMatrix(Cases.rows(random, 3, 5, scale));
          check("matrix", CommonsAdapters.matrix(m));
          check(
              "operator",
              CommonsAdapters.operator(
                  new RealLinearOperator() {
                    @Override
                    public int getRowDimension() {
                      return 3;
                    }

                    @Override
                    public int getColumnDimension() {
                      return 5;
                    }

                    @Override
                    public RealVector operate(RealVector x) {
                      return m.operate(x);
                    }

                    @Override
                    public RealVector operateTranspose(RealVector y) {
                      return m.preMultiply(y);
                    }

                    @Override
                    public boolean isTransposable() {
                      return true;
                    }
                  }));
        });
  }
}
