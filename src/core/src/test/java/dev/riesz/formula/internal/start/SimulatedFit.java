package dev.riesz.formula.internal.start;

import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.LevenbergMarquardt;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** A curve of a common kind with drawn parameters, units, origin and size, and simulated noise. */
final class SimulatedFit {
  /**
   * Each model, whether its x may have any origin, and the range of each parameter for x from 0 to
   * 10. The powers of the units of x and y follow; @ marks a place in x.
   */
  static final List<String> MODELS =
      List.of(
          "a*exp(-b*x) + c | a 1 5 0 1, b 0.05 3 -1 0, c -5 5 0 1",
          "a*exp(b*x) + c | a -5 -1 0 1, b 0.05 0.6 -1 0, c -5 5 0 1",
          "a*exp(-x/s) + b*exp(-x/u) | a 1 5 0 1, s 0.1 0.5 1 0, b 1 5 0 1, u 2 9 1 0",
          "a*exp(-(x/s)^n) | a 1 5 0 1, s 1 6 1 0, n 0.3 4 0 0",
          "v*x^n/(k^n + x^n) | v 1 5 0 1, n 0.5 6 0 0, k 0.5 7 1 0",
          "v*x/(k + x + x^2/s) | v 1 5 0 1, k 0.2 2 1 0, s 1 9 1 0",
          "a*(x/s + 1)^n + c | a 1 5 0 1, s 0.3 3 1 0, n -3 -0.5 0 0, c 0 1 0 1",
          "a*exp(-E/(x + s)) | a 1 5 0 1, E 5 30 1 0, s 1 5 1 0",
          "k/(1 + (k/p - 1)*exp(-r*x)) | k 3 9 0 1, p 0.01 0.5 0 1, r 0.6 2 -1 0",
          "a*exp(-b*exp(-c*x)) | a 1 5 0 1, b 2 20 0 0, c 0.4 1.5 -1 0",
          "d*p/(p - q)*(exp(-q*x) - exp(-p*x)) | d 1 5 0 1, p 1 5 -1 0, q 0.1 0.5 -1 0",
          "a*sin(b*x) | a 1 5 0 1, b 3 14 -1 0",
          "a*exp(-x/s)*cos(w*x + p) + c | a 1 5 0 1, s 2 9 1 0, w 1 14 -1 0, p -3 3 0 0, c -9 9 0"
              + " 1",
          "a*sin(w*x^2) | a 1 5 0 1, w 0.2 0.8 -2 0",
          "a*sin(u*x + p)*(1 + d*cos(v*x)) | a 1 5 0 1, u 8 12 -1 0, p -3 3 0 0, d 0.3 0.8 0 0, v 1"
              + " 2 -1 0",
          "c + if(x < m, 0, a*(1 - exp(-(x - m)/s))) | c -9 9 0 1, m 1 6 @ 0, a 1 5 0 1, s 0.5 3 1"
              + " 0",
          "c + a*max(x - m, 0) + b*(x - m) | c -9 9 0 1, a 0.5 2 -1 1, m 2 8 @ 0, b -1 1 -1 1",
          "c + a/(1 + exp((m - x)/w)) | c -9 9 0 1, a -5 -1 0 1, m 2 8 @ 0, w 0.1 1.5 1 0",
          "c + a*erf((x - m)/w) | c -9 9 0 1, a 1 5 0 1, m 2 8 @ 0, w 0.2 2 1 0",
          "c + a/(1 + 10^((m - x)*h)) | c -9 9 0 1, a 1 5 0 1, m 2 8 @ 0, h 0.3 3 -1 0",
          "a*g^2/((x - m)^2 + g^2) + c | a -5 -1 0 1, g 0.1 1 1 0, m 1 9 @ 0, c -9 9 0 1",
          "a*(q*g + x - m)^2/(g^2 + (x - m)^2) | a 1 5 0 1, q -3 3 0 0, g 0.15 1 1 0, m 2 8 @ 0",
          "a*sqrt(1 + ((x - m)/w)^2) | a 1 5 0 1, m 2 8 @ 0, w 0.5 3 1 0",
          "a*tanh((x - m)/w) + b*tanh((x - n)/v) | a 1 5 0 1, m 1 4 @ 0, w 0.1 1 1 0, b -5 -1 0 1,"
              + " n 6 9 @ 0, v 0.1 1 1 0",
          "a*sin(2*pi*(x - m)/T) + b*sin(2*pi*(x - n)/U) + c | a 1 5 0 1, m 0 1 @ 0, T 0.5 0.9 1 0,"
              + " b 1 5 0 1, n 0 1 @ 0, U 1.1 4 1 0, c -9 9 0 1",
          "a*exp(-(x - k)^2/(2*u^2)) + b*exp(-(x - m)^2/(2*v^2)) + c*exp(-(x - n)^2/(2*w^2)) + d |"
              + " a 1 5 0 1, k 1 3.5 @ 0, u 0.15 0.7 1 0, b 1 5 0 1, m 4.5 6 @ 0, v 0.15 0.7 1 0, c"
              + " 1 5 0 1, n 7 9 @ 0, w 0.15 0.7 1 0, d 0 3 0 1",
          "a/(1 + ((x - j)/w)^2) + b/(1 + ((x - k)/w)^2) + c/(1 + ((x - m)/w)^2) + d/(1 + ((x -"
              + " n)/w)^2) | a 1 5 0 1, j 1 2 @ 0, w 0.1 0.4 1 0, b 1 5 0 1, k 3 4.5 @ 0, c 1 5 0"
              + " 1, m 5 7 @ 0, d 1 5 0 1, n 8 9 @ 0",
          "a*cos(u*x)*cos(v*x) | a 1 5 0 1, u 10 20 -1 0, v 1 3 -1 0",
          "a/sqrt(1 + q^2*(x/m - m/x)^2) | a 1 5 0 1, q 10 40 0 0, m 2 8 1 0");

