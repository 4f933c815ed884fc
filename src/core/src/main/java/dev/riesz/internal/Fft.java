package dev.riesz.internal;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jtransforms.fft.DoubleFFT_1D;

/** JTransforms plans, kept because their tables cost more than a transform. */
public final class Fft {
  private static final Map<Integer, DoubleFFT_1D> PLANS = new ConcurrentHashMap<>();

  private Fft() {}

  /** The plan for a power of two. Those need no scratch space, so threads can share them. */
  public static DoubleFFT_1D plan(int size) {
    return PLANS.computeIfAbsent(size, n -> new DoubleFFT_1D(n));
  }

  /** The least power of two that is at least n, for 1 ≤ n ≤ 2³⁰. */
  public static int sizeFor(int n) {
    return n <= 1 ? 1 : Integer.highestOneBit(n - 1) << 1;
  }
}
