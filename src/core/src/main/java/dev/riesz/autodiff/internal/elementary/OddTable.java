package dev.riesz.autodiff.internal.elementary;

import java.util.function.DoubleUnaryOperator;

/**
 * An odd function at the nodes 0, and ±c for every c of six bits from 2⁻⁷ to 2⁷. An addition
 * theorem carries its value from there to x. The nodes crowd towards 0, so that this correction is
 * small beside the value.
 */
final class OddTable {
  static final double LARGEST = 0x1p7;
  private static final double LEAST = 0x1p-7;

  /** The bits of a double that follow the six of its node. */
  private static final int DROPPED = 47;

  private static final long FIRST = Double.doubleToRawLongBits(LEAST) >> DROPPED;

  private final double[] values = new double[index(LARGEST) + 1];

  OddTable(DoubleUnaryOperator f) {
    for (int j = 1; j < values.length; j++) {
      values[j] = f.applyAsDouble(Double.longBitsToDouble((FIRST + j - 1) << DROPPED));
    }
  }

  /** The node for a magnitude: the nearest one, but 0 for NaN and for all below the least. */
  static double node(double size) {
    if (size >= LARGEST) {
      return LARGEST;
    }
    long rounded = Double.doubleToRawLongBits(size) + (1L << (DROPPED - 1));
    return size >= LEAST ? Double.longBitsToDouble(rounded >> DROPPED << DROPPED) : 0;
  }

  private static int index(double node) {
    return (int) Math.max(0, (Double.doubleToRawLongBits(node) >> DROPPED) - FIRST + 1);
  }

  /** The value at a node that is not negative. */
  double at(double node) {
    return values[index(node)];
  }
}
