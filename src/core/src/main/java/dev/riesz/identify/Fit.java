package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.time.FittedModel;
import dev.riesz.identify.internal.time.ModelStructure;
import dev.riesz.identify.internal.time.OutputError;
import dev.riesz.identify.internal.time.TimeSeries;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Simulation;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Uncertainty;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/** A model fitted to a recording, with how far to trust it. */
public final class Fit {
  final FittedModel fitted;
  private final Candidate found;
  private final OutputError error;
  private final Solution<double[]> solution;
  private final ProcessModel model;
  private final Lazy<List<Estimate>> estimates = new Lazy<>(this::estimate);

  Fit(FittedModel fitted) {
    this.fitted = fitted;
    this.found = fitted.found;
    this.error = fitted.error;
    this.solution = fitted.solution;
    this.model = new ProcessModel(error.dynamics(found), found.delay(), found.offset());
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
    return fitted.rms();
  }

  /** Returns 100(1 − ‖y − ŷ‖/‖y − mean‖). */
  public double fitPercent() {
    return fitted.fitPercent();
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
    return fitted.structure.start() == ModelStructure.Start.MOVING;
  }

  /**
   * Returns the numerator, over the model's denominator, of the transform of the free response that
   * the initial state adds from the first sample on. It is zero at rest.
   */
  public double[] initialResponse() {
    return ProcessModel.initialResponse(
        found.lags(), error.state(found), fitted.structure.integrates());
  }

  /**
   * Returns the model's output at the samples to which it was fitted, with its initial state and
   * its input before them.
   */
  public double[] simulated() {
    return Vectors.combine(
        1, error.apply(solution.point()), 1, error.data.output, new double[fitted.samples]);
  }

  /** Returns the reasons, if any, to doubt the model or its standard errors. */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    TimeSeries data = error.data;
    List<Complex> poles = PolynomialZeros.of(found.lags().denominator());
    if (fitted.structure.start() == ModelStructure.Start.STEPPED) {
      warnings.add(
          "the record was taken to begin just after a step of the input from 0"
              + (data.relativeInputRange() < FittedModel.HARDLY
                  ? ". The input hardly moves after it, so a free initial state would fit too, and"
                      + " leave the gain without meaning"
                  : ""));
    }
    if (hasInitialState()
        && data.relativeInputRange() < FittedModel.HARDLY
        && shareOfState() > 0.9) {
      warnings.add(
          "the input hardly moves, and the initial state explains nearly all of the output, so the"
              + " gain means little");
    }
    if (fitted.redundancy > 2.5) {
      warnings.add(
          format(
                  "the residuals are correlated, so the standard errors are optimistic, perhaps"
                      + " %.1f times over",
                  Math.sqrt(fitted.redundancy))
              + (fitted.redundancy > 10 && fitted.structure.zeros() == 0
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
    return Vectors.norm(error.data.step(free, free.output())[0]) / fitted.spread;
  }

  @Override
  public String toString() {
    return format(
        "%s, delay %.6g, offset %.6g: RMS %.6g, %s",
        model.dynamics(), model.delay(), model.offset(), rms(), solution.stopReason());
  }
}
