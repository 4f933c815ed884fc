package dev.riesz.identify.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;

/**
 * The interval of {@link Lags} τ, which are roughly a model's time constants, that some data can
 * resolve. A fit keeps each lag within it, so that a pole which the data do not determine cannot
 * run off to 0 or infinity. The unknown for a lag is 1 + log(τ/shortest), which lies between 1 and
 * {@link #top} and does not depend on the unit of time.
 */
public record LagRange(double shortest, double longest) {
  /** Returns the upper bound of an unknown. */
  public double top() {
    return 1 + Math.log(longest / shortest);
  }

  /** Returns the unknowns for these lags, each clamped to its bounds. */
  public double[] encode(Lags lags) {
    return Vectors.tabulate(
        lags.order(), k -> Math.max(1, Math.min(top(), 1 + Math.log(lags.time(k) / shortest))));
  }

  /** Returns the lags for the first {@code order} unknowns of x. */
  public Lags decode(double[] x, int order) {
    return new Lags(Vectors.tabulate(order, k -> shortest * Math.exp(x[k] - 1)));
  }

  /** The nearest lags within the range, which need not be stable. */
  public Lags clamp(Lags lags) {
    return decode(encode(lags), lags.order());
  }
}
