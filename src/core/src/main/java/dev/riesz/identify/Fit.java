package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Simulation;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** A model fitted to a recording, with how far to trust it. */
public final class Fit {
  /** An input that swings by less than this share of its size hardly moves. */
  private static final double HARDLY = 0.2;

  final Shape shape;
  final Candidate found;
  final int samples;
  private final OutputError error;
  private final ProcessModel model;
  private final Solution<double[]> solution;
  private final double spread;

  /**
   * How many samples of the residual are worth one independent sample, and the correlation of
   * neighbours.
   */
  private final double redundancy;

  private final double correlation;
  private final Lazy<List<Estimate>> estimates = new Lazy<>(this::estimate);

  Fit(OutputError error, Solution<double[]> solution) {
    this.error = error;
    this.shape = error.shape;
    this.found = error.decode(solution.point(), solution.residualNorm());
    this.model = new ProcessModel(error.dynamics(found), found.delay(), found.offset());
    this.solution = solution;
    this.samples = error.data.size();
    this.spread = error.data.spread();
    double[] r = Vectors.times(1 / solution.residualNorm(), error.apply(solution.point()));
    this.correlation =
        isExact() ? 0 : IntStream.range(1, r.length).mapToDouble(k -> r[k] * r[k - 1]).sum();
    this.redundancy = isExact() ? 1 : redundancy(r, correlation);
  }

  private List<Estimate> estimate() {
    Uncertainty uncertainty =
        Uncertainty.of(error.problem(solution.point(), false), solution.point());
    double[][] covariance = uncertainty.covariance();
    List<Estimate> list =
        new ArrayList<>(
            Estimate.describe(
                found.lags(),
                error.numerator(found),
                error.period,
                gradient -> Estimate.deltaMethod(covariance, gradient)));
    list.add(
        new Estimate(
            "delay",
            found.delay(),
            error.findsDelay()
                ? uncertainty.standardErrors()[error.delayIndex()] * error.data.interval()
                : 0));
    list.add(
        new Estimate("offset", found.offset(), uncertainty.standardErrors()[error.offsetIndex()]));
    return List.copyOf(list);
  }

  /**
   * By the lag-one correlation, or by the means of √n blocks, which also see a slow drift in noise.
   */
  private static double redundancy(double[] r, double next) {
    int block = (int) Math.sqrt(r.length);

    double sums =
        IntStream.range(0, r.length / block)
            .mapToDouble(b -> Math.pow(Arrays.stream(r, b * block, (b + 1) * block).sum(), 2))
            .sum();
    return Math.max(1, Math.min(r.length / 10.0, Math.max(sums, (1 + next) / (1 - next))));
  }

  private boolean isExact() {
    return solution.residualNorm() <= 1e-7 * spread;
  }

  boolean leavesOnlyNoise() {
    return redundancy < 1 + 4 / Math.pow(samples, 0.25);
  }

  /** The part of the residual that is not noise, as a share of the output's spread. */
  double misfit() {
    return leavesOnlyNoise()
        ? 0
        : Math.sqrt(Math.max(correlation, redundancy / Math.sqrt(samples) / 2))
            * solution.residualNorm()
            / spread;
  }

  /**
   * Whether this fit has a dearer structure than another, and gains enough to justify it. While its
   * own residual is correlated, the statistics are unsure, and a new kind of part must gain a
   * quarter, or three quarters over a plain model that fits well.
   */
  boolean outweighs(Fit simpler) {
    double more = shape.price() - simpler.shape.price(), independent = samples / redundancy;
    boolean sameKind = shape.equals(simpler.shape.with(shape.poles(), simpler.shape.zeros()));
    return more > 0
        && (solution.converged() || rms() < 0.8 * simpler.rms() || (!sameKind && leavesOnlyNoise()))
        && !simpler.isExact()
        && 2 * independent * Math.log(simpler.rms() / rms()) > more * Math.log(independent)
        && (sameKind
            || shape.isPlain()
            || redundancy <= 2.5
            || rms()
                < (simpler.shape.isPlain() && simpler.fitPercent() > 95 ? 0.25 : 0.75)
                    * simpler.rms());
  }

