package dev.riesz.benchmarks;

import dev.riesz.commons.RieszOptimizer;
import dev.riesz.nist.Nist;
import dev.riesz.solve.LevenbergMarquardt;
import java.io.IOException;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** NIST's 54 small runs, with the same model code for both. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class NistRuns extends Timed {
  private List<Nist> problems;

  @Setup
  public void setUp() throws IOException {
    problems = Nist.all(System.getProperty("riesz.data"));
  }

  private double all(BiFunction<Nist, double[], double[]> solve) {
    double digits = 0;
    for (Nist p : problems) {
      for (double[] start : p.starts) {
        digits += checked(Math.min(4, Nist.digits(solve.apply(p, start), p.certified)), 4, 0);
      }
    }
    return digits;
  }

  @Benchmark
  public double riesz() {
    return all((p, start) -> new LevenbergMarquardt().solve(p.function(), start).point());
  }

  @Benchmark
  public double rieszOptimizer() {
    return all((p, start) -> new RieszOptimizer().optimize(p.commons(start)).getPoint().toArray());
  }

  @Benchmark
  public double commonsMath() {
    var optimizer =
        new LevenbergMarquardtOptimizer()
            .withCostRelativeTolerance(1e-15)
            .withParameterRelativeTolerance(1e-15)
            .withOrthoTolerance(1e-15);
    return all((p, start) -> optimizer.optimize(p.commons(start)).getPoint().toArray());
  }
}
