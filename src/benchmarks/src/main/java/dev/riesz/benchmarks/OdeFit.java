package dev.riesz.benchmarks;

import dev.riesz.reference.PredatorPrey;
import dev.riesz.solve.LevenbergMarquardt;
import org.openjdk.jmh.annotations.Benchmark;

/** Lotka and Volterra's model, fitted to simulated counts at a tolerance of 10⁻¹⁰. */
public class OdeFit extends Timed {
  private final double[] data = PredatorPrey.data();
  private final double least = least();

  static double least() {
    return new LevenbergMarquardt()
        .solve(PredatorPrey.model().minus(PredatorPrey.data()), PredatorPrey.start())
        .orThrow()
        .residualNorm();
  }

  @Benchmark
  public double riesz() {
    return checked(
        new LevenbergMarquardt()
            .solve(PredatorPrey.model().minus(data), PredatorPrey.start())
            .residualNorm(),
        least,
        1e-9);
  }
}
