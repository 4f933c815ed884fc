package dev.riesz.benchmarks;

import dev.riesz.commons.RieszOptimizer;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** Whole solves of {@link TanhFit}. Each fails unless it ends within 10⁻⁹ of the least ‖F‖. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class DenseSolve extends Timed {
  @Param({"100000x20", "2000x500"})
  public String size;

  private TanhFit fit;
  private double least;

  @Setup
  public void setUp() {
    fit = TanhFit.of(size);
    least = fit.least();
  }

  private double solve(Solver solver) {
    return checked(solver.solve(fit.function(), new double[fit.n]).residualNorm(), least, 1e-9);
  }

  /** At the defaults, which give x several digits more than the peers' do. */
  @Benchmark
  public double riesz() {
    return solve(new LevenbergMarquardt());
  }

  /** The cost is then within 10⁻¹⁰, which is where the peers stop. */
  @Benchmark
  public double rieszEqualAccuracy() {
    return solve(new LevenbergMarquardt().withTolerance(1e-5));
  }

  @Benchmark
  @Fork(jvmArgsAppend = PURE_JAVA)
  public double rieszPureJava() {
    return riesz();
  }

  @Benchmark
  @Fork(jvmArgsAppend = {PURE_JAVA, VECTOR_API})
  public double rieszPureJavaVectorApi() {
    return riesz();
  }

  @Benchmark
  public double rieszOptimizer() {
    return checked(new RieszOptimizer().optimize(fit.commons()).getCost(), least, 1e-9);
  }

  @Benchmark
  @Warmup(iterations = 0)
  @Measurement(iterations = 1, time = 8)
  public double commonsMath() {
    return checked(
        new LevenbergMarquardtOptimizer().optimize(fit.commons()).getCost(), least, 1e-9);
  }

  @Benchmark
  @Warmup(iterations = 0)
  @Measurement(iterations = 1, time = 8)
  public double hipparchus() {
    return checked(
        new org.hipparchus.optim.nonlinear.vector.leastsquares.LevenbergMarquardtOptimizer()
            .optimize(fit.hipparchus())
            .getCost(),
        least,
        1e-9);
  }

  @Benchmark
  public double ddogleg() {
    return checked(Ddogleg.solve(fit), least, 1e-9);
  }
}
