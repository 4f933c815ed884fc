package dev.riesz.identify.internal.time;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.LagRange;
import dev.riesz.identify.internal.LinearFit;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The residual of the output-error method: a model's simulated output less the recorded one, at the
 * sample times. The model is written in the filters ξₖ of {@link Lags}.
 *
 * <p>The unknowns are, in order: the logarithms of the lags, as {@link LagRange} encodes them; the
 * numerator's weights cₖ; the weights of the initial state, if there is one; the offset, measured
 * from the mean output; and the delay in sample intervals, unless it is fixed.
 */
public final class OutputError implements FrechetDifferentiable<double[], double[]> {
  /**
   * The shortest lag, in sample intervals. At this bound a pole acts as if it were instantaneous.
   */
  private static final double SHORTEST_LAG = 1e-4;

  /** The longest lag, in lengths of the recording. At this bound a pole acts as an integrator. */
  private static final double LONGEST_LAG = 1e4;

  /** A fitted delay below this many sample intervals is rounding error, and is taken as 0. */
  private static final double NEGLIGIBLE_DELAY = 1e-12;

  public final TimeSeries data;
  final ModelStructure structure;

  /** The number of stable poles, which leaves out an integrator. */
  final int poles;

  final int zeros;
  final LagRange range;

  /**
   * The T of the integrator 1/(Ts), or 0 if there is none. It is the length of the recording, so
   * that the weights cₖ do not depend on the unit of time.
   */
  public final double period;

  /** The given delay, or NaN if the delay is an unknown. */
  private final double fixedDelay;

  OutputError(TimeSeries data, ModelStructure structure, double fixedDelay) {
    this(
        structure.start() == ModelStructure.Start.STEPPED ? data.withInputBefore(0) : data,
        new LagRange(SHORTEST_LAG * data.interval(), LONGEST_LAG * data.duration()),
        structure,
        fixedDelay);
  }

  private OutputError(
      TimeSeries data, LagRange range, ModelStructure structure, double fixedDelay) {
    this.data = data;
    this.range = range;
    this.structure = structure;
    this.poles = structure.lags();
    this.zeros = structure.zeros();
    this.period = structure.integrates() ? data.duration() : 0;
    this.fixedDelay = fixedDelay;
  }

  /**
   * Returns the error of the same models on a resampled series, with the same bounds on the lags.
   */
  OutputError on(TimeSeries view) {
    return new OutputError(view, range, structure, fixedDelay);
  }

  public boolean findsDelay() {
    return Double.isNaN(fixedDelay);
  }

  public int offsetIndex() {
    return poles + zeros + 1 + structure.states();
  }

  public int delayIndex() {
    return offsetIndex() + 1;
  }

  @Override
  public EuclideanSpace domain() {
    return EuclideanSpace.of(delayIndex() + (findsDelay() ? 1 : 0));
  }

  @Override
  public EuclideanSpace codomain() {
    return EuclideanSpace.of(data.size());
  }

  /** Returns the unknowns of a model. */
  double[] encode(Candidate model) {
    double[] rest = {
      model.offset() - data.mean, Math.min(model.delay(), data.duration()) / data.interval()
    };
    return Arrays.copyOf(
        Vectors.concat(Vectors.concat(range.encode(model.lags()), model.c()), rest),
        domain().dimension());
  }

  /** Returns the model at x, labelled with the given error. */
  Candidate decode(double[] x, double error) {
    return new Candidate(
        range.decode(x, poles),
        Arrays.copyOfRange(x, poles, offsetIndex()),
        findsDelay()
            ? (Math.abs(x[delayIndex()]) < NEGLIGIBLE_DELAY ? 0 : x[delayIndex()]) * data.interval()
            : fixedDelay,
        x[offsetIndex()] + data.mean,
        error);
  }

  /**
   * Returns the fit from a start, with the lags bounded by their range and the delay by 0.
   *
   * @param holdDelay whether to keep the delay at its starting value instead
   */
  public Problem<double[], double[]> problem(double[] start, boolean holdDelay) {
    double[] lower = Vectors.filled(start.length, Double.NEGATIVE_INFINITY);
    double[] upper = Vectors.filled(start.length, Double.POSITIVE_INFINITY);
    Arrays.fill(lower, 0, poles, 1);
    Arrays.fill(upper, 0, poles, range.top());
    if (findsDelay()) {
      int j = delayIndex();
      lower[j] = holdDelay ? start[j] : 0;
      upper[j] = holdDelay ? start[j] : Double.POSITIVE_INFINITY;
    }
    return Problem.of(this, start).withBounds(lower, upper);
  }

