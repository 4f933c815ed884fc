import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.StepMethod;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A method of your own: write Broyden's step, and the library runs it and judges the result. */
public class OwnSolver {
  /** Broyden's second method: one derivative, then rank-one updates of its inverse H. */
  static class Broyden implements StepMethod {
    @Override
    public <X, Y> UnaryOperator<X> steps(FrechetDifferentiable<X, Y> f) {
      HilbertSpace<X> xs = f.domain();
      HilbertSpace<Y> ys = f.codomain();
      return new UnaryOperator<>() {
        Function<Y, X> inverse;
        Pair<X, Y> last;

        @Override
        public X apply(X x) {
          Y y = f.apply(x);
          if (last == null) {
            inverse = Pseudoinverse.of(f.derivative(x))::apply;
          } else { // the least change of H that maps the change in F to the change in x
            Function<Y, X> h = inverse;
            Y dy = ys.subtract(y, last.second());
            X miss = xs.subtract(xs.subtract(x, last.first()), h.apply(dy));
            inverse = v -> xs.combine(1, h.apply(v), ys.inner(dy, v) / ys.inner(dy, dy), miss);
          }
          last = new Pair<>(x, y);
          return xs.subtract(x, inverse.apply(y));
        }
      };
    }
  }

  record Point(double x, double y) {}

  /** The plane as a space of three methods. */
  record Plane() implements HilbertSpace<Point> {
    @Override
    public Point zero() {
      return new Point(0, 0);
    }

    @Override
    public Point combine(double a, Point p, double b, Point q) {
      return new Point(a * p.x + b * q.x, a * p.y + b * q.y);
    }

    @Override
    public double inner(Point p, Point q) {
      return p.x * q.x + p.y * q.y;
    }
  }

  public static void main(String[] args) {
    // Where the circle x^2 + y^2 = 4 meets the hyperbola xy = 1.
    var plane = new Plane();
    FrechetDifferentiable<Point, Point> f =
        FrechetDifferentiable.of(
            plane,
            plane,
            p -> new Point(p.x * p.x + p.y * p.y - 4, p.x * p.y - 1),
            p ->
                LinearOperator.of(
                    plane,
                    plane,
                    v -> new Point(2 * p.x * v.x + 2 * p.y * v.y, p.y * v.x + p.x * v.y),
                    w -> new Point(2 * p.x * w.x + p.y * w.y, 2 * p.y * w.x + p.x * w.y)));
    var solution = new Broyden().solver().withMaxIterations(50).solve(f, new Point(2, 1));
    System.out.println(solution.requireRoot().point() + "\n" + solution);
  }
}
