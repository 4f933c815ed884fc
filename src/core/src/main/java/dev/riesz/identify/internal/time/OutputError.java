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
 * A model's simulated output less a recording's, at the sample times. The unknowns are the log
 * lags, the numerator's cₖ, the weights of the initial state, the offset from the mean and, unless
 * it is fixed, the delay in samples.
 */
public final class OutputError implements FrechetDifferentiable<double[], double[]> {
  public final TimeSeries data;
  final ModelStructure structure;

  /** The stable poles. */
  final int poles;

  final int zeros;
  final LagRange range;

  /** The T of the integrator 1/(Ts), or 0. */
  public final double period;

  /** NaN where the delay is an unknown. */
  private final double fixedDelay;

  OutputError(TimeSeries data, ModelStructure structure, double fixedDelay) {
    this(
        structure.start() == ModelStructure.Start.STEPPED ? data.withInputBefore(0) : data,
        new LagRange(1e-4 * data.interval(), 1e4 * data.duration()),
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

  /** The same on a stand-in for the recording. */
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

  double[] encode(Candidate model) {
    double[] rest = {
      model.offset() - data.mean, Math.min(model.delay(), data.duration()) / data.interval()
    };
    return Arrays.copyOf(
        Vectors.concat(Vectors.concat(range.encode(model.lags()), model.c()), rest),
        domain().dimension());
  }

  Candidate decode(double[] x, double error) {
    return new Candidate(
        range.decode(x, poles),
        Arrays.copyOfRange(x, poles, offsetIndex()),
        findsDelay()
            ? (Math.abs(x[delayIndex()]) < 1e-12 ? 0 : x[delayIndex()]) * data.interval()
            : fixedDelay,
        x[offsetIndex()] + data.mean,
        error);
  }

  /** The problem from a start, with the delay free to be found or held where it is. */
  public Problem<double[], double[]> problem(double[] start, boolean holdDelay) {
    double[] lower =
        Vectors.tabulate(
            start.length,
            j ->
                j < poles
                    ? 1
                    : j < delayIndex() ? Double.NEGATIVE_INFINITY : holdDelay ? start[j] : 0);
    double[] upper =
        Vectors.tabulate(
            start.length,
            j ->
                j < poles
                    ? range.top()
                    : j == delayIndex() && holdDelay ? start[j] : Double.POSITIVE_INFINITY);
    return Problem.of(this, start).withBounds(lower, upper);
  }

  /** The model with these lags and this delay whose numerator, state and offset fit best. */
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

  /** A basis of the responses to an initial state: the step responses of ξ₁ to ξₙ. */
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

  /** G, with a monic denominator. */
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
    if (findsDelay()) {
      signals.add(Vectors.times(-data.interval(), simulation.slope()));
    }
    List<double[]> columns =
        new ArrayList<>(
            List.of(data.run(simulation, model.delay(), signals.toArray(double[][]::new))));
    if (structure.states() > 0) {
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
