package dev.riesz.internal;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.utils.CommonUtils;

/**
 * Fast Fourier transforms by JTransforms. The plans for powers of two are cached, because computing
 * their tables costs more than a transform.
 */
public final class Fft {
  private static final Map<Integer, DoubleFFT_1D> PLANS = new ConcurrentHashMap<>();

  /** Threads that nothing interrupts, on which long transforms run. See {@link #run}. */
  private static final Executor UNINTERRUPTED =
      Executors.newCachedThreadPool(
          work -> {
            Thread thread = new Thread(work, "riesz-fft");
            thread.setDaemon(true);
            return thread;
          });

  /**
   * For other sizes than powers of two, JTransforms may use Bluestein's algorithm, whose inner
   * transforms are up to this many times as long.
   */
  private static final long MAX_PADDING = 4;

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
    run(a.length, a.length, plan -> plan.realInverse(a, true)); // true: divide by n
  }

  /** Transforms pairs of real and imaginary parts in place. */
  public static void complexForward(double[] a) {
    run(a.length / 2, a.length, plan -> plan.complexForward(a));
  }

  /**
   * The unscaled inverse of {@link #complexForward}: the two in turn multiply the data by the
   * number of pairs.
   */
  public static void complexBackward(double[] a) {
    run(a.length / 2, a.length, plan -> plan.complexInverse(a, false)); // false: do not divide by n
  }

  /**
   * Runs a transform of {@code size} points, held in {@code length} doubles. JTransforms splits a
   * long transform among threads of its own, and if the calling thread is interrupted it returns
   * before they have finished, with a wrong result. A long transform is therefore called from a
   * private thread, for which the caller waits uninterruptibly.
   */
  private static void run(int size, int length, Consumer<DoubleFFT_1D> transform) {
    // Plans for powers of two need no scratch space, so threads can share them.
    boolean powerOfTwo = Integer.bitCount(size) == 1;
    Runnable work =
        () ->
            transform.accept(
                powerOfTwo
                    ? PLANS.computeIfAbsent(size, n -> new DoubleFFT_1D(n))
                    : new DoubleFFT_1D(size));
    if ((powerOfTwo ? length : MAX_PADDING * length)
        < CommonUtils.getThreadsBeginN_1D_FFT_2Threads()) {
      work.run();
    } else {
      CompletableFuture.runAsync(work, UNINTERRUPTED).join();
    }
  }

  /** The least power of two that is at least n, for 1 ≤ n ≤ 2³⁰. */
  public static int sizeFor(int n) {
    return n <= 1 ? 1 : Integer.highestOneBit(n - 1) << 1;
  }
}
