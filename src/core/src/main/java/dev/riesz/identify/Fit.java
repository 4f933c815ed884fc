package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** A model fitted to a recording, with how far to trust it. */
public final class Fit {
  private final ProcessModel model;
  private final Solution<double[]> solution;
  private final int samples;
  private final double spread;

  /** How many samples of the residual are worth one independent sample. */
  private final double redundancy;

  private final List<Estimate> estimates;
  private final List<String> warnings = new ArrayList<>();

  Fit(OutputError error, Solution<double[]> solution) {
    double[] x = solution.point();
    Candidate found = error.decode(x, 0);
    this.model =
        new ProcessModel(
            TransferFunction.of(found.lags().polynomial(found.c()), found.lags().denominator())
                .monic(),
            found.delay(),
            found.offset());
    this.solution = solution;
    this.samples = error.data.size();
    this.spread = error.data.spread();
    this.redundancy = isExact() ? 1 : redundancy(error.apply(x));

    Uncertainty uncertainty = Uncertainty.of(error.problem(x, false), x);
    double[][] covariance = uncertainty.covariance();
    List<Estimate> list =
        new ArrayList<>(
            Estimate.describe(
                found.lags(), found.c(), gradient -> standardError(covariance, gradient)));
    list.add(
        new Estimate(
            "delay",
            found.delay(),
            error.findsDelay()
                ? uncertainty.standardErrors()[error.delayIndex()] * error.data.interval()
                : 0));
    list.add(
        new Estimate("offset", found.offset(), uncertainty.standardErrors()[error.offsetIndex()]));
    this.estimates = List.copyOf(list);

    List<Complex> poles = model.dynamics().poles();
    if (redundancy > 2.5) {
      warnings.add(
          format(
                  "the residuals are correlated, so the standard errors are optimistic, perhaps"
                      + " %.1f times over",
                  Math.sqrt(redundancy))
              + (redundancy > 10 && error.zeros == 0
                  ? ". If the response overshoots or starts the wrong way, try a zero"
                  : ""));
    }
    if (poles.get(poles.size() - 1).abs() * error.data.interval() > 10) {
      warnings.add(
          "the fastest pole is too fast for the sampling to show: fewer poles may fit as well");
    }
    if (poles.get(0).abs() * error.data.duration() < 0.3) {
      warnings.add(
          "the slowest pole is far slower than the recording is long, so the gain is an"
              + " extrapolation: the system may integrate or be unstable, which these stable models"
              + " can only imitate");
    }
    if (fitPercent() < 20) {
      warnings.add(
          "the model explains little of the output: check which signal is the input, and its value"
              + " before the recording");
    }
  }

  /** The delta method. An unknown on a bound is held there. */
  private static double standardError(double[][] covariance, double[] gradient) {
    double variance = 0, largest = Vectors.maxAbs(gradient);
    for (int i = 0; i < gradient.length; i++) {
      if (Math.abs(gradient[i]) > 0.1 * largest && !Double.isFinite(covariance[i][i])) {
        return covariance[i][i];
      }
      for (int j = 0; j < gradient.length; j++) {
        variance +=
            Double.isFinite(covariance[i][j]) ? gradient[i] * covariance[i][j] * gradient[j] : 0;
      }
    }
    return Math.sqrt(Math.max(0, variance));
  }

  /**
   * By the lag-one correlation, or by the means of √n blocks, which also see a slow drift in noise.
   */
  private static double redundancy(double[] residual) {
    double[] r = Vectors.times(1 / Vectors.norm(residual), residual);
    int block = (int) Math.sqrt(r.length);
    double next = IntStream.range(1, r.length).mapToDouble(k -> r[k] * r[k - 1]).sum();
    double sums =
        IntStream.range(0, r.length / block)
            .mapToDouble(b -> Math.pow(Arrays.stream(r, b * block, (b + 1) * block).sum(), 2))
            .sum();
    return Math.max(1, Math.min(r.length / 10.0, Math.max(sums, (1 + next) / (1 - next))));
  }

  private boolean isExact() {
    return solution.residualNorm() <= 1e-7 * spread;
  }

  /** Whether this fit has more poles than another, and gains enough to justify them. */
  boolean outweighs(Fit simpler) {
    int more = model.dynamics().order() - simpler.model.dynamics().order();
    double independent = samples / redundancy;
    return more > 0
        && solution.converged()
        && !simpler.isExact()
        && 2 * independent * Math.log(simpler.rms() / rms()) > more * Math.log(independent);
  }

  /** Returns the model, with a monic denominator. */
  public ProcessModel model() {
    return model;
  }

  /** Returns the solver's account of the final fit. Its point is in the search's own unknowns. */
  public Solution<double[]> solution() {
    return solution;
  }

  /** Returns the root mean square of the residual. */
  public double rms() {
    return solution.residualNorm() / Math.sqrt(samples);
  }

  /** Returns 100(1 − ‖y − ŷ‖/‖y − mean‖). */
  public double fitPercent() {
    return 100 * (1 - solution.residualNorm() / spread);
  }

  /**
   * Returns what {@link Estimate#describe} does, then the delay and the offset, with standard
   * errors.
   */
  public List<Estimate> estimates() {
    return estimates;
  }

  /** Returns the reasons, if any, to doubt the model or its standard errors. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  @Override
  public String toString() {
    return format(
        "%s, delay %.6g, offset %.6g: RMS %.6g, %s",
        model.dynamics(), model.delay(), model.offset(), rms(), solution.stopReason());
  }
}
