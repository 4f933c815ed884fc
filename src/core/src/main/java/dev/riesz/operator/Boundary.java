package dev.riesz.operator;

import java.util.function.DoubleUnaryOperator;

/** The condition at one end of an axis, for {@link Differences}. */
public final class Boundary {
  final boolean givesSlope;
  final DoubleUnaryOperator data;

  private Boundary(boolean givesSlope, DoubleUnaryOperator data) {
    this.givesSlope = givesSlope;
    this.data = data;
  }

  /** Returns the condition that u has this value. */
  public static Boundary dirichlet(double value) {
    return dirichlet(s -> value);
  }

  /** Returns the condition that u has these values, as a function of the other coordinate. */
  public static Boundary dirichlet(DoubleUnaryOperator values) {
    return new Boundary(/* givesSlope= */ false, values);
  }

  /**
   * Returns the condition that u has this slope. At both ends it is taken in the direction of the
   * axis.
   */
  public static Boundary neumann(double slope) {
    return neumann(s -> slope);
  }

  /** Returns the condition that u has these slopes, as a function of the other coordinate. */
  public static Boundary neumann(DoubleUnaryOperator slopes) {
    return new Boundary(/* givesSlope= */ true, slopes);
  }
}
