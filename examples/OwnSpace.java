import dev.riesz.laws.Generators;
import dev.riesz.laws.Laws;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.BenIsrael;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Random;
import java.util.function.Function;

/** A space of your own: three methods over an immutable record, and the solvers run on it. */
public class OwnSpace {
  record Point(double east, double north) {}

  /** The plane, where a step north costs {@code climb} times as much as a step east. */
  record Hillside(double climb) implements HilbertSpace<Point> {
    @Override
    public Point zero() {
      return new Point(0, 0);
    }

    @Override
    public Point combine(double a, Point x, double b, Point y) {
      return new Point(a * x.east + b * y.east, a * x.north + b * y.north);
    }

    @Override
    public double inner(Point x, Point y) {
      return x.east * y.east + climb * climb * x.north * y.north;
    }
  }

  public static void main(String[] args) {
    var hill = new Hillside(3);
    Function<Random, Point> points = r -> new Point(r.nextGaussian(), r.nextGaussian());
    System.out.println(Laws.check(hill, points));

    // The road east + north = 10. The adjoint divides by the weights of the inner product.
    var line = EuclideanSpace.of(1);
    LinearOperator<Point, double[]> sum =
        LinearOperator.of(
            hill,
            line,
            p -> new double[] {p.east + p.north},
            y -> new Point(y[0], y[0] / (hill.climb * hill.climb)));
    System.out.println(Laws.check(sum, points, Generators.vectors(line)));

    var cheapest = new BenIsrael().solve(sum.minus(new double[] {10}), hill.zero());
    System.out.printf(
        "The cheapest way to the road: %.3f east, %.3f north%n",
        cheapest.point().east, cheapest.point().north);
  }
}
