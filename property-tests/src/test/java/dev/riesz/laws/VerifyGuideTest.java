package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Group;
import org.junit.jupiter.api.Test;

/** The snippets of docs/verify.md. */
class VerifyGuideTest {
  @Test
  void anOperator() {
    GridSpace space = Grid.trapezoid(0, 1, 101).l2();
    double[] w = space.weights();
    var integral =
        LinearOperator.of(
            space,
            EuclideanSpace.of(1),
            x -> new double[] {IntStream.range(0, 101).mapToDouble(i -> w[i] * x[i]).sum()},
            y -> Arrays.stream(w).map(weight -> weight * y[0]).toArray());
    Report report = Laws.check(integral);

    assertThat(report.failures()).hasSize(1);
    String guide = Repository.read(Repository.ROOT.resolve("docs/verify.md"));
    String figure = "\\d\\.\\d+e-\\d+";
    assertThat(guide.replaceAll(figure, "#"))
        .contains(report.withSeed(1).toString().replaceAll(figure, "#"));
  }

  @Test
  void aDerivative() {
    GridSpace space = Grid.gaussLegendre(0, 1, 20).l2();
    var cube = Operators.pointwise(space, u -> u * u * u, u -> 3 * u * u);
    Laws.check(cube, space.grid().sample(Math::cos)).orThrow();
  }

  @Test
  void aSpace() {
    record Point(double x, double y) {}
    class Plane implements HilbertSpace<Point> {
      @Override
      public Point zero() {
        return new Point(0, 0);
      }

      @Override
      public Point combine(double a, Point p, double b, Point q) {
        return new Point(a * p.x() + b * q.x(), a * p.y() + b * q.y());
      }

      @Override
      public double inner(Point p, Point q) {
        return p.x() * q.x() + 4 * p.y() * q.y();
      }
    }
    Laws.check(new Plane(), r -> new Point(r.nextGaussian(), r.nextGaussian())).orThrow();
  }

  @Test
  void generatedInputs() {
    Random random = Generators.random();
    var from = Generators.gramSpace(random, 5, 100, 1); // dimension, condition, scale
    var to = Generators.weightedSpace(random, 8, 1e4, 1e-12);
    var a = Generators.operator(random, from, to, 3, 1e3, 1); // rank, condition, norm
    Laws.checkPseudoinverse(a, Pseudoinverse.of(a)).orThrow();
  }

  @Group
  @SuppressWarnings("ClassCanBeStatic") // jqwik runs only inner classes as groups
  class SlopeTest implements OperatorContract<double[], double[]> {
    @Override
    public LinearOperator<double[], double[]> operator() {
      return GridOperators.difference(Grid.ofNodes(0, 0.1, 0.5, 1).h1());
    }
  }
}
