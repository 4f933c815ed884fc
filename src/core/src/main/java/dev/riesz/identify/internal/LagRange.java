package dev.riesz.identify.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;

/** The times that data can resolve, and the unknowns 1 + log(τ/shortest) within them. */
public record LagRange(double shortest, double longest) {
  public double top() {
    return 1 + Math.log(longest / shortest);
  }

  public double[] encode(Lags lags) {
    return Vectors.tabulate(
        lags.order(), k -> Math.max(1, Math.min(top(), 1 + Math.log(lags.time(k) / shortest))));
  }

  public Lags decode(double[] x, int order) {
    return new Lags(Vectors.tabulate(order, k -> shortest * Math.exp(x[k] - 1)));
  }

  /** The nearest lags within the range, which need not be stable. */
  public Lags clamp(Lags lags) {
    return decode(encode(lags), lags.order());
  }
}
