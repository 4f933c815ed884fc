package dev.riesz.linear;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.fixtures.Equations;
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
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparseRouteTest {
  private static HilbertSpace<double[]> space(Random random, int n) {
    Grid grid =
        Grid.ofNodes(Vectors.tabulate(n + 2, i -> i + 0.4 * random.nextDouble())).interior();
    return switch (random.nextInt(6)) {
      case 0 -> grid.l2();
      case 1 -> grid.h1();
      case 2 -> grid.hMinus1();
      case 3 -> WeightedSpace.of(random.doubles(n, 0.1, 10).toArray());
      default -> EuclideanSpace.of(n);
    };
  }

  private static LinearOperator<double[], double[]> pattern(
      Random random, HilbertSpace<double[]> in, HilbertSpace<double[]> out) {
    int m = out.zero().length,
        n = in.zero().length,
        count = (1 + random.nextInt(4)) * Math.max(m, n);
    boolean full = random.nextInt(4) == 0;
    return Operators.sparse(
        in,
        out,
        IntStream.range(0, count).map(k -> full && k < n ? 0 : random.nextInt(m)).toArray(),
        IntStream.range(0, count).map(k -> k % n).toArray(),
        Vectors.tabulate(count, k -> random.nextInt(1, 4) * (random.nextBoolean() ? 1 : -1)));
  }

  @Test
  void itAgreesWithTheDenseRouteOnAllPatternsRanksAndInnerProducts() {
    for (int seed = 0; seed < Integer.getInteger("riesz.draws", 300); seed++) {
      Random random = new Random(seed);
      int m = 1 + random.nextInt(seed % 10 == 0 ? 150 : 30),
          n = seed % 3 == 0 ? m : 1 + random.nextInt(seed % 10 == 0 ? 150 : 30);
      HilbertSpace<double[]> in = space(random, n),
          out = space(random, m),
          between = EuclideanSpace.of(1 + Math.min(m, n) / 2);
      var a =
          seed % 4 == 0
              ? pattern(random, between, out).compose(pattern(random, in, between))
              : pattern(random, in, out);
      double[] sigma = SingularSystem.of(a).values();
      if (sigma.length == 0) {
        continue;
      }
      double condition = sigma[0] / sigma[sigma.length - 1];
      double[] b = Equations.gaussian(random, m, 1), c = Equations.gaussian(random, n, 1);
      var sparse = Pseudoinverse.of(a).withRoute(Route.SPARSE);
      var dense = Pseudoinverse.of(a).withRoute(Route.DENSE);
      for (double damping : new double[] {0, 0.3}) {
        double allowed =
            1000
                * EPS
                * (condition * condition + (damping == 0 ? 0 : sigma[0] * sigma[0] / damping))
                / sigma[0];
        assertThat(
                in.norm(
                    in.subtract(sparse.damped(damping).apply(b), dense.damped(damping).apply(b))))
            .as("seed %d", seed)
            .isLessThanOrEqualTo(allowed * out.norm(b));
        assertThat(
                out.norm(
                    out.subtract(
                        sparse.damped(damping).applyAdjoint(c),
                        dense.damped(damping).applyAdjoint(c))))
            .as("adjoint, seed %d", seed)
            .isLessThanOrEqualTo(allowed * in.norm(c));
      }
      assertThat(sparse.rank()).as("seed %d", seed).isEqualTo(sigma.length);
    }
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