  final Residuals residuals;
  final double[] truth;
  private final String description;

  SimulatedFit(String model, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    String formula = model.substring(0, model.indexOf('|'));
    double unitOfX = Math.pow(10, random.nextDouble(-9, 9));
    double unitOfY = Math.pow(10, random.nextDouble(-9, 9));
    double origin =
        model.contains("@") ? random.nextInt(-1, 2) * Math.pow(10, random.nextDouble(5)) : 0;
    int rows = (int) (150 * Math.pow(8, random.nextDouble()));
    boolean even = random.nextBoolean();
    double[] x =
        Vectors.tabulate(
            rows,
            i -> unitOfX * (origin + 10 * (even ? i + 0.5 : rows * random.nextDouble()) / rows));
    Residuals curve = Equations.parse(formula + "= y").on(Map.of("x", x, "y", new double[rows]));
    truth = new double[curve.unknowns().size()];
    for (String range : model.substring(model.indexOf('|') + 2).split(", ", -1)) {
      String[] words = range.split(" ", -1);
      double value = random.nextDouble(Double.parseDouble(words[1]), Double.parseDouble(words[2]));
      truth[curve.unknowns().indexOf(words[0])] =
          words[3].equals("@")
              ? unitOfX * (origin + value)
              : value
                  * Math.pow(unitOfX, Integer.parseInt(words[3]))
                  * Math.pow(unitOfY, Integer.parseInt(words[4]));
    }
    double noise = unitOfY * Math.pow(10, random.nextDouble(-4, -1.3));
    double[] y = Vectors.map(curve.apply(truth), v -> v + noise * random.nextGaussian());
    residuals = Equations.parse("y = " + formula).on(Map.of("x", x, "y", y));
    description = formula + "on " + rows + " rows, at " + residuals.byName(truth);
  }

  /** The norm of the residual at the minimum that lies next to the true parameters. */
  double leastNorm() {
    return new LevenbergMarquardt().solve(residuals, truth).residualNorm();
  }

  @Override
  public String toString() {
    return description;
  }
}
