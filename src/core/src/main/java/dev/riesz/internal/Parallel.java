package dev.riesz.internal;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/**
 * Runs independent tasks on the common pool. Callers split their work by its size alone, never by
 * the number of threads, so that results do not depend on the machine or on timing.
 */
public final class Parallel {
  /** Multiply-adds below which waking a thread costs more than it saves. */
  private static final long WORTHWHILE = 200_000;

  private static final int PARTS = 8;

  private Parallel() {}

  /** Work on the indices from {@code from} up to but excluding {@code to}. */
  @FunctionalInterface
  public interface Range {
    void run(int from, int to);
  }

  /** Runs tasks 0 to count − 1, which do {@code work} multiply-adds together. */
  public static void each(int count, long work, IntConsumer task) {
    if (work < WORTHWHILE || count < 2) {
      for (int i = 0; i < count; i++) {
        task.accept(i);
      }
    } else {
      share(count, task);
    }
  }

  /**
   * This thread and its helpers take the tasks in turn. It waits only for those that have begun.
   */
  private static void share(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Runnable work =
        () -> {
          for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            task.accept(i);
          }
        };
    ForkJoinTask<?>[] helpers =
        new ForkJoinTask<?>[Math.min(count - 1, ForkJoinPool.getCommonPoolParallelism())];
    for (int k = 0; k < helpers.length; k++) {
      helpers[k] = ForkJoinTask.adapt(work).fork();
    }
    work.run();
    for (int k = helpers.length - 1; k >= 0; k--) {
      if (!helpers[k].tryUnfork()) {
        helpers[k].join();
      }
    }
  }

  /** Covers 0 to length − 1 with a few ranges, which do {@code work} multiply-adds together. */
  public static void ranges(int length, long work, Range range) {
    if (work < WORTHWHILE) {
      range.run(0, length);
    } else {
      each(PARTS, work, p -> range.run(edge(length, p, PARTS), edge(length, p + 1, PARTS)));
    }
  }

  /** A sum over the indices from {@code from} up to but excluding {@code to}. */
  @FunctionalInterface
  interface Partial {
    double sum(int from, int to);
  }

  /** Adds the partial sums of a few ranges, in their order. */
  static double sum(int length, Partial partial) {
    double[] parts = new double[PARTS];
    each(
        PARTS,
        length,
        p -> parts[p] = partial.sum(edge(length, p, PARTS), edge(length, p + 1, PARTS)));
    double sum = 0;
    for (double part : parts) {
      sum += part;
    }
    return sum;
  }

  /** Where part {@code p} of {@code parts} nearly equal parts begins. */
  public static int edge(int length, int p, int parts) {
    return (int) ((long) length * p / parts);
  }
}