  /**
   * Returns the best model with these lags and this delay, after both are brought within their
   * bounds. The output is linear in the numerator, the initial state and the offset, so one linear
   * fit gives those. Unstable lags give an error of NaN.
   */
  Candidate complete(Lags wanted, double wantedDelay) {
    Lags lags = range.clamp(wanted);
    double delay = findsDelay() ? Math.max(0, wantedDelay) : fixedDelay;
    int count = offsetIndex() - poles;
    if (!lags.isStable()) {
      return new Candidate(lags, new double[count], delay, 0, Double.NaN);
    }
    Simulation simulation = new Simulation(lags, new double[zeros + 1], false, period);
    List<double[]> columns =
        new ArrayList<>(
            List.of(
                data.run(simulation, delay, filters(simulation, zeros).toArray(double[][]::new))));
    columns.addAll(freeResponses(lags));
    columns.add(Vectors.filled(data.size(), 1));
    columns.replaceAll(data::masked);
    LinearFit fit =
        LinearFit.of(columns, data.masked(Vectors.map(data.output, y -> y - data.mean)));
    return new Candidate(
        lags,
        Arrays.copyOf(fit.weights(), count),
        delay,
        fit.weights()[count] + data.mean,
        fit.error());
  }

  /**
   * Returns a basis of the responses to an initial state, which is empty if the model starts at
   * rest.
   */
  List<double[]> freeResponses(Lags lags) {
    return structure.states() == 0 ? List.of() : data.freeResponses(lags);
  }

  /** The cₖ of a model's numerator. */
  public double[] numerator(Candidate model) {
    return Arrays.copyOf(model.c(), zeros + 1);
  }

  /** The cₖ of the filter whose step response is a model's free response. */
  public double[] state(Candidate model) {
    return Vectors.concat(
        new double[1], Arrays.copyOfRange(model.c(), zeros + 1, model.c().length));
  }

  /**
   * Returns a model's transfer function, with any integrator but without the delay. Its denominator
   * is monic.
   */
  public TransferFunction dynamics(Candidate model) {
    double[] c = numerator(model), bottom = model.lags().denominator();
    if (period == 0) {
      return TransferFunction.of(model.lags().polynomial(c), bottom).monic();
    }
    return TransferFunction.of(
            model
                .lags()
                .polynomial(Vectors.tabulate(c.length, k -> k > poles ? c[k] : c[k] / period)),
            Arrays.copyOf(bottom, bottom.length + 1))
        .monic();
  }

  /** Returns the signals ξₖ for k from 0 to {@code last}. */
  static List<double[]> filters(Simulation simulation, int last) {
    return IntStream.rangeClosed(0, last).mapToObj(simulation::filter).toList();
  }

  @Override
  public boolean isDefinedAt(double[] x) {
    return range.decode(x, poles).isStable();
  }

  @Override
  public double[] apply(double[] x) {
    Candidate model = decode(x, 0);
    Simulation simulation = new Simulation(model.lags(), numerator(model), false, period);
    double[] y = data.run(simulation, model.delay(), simulation.output())[0];
    if (structure.states() > 0) {
      Simulation free = new Simulation(model.lags(), state(model), false);
      Vectors.combine(1, y, 1, data.step(free, free.output())[0], y);
    }
    double offset = x[offsetIndex()];
    for (int k = 0; k < y.length; k++) {
      y[k] += offset - (data.output[k] - data.mean);
    }
    return data.masked(y);
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    Candidate model = decode(x, 0);
    Simulation simulation = new Simulation(model.lags(), numerator(model), true, period);
    List<double[]> signals =
        new ArrayList<>(IntStream.range(0, poles).mapToObj(simulation::sensitivity).toList());
    signals.addAll(filters(simulation, zeros));
    // The derivative of y(t − delay) by the delay is −y′.
    if (findsDelay()) {
      signals.add(Vectors.times(-data.interval(), simulation.slope()));
    }
    List<double[]> columns =
        new ArrayList<>(
            List.of(data.run(simulation, model.delay(), signals.toArray(double[][]::new))));
    if (structure.states() > 0) {
      // The free response adds to the columns of the lags, and has a column for each of its
      // weights.
      Simulation free = new Simulation(model.lags(), state(model), true);
      double[][] more =
          data.step(
              free,
              IntStream.range(0, 2 * poles)
                  .mapToObj(k -> k < poles ? free.sensitivity(k) : free.filter(k - poles + 1))
                  .toArray(double[][]::new));
      for (int k = 0; k < poles; k++) {
        Vectors.combine(1, columns.get(k), 1, more[k], columns.get(k));
        columns.add(poles + zeros + 1 + k, more[poles + k]);
      }
    }
    columns.add(offsetIndex(), Vectors.filled(data.size(), 1));
    columns.replaceAll(data::masked);
    return LinearOperator.ofMatrix(
        domain(), codomain(), Matrix.ofColumns(columns.toArray(double[][]::new)));
  }
}
