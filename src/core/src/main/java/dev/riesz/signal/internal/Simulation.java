package dev.riesz.signal.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.loop.Stepper;
import java.util.stream.IntStream;

/**
 * The exact response of the filters ξₖ = aₖsᵏ/N to an input that is held between samples. With
 * sensitivities, the output y = Σ cₖξₖ drives a second bank ηₖ = aₖsᵏy/N, and ∂y/∂log aₖ = cₖξₖ −
 * ηₖ.
 *
 * <p>The state is (u, ξ₀ … ξₙ₋₁, η₀ … ηₙ₋₁), and a signal is a row of weights on it. An integrator
 * adds one more state, ∫u/T, which then drives the filters.
 */
public final class Simulation {
  private final int order;
  private final double period;
  private final double[] c;
  private final double[][] a;

  public Simulation(Lags lags, double[] c, boolean sensitivities) {
    this(lags, c, sensitivities, 0);
  }

  /**
   * @param period the T of an integrator 1/(Ts) in front, or 0 for none. With one, ξₙ₊₁ is Ts·ξₙ.
   */
  public Simulation(Lags lags, double[] c, boolean sensitivities, double period) {
    this.order = lags.order();
    this.c = c;
    this.period = period;
    int size = 1 + (sensitivities ? 2 : 1) * order + (period > 0 ? 1 : 0);
    this.a = new double[size][size];
    if (period > 0) {
      a[size - 1][0] = 1 / period;
    }
    for (int k = 0; k < order; k++) {
      a[1 + k] = Vectors.times(1 / lags.time(k), filter(k + 1));
    }
    for (int k = 0; sensitivities && k < order; k++) {
      a[1 + order + k] = Vectors.times(1 / lags.time(k), second(k + 1));
    }
  }

  /** ξₖ, for k up to n. */
  public double[] filter(int k) {
    return k > order
        ? Vectors.times(period, slopeOf(filter(order)))
        : bank(k, 1, Vectors.unit(a.length, period > 0 ? a.length - 1 : 0));
  }

  private double[] second(int k) {
    return bank(k, 1 + order, output());
  }

  /** The n + 1 filters of a bank add up to what drives it. */
  private double[] bank(int k, int first, double[] drive) {
    return k < order
        ? Vectors.unit(a.length, first + k)
        : Vectors.tabulate(a.length, i -> drive[i] - (i >= first && i < first + order ? 1 : 0));
  }

  /** y. */
  public double[] output() {
    double[] row = new double[a.length];
    for (int k = 0; k < c.length; k++) {
      Vectors.axpy(c[k], filter(k), row, 0, row.length);
    }
    return row;
  }

  /** y′, between the input's changes. */
  public double[] slope() {
    return slopeOf(output());
  }

  private double[] slopeOf(double[] y) {
    return Vectors.tabulate(
        a.length, j -> IntStream.range(0, a.length).mapToDouble(i -> y[i] * a[i][j]).sum());
  }

  /** ∂y/∂log τⱼ₊₁, which scales all aₖ above j. */
  public double[] sensitivity(int j) {
    double[] row = new double[a.length];
    for (int k = j + 1; k <= order; k++) {
      Vectors.axpy(k < c.length ? c[k] : 0, filter(k), row, 0, row.length);
      Vectors.axpy(-1, second(k), row, 0, row.length);
    }
    if (c.length > order + 1) {
      Vectors.axpy(c[order + 1], filter(order + 1), row, 0, row.length);
    }
    return row;
  }

  /**
   * Returns each signal at the times less the delay, from rest, for the input less {@code before}.
   */
  public double[][] run(
      double[] time, double[] input, double before, double delay, double[]... signals) {
    double[][] columns = new double[signals.length][time.length];
    Exponential exponential = new Exponential(a);
    Exponential.Stepper toChange = exponential.new Stepper(), toSample = exponential.new Stepper();
    // A change at the very time of a sample counts only where it passes straight to the output.
    boolean direct = c.length > order + (period > 0 ? 1 : 0);
    double[] x = new double[a.length];
    double now = time[0];
    int next = 0;
    for (int k = 0; k < time.length; k++) {
      double t = time[k] - delay;
      for (; next <= k && (time[next] < t || (direct && time[next] == t)); next++) {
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
      for (int s = 0; s < signals.length; s++) {
        double[] row = signals[s];
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
          sum += row[i] * x[i];
        }
        columns[s][k] = sum;
      }
      flush(x);
    }
    return columns;
  }

  /** A state that decays into the subnormal numbers would slow each step many times over. */
  private static void flush(double[] x) {
    for (int i = 1; i < x.length; i++) {
      if (Math.abs(x[i]) < 1e-250) {
        x[i] = 0;
      }
    }
  }
}
