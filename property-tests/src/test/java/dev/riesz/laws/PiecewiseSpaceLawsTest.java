package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.function.Mesh;
import dev.riesz.function.PiecewiseSpace;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.operator.Operators;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class PiecewiseSpaceLawsTest {
  private static PiecewiseSpace space(Random random, int order, double length) {
    Mesh mesh = Mesh.of(Cases.uneven(random, 2 + random.nextInt(12), length).nodes());
    int degree = order + random.nextInt(9);
    return order == 0
        ? PiecewiseSpace.l2(mesh, degree)
        : PiecewiseSpace.sobolev(mesh, degree, order, length * Math.pow(100, -random.nextDouble()));
  }

  @TestFactory
  Stream<DynamicTest> everyOrderIsAHilbertSpace() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (int order = 0; order <= 4; order++) {
            PiecewiseSpace space = space(random, order, scale);
            Cases.passes(space, Laws.check(space));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> theEmbeddingInL2HasItsAdjoint() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (int order = 1; order <= 4; order++) {
            PiecewiseSpace space = space(random, order, scale);
            var l2 = PiecewiseSpace.l2(space.mesh(), space.degree());
            Cases.passes(space, Laws.check(Operators.embedding(space, l2)));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> theSparseRouteSmoothsAsTheDenseOneDoes() {
    return Cases.atEveryScale(
        (random, scale) -> {
          for (int order = 0; order <= 4; order++) {
            PiecewiseSpace space = space(random, order, scale);
            var l2 = PiecewiseSpace.l2(space.mesh(), space.degree());
            var smoother = Pseudoinverse.of(Operators.embedding(space, l2)).damped(0.01);
            double[] data = Cases.gaussian(random, l2.dimension(), 1);
            double[] sparse = smoother.withRoute(Route.SPARSE).apply(data);
            double[] dense = smoother.withRoute(Route.DENSE).apply(data);
            assertThat(l2.norm(l2.subtract(sparse, dense)) / l2.norm(data))
                .as("%s", space)
                .isLessThan(1e-9);
          }
        });
  }
}
