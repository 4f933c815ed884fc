package dev.riesz.solve;

import dev.riesz.internal.Vectors;

/**
 * An interval about each component of a function of fitted parameters, from {@link Uncertainty}.
 * The limits are infinite or NaN where the standard error is. Every method returns a new array.
 */
public final class Band {
  private final double[] values;
  private final double[] halfWidths;

  Band(double[] values, double[] halfWidths) {
    this.values = values;
    this.halfWidths = halfWidths;
  }

  /** Returns the components of the function at the estimate. */
  public double[] values() {
    return values.clone();
  }

  /** Returns the lower limit of each component. */
  public double[] lower() {
    return Vectors.combine(1, values, -1, halfWidths, new double[values.length]);
  }

  /** Returns the upper limit of each component. */
  public double[] upper() {
    return Vectors.combine(1, values, 1, halfWidths, new double[values.length]);
  }

  @Override
  public String toString() {
    return "Band(" + values.length + " components)";
  }
}
