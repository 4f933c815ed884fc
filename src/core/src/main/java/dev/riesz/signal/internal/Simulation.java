package dev.riesz.signal.internal;

import dev.riesz.internal.Vectors;
import java.util.stream.IntStream;

/**
 * Simulates a model y = Σ cₖξₖ, with the filters ξₖ = aₖsᵏ/N of {@link Lags}, for an input u that
 * is held constant between samples. The result is exact to rounding, because the state moves from
 * each event to the next by a matrix exponential.
 *
 * <p>For the derivatives by the lags, y drives a second bank of the same filters, ηₖ = aₖsᵏy/N.
 * Then ∂y/∂log aₖ = cₖξₖ − ηₖ.
 *
 * <p>The state is x = (u, ξ₀ … ξₙ₋₁, η₀ … ηₙ₋₁), so x′ = Ax between changes of u. An integrator
 * adds a last state ∫u/T, which drives the filters in place of u. Every signal of interest is a
 * linear combination of the states. The methods that name a signal return the row of weights of
 * that combination, and {@link #run} evaluates such rows at the sample times.
 */
public final class Simulation {
  /**
   * A state below this is set to 0, well before it decays into the subnormal numbers, on which
   * arithmetic is many times slower.
   */
  private static final double NEGLIGIBLE_STATE = 1e-250;

  private final int order;
  private final double integratorTime;
  private final double[] c;
  private final double[][] a;

  public Simulation(Lags lags, double[] c, boolean sensitivities) {
    this(lags, c, sensitivities, /* integratorTime= */ 0);
  }

  /**
   * Sets up the state equations, which follow from ξₖ′ = ξₖ₊₁/τₖ₊₁.
   *
   * @param sensitivities whether to include the second bank, which {@link #sensitivity} needs
   * @param integratorTime the T of an integrator 1/(Ts) in front of the filters, or 0 for none
   */
  public Simulation(Lags lags, double[] c, boolean sensitivities, double integratorTime) {
    this.order = lags.order();
    this.c = c;
    this.integratorTime = integratorTime;
    int size = 1 + (sensitivities ? 2 : 1) * order + (integratorTime > 0 ? 1 : 0);
    this.a = new double[size][size];
    if (integratorTime > 0) {
      a[size - 1][0] = 1 / integratorTime;
    }
    for (int k = 0; k < order; k++) {
      a[1 + k] = Vectors.times(1 / lags.time(k), filter(k + 1));
    }
    for (int k = 0; sensitivities && k < order; k++) {
      a[1 + order + k] = Vectors.times(1 / lags.time(k), outputFilter(k + 1));
    }
  }

  /**
   * Returns the signal ξₖ, for k up to n. With an integrator k may also be n + 1, for ξₙ₊₁ = Ts·ξₙ,
   * which passes the input straight through.
   */
  public double[] filter(int k) {
    return k > order
        ? Vectors.times(integratorTime, slopeOf(filter(order)))
        : bankFilter(k, 1, Vectors.unit(a.length, integratorTime > 0 ? a.length - 1 : 0));
  }

  /** Returns the signal ηₖ. */
  private double[] outputFilter(int k) {
    return bankFilter(k, 1 + order, output());
  }

  /**
   * Returns filter k of the bank whose states begin at index {@code first}. Filter n is not a
   * state: the n + 1 filters add up to the signal that drives them, so it is that signal less the
   * others.
   */
  private double[] bankFilter(int k, int first, double[] drive) {
    return k < order
        ? Vectors.unit(a.length, first + k)
        : Vectors.tabulate(a.length, i -> drive[i] - (i >= first && i < first + order ? 1 : 0));
  }

  /** Returns the signal y. */
  public double[] output() {
    double[] row = new double[a.length];
    for (int k = 0; k < c.length; k++) {
      Vectors.axpy(c[k], filter(k), row, 0, row.length);
    }
    return row;
  }

  /** Returns the signal y′, which holds between changes of the input. */
  public double[] slope() {
    return slopeOf(output());
  }

  private double[] slopeOf(double[] y) {
    return Vectors.tabulate(
        a.length, j -> IntStream.range(0, a.length).mapToDouble(i -> y[i] * a[i][j]).sum());
  }

  /**
   * Returns the signal ∂y/∂log τⱼ₊₁. That lag is a factor of every aₖ with k > j, so their
   * sensitivities add up.
   */
  public double[] sensitivity(int j) {
    double[] row = new double[a.length];
    for (int k = j + 1; k <= order; k++) {
      Vectors.axpy(k < c.length ? c[k] : 0, filter(k), row, 0, row.length);
      Vectors.axpy(-1, outputFilter(k), row, 0, row.length);
    }
    if (c.length > order + 1) {
      Vectors.axpy(c[order + 1], filter(order + 1), row, 0, row.length);
    }
    return row;
  }

  /**
   * Simulates from rest, and returns the values of each signal at the sample times.
   *
   * @param before the input at which the system rested, which is subtracted from the input
   * @param delay the time by which the signals are delayed
   * @param signalRows for each signal, its row of weights on the state
   */
  public double[][] run(
      double[] time, double[] input, double before, double delay, double[]... signalRows) {
    double[][] columns = new double[signalRows.length][time.length];
    Exponential exponential = new Exponential(a);
    // Under a fractional delay, steps to a change of the input alternate with steps to a sample.
    // Each kind has its own recurring length, and so its own propagator.
    Exponential.Propagator toChange = exponential.new Propagator(),
        toSample = exponential.new Propagator();
    // A change at the very time of a sample counts only where it passes straight to the output.
    boolean feedthrough = c.length > order + (integratorTime > 0 ? 1 : 0);
    double[] x = new double[a.length];
    double now = time[0];
    int next = 0;
    for (int k = 0; k < time.length; k++) {
      double t = time[k] - delay;
      for (; next <= k && (time[next] < t || (feedthrough && time[next] == t)); next++) {
        if (input[next] - before != x[0]) {
          if (time[next] > now) {
            toChange.advance(time[next] - now, x);
            now = time[next];
          }
          x[0] = input[next] - before;
        }
      }
      if (t > now) {
        toSample.advance(t - now, x);
        now = t;
      }
      for (int s = 0; s < signalRows.length; s++) {
        double[] row = signalRows[s];
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
          sum += row[i] * x[i];
        }
        columns[s][k] = sum;
      }
      flushTinyStates(x);
    }
    return columns;
  }

  private static void flushTinyStates(double[] x) {
    for (int i = 1; i < x.length; i++) {
      if (Math.abs(x[i]) < NEGLIGIBLE_STATE) {
        x[i] = 0;
      }
    }
  }
}
