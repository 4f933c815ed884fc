package dev.riesz.linear;

import static dev.riesz.fixtures.Numbers.array;
import static dev.riesz.fixtures.Numbers.integers;
import static dev.riesz.fixtures.Numbers.list;
import static dev.riesz.fixtures.Numbers.normal;
import static dev.riesz.fixtures.Numbers.onceIn;
import static dev.riesz.fixtures.Numbers.uniform;
import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.fixtures.Sized;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Differences;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.TensorGrid;
import dev.riesz.space.WeightedSpace;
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

class SparseRouteTest {
  enum Norm {
    EUCLIDEAN,
    WEIGHTED,
    L2,
    H1,
    H_MINUS_1
  }

  /** A space. Its numbers are the weights, or else the nodes of its grid with both ends. */
  record Space(Norm norm, int dimension, List<Double> numbers) {
    HilbertSpace<double[]> build() {
      return switch (norm) {
        case EUCLIDEAN -> EuclideanSpace.of(dimension);
        case WEIGHTED -> WeightedSpace.of(array(numbers));
        case L2 -> grid().l2();
        case H1 -> grid().h1();
        case H_MINUS_1 -> grid().hMinus1();
      };
    }

    private Grid grid() {
      return Grid.ofNodes(array(numbers)).interior();
    }
  }

  /** A sparse matrix of n columns, whose k-th entry is in column k mod n. Repeated entries add. */
  record Pattern(List<Integer> rows, List<Integer> values) {
    LinearOperator<double[], double[]> between(
        HilbertSpace<double[]> in, HilbertSpace<double[]> out) {
      int n = in.zero().length;
      return Operators.sparse(
          in,
          out,
          rows.stream().mapToInt(Integer::intValue).toArray(),
          IntStream.range(0, rows.size()).map(k -> k % n).toArray(),
          array(values));
    }
  }

  /** An operator of one factor or two, with right sides b for it and c for its adjoint. */
  record Case(Space in, Space out, List<Pattern> factors, List<Double> b, List<Double> c) {
    LinearOperator<double[], double[]> operator() {
      if (factors.size() == 1) {
        return factors.get(0).between(in.build(), out.build());
      }
      var middle = EuclideanSpace.of(innerDimension(out.dimension(), in.dimension()));
      return factors
          .get(0)
          .between(middle, out.build())
          .compose(factors.get(1).between(in.build(), middle));
    }
  }

  /** The dimension between two factors, so small that their product is short of rank. */
  private static int innerDimension(int m, int n) {
    return 1 + Math.min(m, n) / 2;
  }

  private static Arbitrary<Space> spaces(int n) {
    Arbitrary<List<Double>> nodes =
        uniform(0, 0.4)
            .list()
            .ofSize(n + 2)
            .map(shifts -> list(Vectors.tabulate(n + 2, i -> i + shifts.get(i))));
    return Arbitraries.of(
            Norm.EUCLIDEAN, Norm.EUCLIDEAN, Norm.WEIGHTED, Norm.L2, Norm.H1, Norm.H_MINUS_1)
        .flatMap(
            norm -> {
              Arbitrary<List<Double>> numbers =
                  switch (norm) {
                    case EUCLIDEAN -> Arbitraries.just(List.of());
                    case WEIGHTED -> uniform(0.1, 10).list().ofSize(n);
                    case L2, H1, H_MINUS_1 -> nodes;
                  };
              return numbers.map(drawn -> new Space(norm, n, drawn));
            });
  }

  /** Matrices of m rows and n columns. One in four has a full first row. */
  private static Arbitrary<Pattern> patterns(int m, int n) {
    return integers(1, 4)
        .map(density -> density * Math.max(m, n))
        .flatMap(
            count ->
                Combinators.combine(
                        integers(0, m - 1).list().ofSize(count),
                        Arbitraries.of(1, -1, 2, -2, 3, -3).list().ofSize(count),
                        onceIn(4))
                    .as(
                        (rows, values, full) ->
                            new Pattern(
                                IntStream.range(0, count)
                                    .mapToObj(k -> full && k < n ? 0 : rows.get(k))
                                    .toList(),
                                values)));
  }

