package dev.riesz.benchmarks;

import dev.riesz.commons.RieszOptimizer;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.LevenbergMarquardt;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Whole solves of {@link TanhFit}. Each fails unless it ends at the least cost. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class DenseSolve {
  @Param({"100000x20", "2000x500"})
  public String size;

  private TanhFit fit;
  private double least;

  @Setup
  public void setUp() {
    String[] sides = size.split("x", 2);
    fit = new TanhFit(Integer.parseInt(sides[0]), Integer.parseInt(sides[1]));
    least =
        new GaussNewton()
            .withTolerance(0)
            .solve(fit.function(), new double[fit.n])
            .orThrow()
            .residualNorm();
  }

  private double atLeastCost(double norm) {
    if (!(Math.abs(norm / least - 1) < 1e-9)) {
      throw new IllegalStateException("the final residual norm is " + norm + ", not " + least);
    }
    return norm;
  }

  @Benchmark
  public double riesz() {
    return atLeastCost(
        new LevenbergMarquardt().solve(fit.function(), new double[fit.n]).residualNorm());
  }

  @Benchmark
  @Fork(jvmArgsAppend = "-Driesz.kernels=java")
  public double rieszPureJava() {
    return riesz();
  }

  @Benchmark
  public double rieszOptimizer() {
    return atLeastCost(new RieszOptimizer().optimize(fit.commons()).getCost());
  }

  @Benchmark
  public double commonsMath() {
    return atLeastCost(new LevenbergMarquardtOptimizer().optimize(fit.commons()).getCost());
  }
}
