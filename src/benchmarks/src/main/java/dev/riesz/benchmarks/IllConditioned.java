package dev.riesz.benchmarks;

import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/**
 * A {@link TanhFit} whose matrix has a condition of 10⁸ that no scaling cures, down to within 10⁻⁹
 * of the least cost.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class IllConditioned extends Timed {
  @Param({"100000x20", "2000x500"})
  public String size;

  private TanhFit fit;
  private double least;

  @Setup
  public void setUp() {
    fit = TanhFit.of(size).withCondition(1e8);
    least = fit.least();
  }

  @Benchmark
  public double riesz() {
    return checked(
        new LevenbergMarquardt()
            .solve(
                Problem.of(fit.function(), new double[fit.n])
                    .withListener((x, step) -> step.residualNorm() > least * (1 + 5e-10)))
            .residualNorm(),
        least,
        1e-9);
  }

  @Benchmark
  public double rieszToTheEnd() {
    return checked(
        new LevenbergMarquardt().solve(fit.function(), new double[fit.n]).orThrow().residualNorm(),
        least,
        1e-9);
  }
}