  /**
   * Whether this fit's step stands in for another's state. Where the input hardly moves, a free
   * state explains all of the output, and the gain then means nothing.
   */
  boolean displaces(Fit other) {
    return shape.start() == Shape.Start.STEPPED
        && other.shape.start() == Shape.Start.MOVING
        && error.data.swing() < HARDLY
        && (rms() < 2 * other.rms() || fitPercent() > 90);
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
    return estimates.get();
  }

  /**
   * Returns the input before the first sample: the recording's, or 0 where the search has found a
   * step.
   */
  public double inputBefore() {
    return error.data.before;
  }

  /** Returns whether the state at the first sample was estimated. */
  public boolean hasInitialState() {
    return shape.start() == Shape.Start.MOVING;
  }

  /**
   * Returns the numerator, over the model's denominator, of the transform of the free response that
   * the initial state adds from the first sample on. It is zero at rest.
   */
  public double[] initialResponse() {
    return ProcessModel.initialResponse(found.lags(), error.state(found), shape.integrates());
  }

  /**
   * Returns the model's output at the samples to which it was fitted, with its initial state and
   * its input before them.
   */
  public double[] simulated() {
    return Vectors.combine(
        1, error.apply(solution.point()), 1, error.data.output, new double[samples]);
  }

  /** Returns the reasons, if any, to doubt the model or its standard errors. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    Recording data = error.data;
    List<Complex> poles = PolynomialZeros.of(found.lags().denominator());
    if (shape.start() == Shape.Start.STEPPED) {
      warnings.add(
          "the record was taken to begin just after a step of the input from 0"
              + (data.swing() < HARDLY
                  ? ". The input hardly moves after it, so a free initial state would fit too, and"
                      + " leave the gain without meaning"
                  : ""));
    }
    if (hasInitialState() && data.swing() < HARDLY && shareOfState() > 0.9) {
      warnings.add(
          "the input hardly moves, and the initial state explains nearly all of the output, so the"
              + " gain means little");
    }
    if (redundancy > 2.5) {
      warnings.add(
          format(
                  "the residuals are correlated, so the standard errors are optimistic, perhaps"
                      + " %.1f times over",
                  Math.sqrt(redundancy))
              + (redundancy > 10 && shape.zeros() == 0
                  ? ". If the response overshoots or starts the wrong way, try a zero"
                  : ""));
    }
    if (poles.stream().anyMatch(p -> p.abs() * data.interval() > 10)) {
      warnings.add(
          "the fastest pole is too fast for the sampling to show: fewer poles may fit as well");
    }
    poles.stream()
        .filter(
            p -> p.getImaginary() * data.interval() > Math.PI && p.getImaginary() > -p.getReal())
        .forEach(
            p ->
                warnings.add(
                    format(
                        "the resonance at %.4g lies above the Nyquist frequency of %.4g, in radians"
                            + " per unit of time, so the samples cannot tell it from a slower one",
                        p.getImaginary(), Math.PI / data.interval())));
    if (poles.stream().anyMatch(p -> p.abs() * data.duration() < 0.3)) {
      warnings.add(
          "the slowest pole is far slower than the recording is long, so the gain is an"
              + " extrapolation: the system may integrate or be unstable, which a stable pole can"
              + " only imitate");
    }
    if (fitPercent() < 20) {
      warnings.add(
          "the model explains little of the output: check which signal is the input, and its value"
              + " before the recording");
    }
    return List.copyOf(warnings);
  }

  private double shareOfState() {
    Simulation free = new Simulation(found.lags(), error.state(found), false);
    return Vectors.norm(error.data.step(free, free.output())[0]) / spread;
  }

  @Override
  public String toString() {
    return format(
        "%s, delay %.6g, offset %.6g: RMS %.6g, %s",
        model.dynamics(), model.delay(), model.offset(), rms(), solution.stopReason());
  }
}
