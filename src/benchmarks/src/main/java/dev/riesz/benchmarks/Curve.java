package dev.riesz.benchmarks;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.formula.Equations;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;

/**
 * A decay with a constant (3 parameters), with two peaks (8), or with a constant and three peaks
 * (12), and simulated noise of 0.05.
 */
final class Curve {
  /** The same three curves as text, whose unknowns first appear in the order of the parameters. */
  private static final Map<Integer, Equations> TEXT =
      Map.of(
          3, Equations.parse("y = a*exp(-b*t) + c"),
          8, Equations.parse("y = a*exp(-b*t)" + peak(1) + peak(2)),
          12, Equations.parse("y = a*exp(-b*t)" + peak(1) + peak(2) + peak(3) + " + c"));

  final double[] t;
  final double[] y;
  final double[] start;
  final Autodiff.Component residual;

  Curve(int parameters, int points, long seed) {
    double[] truth =
        switch (parameters) {
          case 3 -> new double[] {5, 0.4, 1};
          case 8 -> new double[] {5, 0.4, 3, 3, 0.5, 2, 6.5, 0.8};
          default -> new double[] {5, 0.9, 3, 3, 0.5, 2, 5.5, 0.4, 1.5, 8, 0.6, 1};
        };
    double[] time = Vectors.tabulate(points, i -> 10.0 * i / points), data = new double[points];
    residual =
        switch (parameters) {
          case 3 -> (p, i) -> decay(p, time[i]).plus(p[2]).minus(data[i]);
          case 8 ->
              (p, i) ->
                  decay(p, time[i])
                      .plus(peak(p, 2, time[i]))
                      .plus(peak(p, 5, time[i]))
                      .minus(data[i]);
          default ->
              (p, i) ->
                  decay(p, time[i])
                      .plus(peak(p, 2, time[i]))
                      .plus(peak(p, 5, time[i]))
                      .plus(peak(p, 8, time[i]))
                      .plus(p[11])
                      .minus(data[i]);
        };
    SplittableRandom random = new SplittableRandom(seed);
    Real[] exact = Arrays.stream(truth).mapToObj(Real::of).toArray(Real[]::new);
    Arrays.setAll(data, i -> residual.at(exact, i).value() + 0.05 * random.nextGaussian());
    t = time;
    y = data;
    start =
        Vectors.tabulate(
            parameters, j -> truth[j] * (j % 3 == 0 && j > 0 ? 1.03 : j % 2 == 0 ? 0.8 : 1.2));
  }

  static Curve of(String size) {
    String[] sides = size.split("x", 2);
    return new Curve(Integer.parseInt(sides[1]), Integer.parseInt(sides[0]), 1);
  }

  private static Real decay(Real[] p, double t) {
    return p[0].times(p[1].times(-t).exp());
  }

  private static Real peak(Real[] p, int j, double t) {
    return p[j].times(p[j + 1].minus(t).div(p[j + 2]).square().times(-0.5).exp());
  }

  private static String peak(int number) {
    return " + h#*exp(-0.5*((m# - t)/w#)^2)".replace("#", Integer.toString(number));
  }

  /** Binds the data anew at each call. The text is read and compiled only once. */
  FrechetDifferentiable<double[], double[]> text() {
    return Objects.requireNonNull(TEXT.get(start.length)).on(Map.of("t", t, "y", y));
  }

  FrechetDifferentiable<double[], double[]> function() {
    return Autodiff.of(EuclideanSpace.of(start.length), EuclideanSpace.of(t.length), residual);
  }

  /** The cost that all must reach: within 10⁻⁹ of the least. */
  double goal() {
    return Math.pow(new LevenbergMarquardt().solve(function(), start).orThrow().residualNorm(), 2)
        / 2
        * (1 + 1e-9);
  }
}
