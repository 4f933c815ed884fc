package dev.riesz.identify;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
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
 * lags, the numerator's cₖ, the offset from the mean and, unless it is fixed, the delay in samples.
 */
final class OutputError implements FrechetDifferentiable<double[], double[]> {
  final Recording data;
  final int poles;
  final int zeros;
  final LagRange range;

  /** NaN where the delay is an unknown. */
  private final double fixedDelay;

  OutputError(Recording data, LagRange range, int poles, int zeros, double fixedDelay) {
    this.data = data;
    this.range = range;
    this.poles = poles;
    this.zeros = zeros;
    this.fixedDelay = fixedDelay;
  }

  boolean findsDelay() {
    return Double.isNaN(fixedDelay);
  }

  int offsetIndex() {
    return poles + zeros + 1;
  }

  int delayIndex() {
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
        findsDelay() ? x[delayIndex()] * data.interval() : fixedDelay,
        x[offsetIndex()] + data.mean,
        error);
  }

  /** The problem from a start, with the delay free to be found or held where it is. */
  Problem<double[], double[]> problem(double[] start, boolean holdDelay) {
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

  /** The model with these lags and this delay whose numerator and offset fit best. */
  Candidate complete(Lags wanted, double wantedDelay) {
    Lags lags = range.clamp(wanted);
    double delay = findsDelay() ? Math.max(0, wantedDelay) : fixedDelay;
    if (!lags.isStable()) {
      return new Candidate(lags, new double[zeros + 1], delay, 0, Double.NaN);
    }
    Simulation simulation = new Simulation(lags, new double[zeros + 1], false);
    List<double[]> columns =
        new ArrayList<>(
            List.of(
                data.run(simulation, delay, filters(simulation, zeros).toArray(double[][]::new))));
    columns.add(Vectors.filled(data.size(), 1));
    columns.replaceAll(data::masked);
    LinearFit fit =
        LinearFit.of(columns, data.masked(Vectors.map(data.output, y -> y - data.mean)));
    return new Candidate(
        lags,
        Arrays.copyOf(fit.weights(), zeros + 1),
        delay,
        fit.weights()[zeros + 1] + data.mean,
        fit.error());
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
    Simulation simulation = new Simulation(model.lags(), model.c(), false);
    double[] y = data.run(simulation, model.delay(), simulation.output())[0];
    double offset = x[offsetIndex()];
    for (int k = 0; k < y.length; k++) {
      y[k] += offset - (data.output[k] - data.mean);
    }
    return data.masked(y);
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    Candidate model = decode(x, 0);
    Simulation simulation = new Simulation(model.lags(), model.c(), true);
    List<double[]> signals =
        new ArrayList<>(IntStream.range(0, poles).mapToObj(simulation::sensitivity).toList());
    signals.addAll(filters(simulation, zeros));
    if (findsDelay()) {
      signals.add(Vectors.times(-data.interval(), simulation.slope()));
    }
    List<double[]> columns =
        new ArrayList<>(
            List.of(data.run(simulation, model.delay(), signals.toArray(double[][]::new))));
    columns.add(offsetIndex(), Vectors.filled(data.size(), 1));
    columns.replaceAll(data::masked);
    return LinearOperator.ofMatrix(
        domain(), codomain(), Matrix.ofColumns(columns.toArray(double[][]::new)));
  }
}