  private static Arbitrary<Case> casesOfShape(int m, int n) {
    int inner = innerDimension(m, n);
    Arbitrary<List<Pattern>> factors =
        onceIn(4)
            .flatMap(
                product ->
                    product
                        ? Combinators.combine(patterns(m, inner), patterns(inner, n)).as(List::of)
                        : patterns(m, n).map(List::of));
    return Combinators.combine(
            spaces(n), spaces(m), factors, normal(1).list().ofSize(m), normal(1).list().ofSize(n))
        .as(Case::new);
  }

  record Shape(int m, int n) {}

  /** One case in ten may be large, and one in three is square. */
  @Provide
  Arbitrary<Case> cases() {
    Arbitrary<Shape> shapes =
        onceIn(10)
            .map(large -> integers(1, large ? 150 : 30))
            .flatMap(
                sides ->
                    Combinators.combine(sides, sides, onceIn(3))
                        .as((m, n, square) -> new Shape(m, square ? m : n)));
    return Sized.of(shapes, shape -> casesOfShape(shape.m(), shape.n()));
  }

  /** A constant has no slope, so u + (u − u″) = 1 with free ends gives u = ½. */
  @Test
  void heavyDampingInH1ReachesRoundingLevelOnAFineGrid() {
    Grid grid = Grid.trapezoid(0, 1, 5000);
    var smoother = Pseudoinverse.of(Operators.embedding(grid.h1(), grid.l2())).damped(1);
    assertThat(smoother.withRoute(Route.SPARSE).apply(grid.sample(x -> 1)))
        .containsExactly(grid.sample(x -> 0.5), within(1e-13));
  }

  @Property(tries = 300)
  void itAgreesWithTheDenseRouteOnAllPatternsRanksAndInnerProducts(@ForAll("cases") Case given) {
    var a = given.operator();
    HilbertSpace<double[]> in = a.domain(), out = a.codomain();
    double[] sigma = SingularSystem.of(a).values();
    Assume.that(sigma.length > 0); // the entries may all cancel
    double condition = sigma[0] / sigma[sigma.length - 1];
    double[] b = array(given.b()), c = array(given.c());
    var sparse = Pseudoinverse.of(a).withRoute(Route.SPARSE);
    var dense = Pseudoinverse.of(a).withRoute(Route.DENSE);
    for (double damping : new double[] {0, 0.3}) {
      double allowed =
          1000
              * EPS
              * (condition * condition + (damping == 0 ? 0 : sigma[0] * sigma[0] / damping))
              / sigma[0];
      assertThat(
              in.norm(in.subtract(sparse.damped(damping).apply(b), dense.damped(damping).apply(b))))
          .isLessThanOrEqualTo(allowed * out.norm(b));
      assertThat(
              out.norm(
                  out.subtract(
                      sparse.damped(damping).applyAdjoint(c),
                      dense.damped(damping).applyAdjoint(c))))
          .as("adjoint")
          .isLessThanOrEqualTo(allowed * in.norm(c));
    }
    assertThat(sparse.rank()).isEqualTo(sigma.length);
  }

  @Test
  void aSaddlePointSystemIsFactored() {
    Grid side = Grid.trapezoid(0, 1, 62).interior();
    TensorGrid grid = new TensorGrid(side, side);
    var l2 = grid.l2();
    var laplacian = Differences.on(grid).laplacian().derivative(l2.zero());
    var a =
        Operators.stack(
            Operators.sideBySide(Operators.identity(l2), laplacian),
            Operators.sideBySide(laplacian, Operators.zero(l2, l2)));
    var x = new Pair<>(grid.sample((s, t) -> s * t), grid.sample((s, t) -> s - t));
    var inverse = Pseudoinverse.of(a);
    assertThat(a.domain().norm(a.domain().subtract(inverse.apply(a.apply(x)), x)))
        .isLessThan(1e-11);
    assertThat(inverse.rank()).isEqualTo(7200);
  }
}
