package dev.riesz.internal;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.utils.CommonUtils;

/** Transforms by JTransforms. Plans are kept, because their tables cost more than a transform. */
public final class Fft {
  private static final Map<Integer, DoubleFFT_1D> PLANS = new ConcurrentHashMap<>();

  private static final Executor SHELTER =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "riesz-fft");
            thread.setDaemon(true);
            return thread;
          });

  private Fft() {}

  /**
   * Transforms real numbers in place, into JTransforms' packed spectrum. The length is a power of
   * two.
   */
  public static void realForward(double[] a) {
    run(a.length, a.length, plan -> plan.realForward(a));
  }

  /** The inverse of {@link #realForward}. */
  public static void realInverse(double[] a) {
    run(a.length, a.length, plan -> plan.realInverse(a, true));
  }

  /** Transforms pairs of real and imaginary parts in place. */
  public static void complexForward(double[] a) {
    run(a.length / 2, a.length, plan -> plan.complexForward(a));
  }

  /** The inverse of {@link #complexForward}, times the number of pairs. */
  public static void complexBackward(double[] a) {
    run(a.length / 2, a.length, plan -> plan.complexInverse(a, false));
  }

  /**
   * JTransforms shares a long transform among threads of its own, and returns before they are done
   * if its caller is interrupted. So its caller is then a thread that nobody interrupts.
   */
  private static void run(int size, int length, Consumer<DoubleFFT_1D> transform) {
    // Plans for powers of two need no scratch space, so threads can share them.
    boolean power = Integer.bitCount(size) == 1;
    Runnable work =
        () ->
            transform.accept(
                power
                    ? PLANS.computeIfAbsent(size, n -> new DoubleFFT_1D(n))
                    : new DoubleFFT_1D(size));
    if ((power ? length : 4L * length) < CommonUtils.getThreadsBeginN_1D_FFT_2Threads()) {
      work.run();
    } else {
      CompletableFuture.runAsync(work, SHELTER).join();
    }
  }

  /** The least power of two that is at least n, for 1 ≤ n ≤ 2³⁰. */
  public static int sizeFor(int n) {
    return n <= 1 ? 1 : Integer.highestOneBit(n - 1) << 1;
  }
}
