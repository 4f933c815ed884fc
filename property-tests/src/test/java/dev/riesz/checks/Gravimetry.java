package dev.riesz.checks;

import static dev.riesz.checks.Equations.gaussian;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Random;

/** The shape of a buried interface from its pull at the surface, on simulated data. */
record Gravimetry(Grid grid, GridSpace space, FrechetDifferentiable<double[], double[]> map) {
  static Gravimetry of(int n, boolean smooth) {
    Grid grid = Grid.trapezoid(-1, 1, n + 2).interior();
    GridSpace space = smooth ? grid.h10() : grid.l2();
    return new Gravimetry(
        grid,
        space,
        Autodiff.urysohn(
            space,
            grid.l2(),
            (t, s, x) ->
                x.minus(2)
                    .square()
                    .plus((t - s) * (t - s))
                    .div((t - s) * (t - s) + 4)
                    .log()
                    .div(-4 * Math.PI)));
  }

  double[] truth() {
    return grid.sample(s -> Math.pow(1 - s * s, 2));
  }

  double error(Solution<double[]> solution) {
    return error(grid.l2(), solution, truth());
  }

  static double error(HilbertSpace<double[]> l2, Solution<double[]> solution, double[] truth) {
    return l2.norm(l2.subtract(solution.point(), truth)) / l2.norm(truth);
  }

  Problem<double[], double[]> exact() {
    return Problem.of(map.minus(map.apply(truth())), space.zero());
  }

  Problem<double[], double[]> noisy(double share, int seed) {
    return noisy(map, truth(), space.zero(), share, 1.5, seed);
  }

  /** With white noise whose norm is this share of the data's. */
  static Problem<double[], double[]> noisy(
      FrechetDifferentiable<double[], double[]> f,
      double[] truth,
      double[] start,
      double share,
      double tau,
      int seed) {
    double[] data = f.apply(truth), noise = gaussian(new Random(seed), data.length, 1);
    double size = share * f.codomain().norm(data);
    return Problem.of(
            f.minus(f.codomain().combine(1, data, size / f.codomain().norm(noise), noise)), start)
        .withNoiseLevel(size, tau);
  }
}
