package dev.riesz.benchmarks;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.util.Pair;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Warmup;

/** Ten thousand fits of three parameters to 30 points, one after another. */
@Warmup(iterations = 6, time = 1) // a solver runs few times in a fit, so it is compiled late
public class SmallFits extends Timed {
  private final List<Curve> curves =
      IntStream.range(0, 10_000).mapToObj(seed -> new Curve(3, 30, seed)).toList();
  private final double least = sum(new LevenbergMarquardt(), Curve::function);

  private double sum(
      Solver solver, Function<Curve, FrechetDifferentiable<double[], double[]>> form) {
    return curves.stream()
        .mapToDouble(curve -> solver.solve(form.apply(curve), curve.start).orThrow().residualNorm())
        .sum();
  }

  /** The cost is then within 10⁻¹⁰, which is where Commons Math stops. */
  @Benchmark
  public double riesz() {
    return checked(sum(new LevenbergMarquardt().withTolerance(1e-5), Curve::function), least, 1e-9);
  }

  @Benchmark
  public double rieszToTheEnd() {
    return checked(sum(new LevenbergMarquardt(), Curve::function), least, 1e-9);
  }

  @Benchmark
  public double rieszTextToTheEnd() {
    return checked(sum(new LevenbergMarquardt(), Curve::text), least, 1e-9);
  }

  @Benchmark
  public double commonsMath() {
    return checked(curves.stream().mapToDouble(SmallFits::byCommonsMath).sum(), least, 1e-9);
  }

  private static double byCommonsMath(Curve curve) {
    return new LevenbergMarquardtOptimizer()
        .optimize(
            new LeastSquaresBuilder()
                .start(curve.start)
                .target(curve.y)
                .maxEvaluations(1000)
                .maxIterations(1000)
                .model(
                    p -> {
                      double[] values = new double[curve.t.length];
                      double[][] rows = new double[values.length][];
                      for (int i = 0; i < values.length; i++) {
                        double e = Math.exp(-p.getEntry(1) * curve.t[i]);
                        values[i] = p.getEntry(0) * e + p.getEntry(2);
                        rows[i] = new double[] {e, -p.getEntry(0) * curve.t[i] * e, 1};
                      }
                      return new Pair<>(
                          new ArrayRealVector(values, false),
                          new Array2DRowRealMatrix(rows, false));
                    })
                .build())
        .getCost();
  }
}
