package dev.riesz.autodiff.internal.ode;

import java.util.SplittableRandom;

/**
 * Weights for probes, in which the terms of a sum must not cancel as they would for equal weights.
 */
final class Uneven {
  /** A prime, so that no stride of a mesh meets the same weight again soon. */
  private static final int COUNT = 1009;

  private static final double[] WEIGHTS =
      new SplittableRandom(1).doubles(COUNT, 0.5, 1.5).toArray();

  private Uneven() {}

  /** A number from 0.5 to 1.5 for an index. Each pattern gives other numbers. */
  static double weight(int index, int pattern) {
    return WEIGHTS[(int) ((index * (pattern + 1L) + pattern) % COUNT)];
  }
}
