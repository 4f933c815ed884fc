import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.operator.Differences;
import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;

public class Quickstart {
  public static void main(String[] args) {
    Solver solver = new LevenbergMarquardt();

    // A curve fit in R^n: y = a exp(-b t), on simulated data.
    double[] y = {5.02, 3.01, 1.86, 1.10, 0.69, 0.40};
    var curve =
        Autodiff.of(
            EuclideanSpace.of(2),
            EuclideanSpace.of(y.length),
            (p, t) -> p[0].times(p[1].times(-t).exp()));
    var fit = solver.solve(curve.minus(y), new double[] {1, 1});
    System.out.printf("Fit:   y = %.4f exp(-%.4f t)%n  %s%n", fit.point()[0], fit.point()[1], fit);

    // A differential equation on 100,000 nodes: u'' + exp(u) = 0, with u(0) = u(1) = 0.
    Grid grid = Grid.trapezoid(0, 1, 100_002).interior();
    var bratu = Differences.on(grid).second(0).plus(Autodiff.pointwise(grid.l2(), Real::exp));
    var u = solver.solve(bratu, grid.l2().zero());
    System.out.printf("Bratu: u(1/2) = %.9f%n  %s%n", u.point()[50_000], u);

    // A model reduction in L2(0, inf): four poles to two, with the same solver.
    var system = TransferFunction.of(new double[] {1, 4}, new double[] {1, 19, 113, 245, 150});
    var guess = TransferFunction.of(new double[] {0.01, 0.1}, new double[] {1, 3, 2});
    var error = ModelError.of(system, guess, Response.IMPULSE);
    var reduced = solver.solve(error, error.start());
    System.out.printf("Model: %s%n  %s%n", error.model(reduced.point()), reduced);
  }
}
