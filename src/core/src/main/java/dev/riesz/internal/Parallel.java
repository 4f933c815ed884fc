package dev.riesz.internal;

import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs independent tasks on the common pool. Callers split their work by its size alone, never by
 * the number of threads, so that results do not depend on the machine or on timing.
 */
public final class Parallel {
  /**
   * The work to state for tasks that are always worth running in parallel, without counting their
   * operations.
   */
  public static final long ALWAYS = Long.MAX_VALUE;

  /** Multiply-adds below which waking a thread costs more than it saves. */
  private static final long MIN_PARALLEL_WORK = 200_000;

  /**
   * The number of ranges into which a loop is split. It is fixed because it decides the rounding of
   * a sum. More would use more cores, but make each task smaller beside its overhead.
   */
  private static final int PARTS = 8;

  /**
   * How often the caller polls for the last task before it parks. That task usually ends sooner
   * than a parked thread would wake, but polling for long would waste a core.
   */
  private static final int MAX_SPINS = 2000;

  private Parallel() {}

  /** Work on the indices from {@code from} up to but excluding {@code to}. */
  @FunctionalInterface
  public interface Range {
    void run(int from, int to);
  }

  /**
   * Runs tasks 0 to count − 1, which do about {@code work} multiply-adds together. With little work
   * they run in turn on this thread; {@link #ALWAYS} rules that out for two tasks or more.
   */
  public static void each(int count, long work, IntConsumer task) {
    if (work < MIN_PARALLEL_WORK || count < 2) {
      for (int i = 0; i < count; i++) {
        task.accept(i);
      }
    } else {
      runInParallel(count, task);
    }
  }

  /**
   * Runs the tasks on this thread and on workers of the pool, each of which takes the next task
   * that is free. The caller waits only for tasks that have begun, never for a worker to start, so
   * a busy pool cannot block it.
   */
  private static void runInParallel(int count, IntConsumer task) {
    Batch batch = new Batch(count, task);
    ForkJoinTask<?>[] workers =
        new ForkJoinTask<?>[Math.min(count - 1, ForkJoinPool.getCommonPoolParallelism())];
    for (int k = 0; k < workers.length; k++) {
      workers[k] = ForkJoinTask.adapt(batch).fork();
    }
    batch.run();
    for (int k = workers.length - 1; k >= 0; k--) {
      workers[k].tryUnfork();
    }
    batch.await();
  }

  /**
   * The tasks of one call. After one has thrown, those not yet begun are skipped, and the caller
   * rethrows.
   */
  private static final class Batch implements Runnable {
    private final int count;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicInteger done = new AtomicInteger();
    private final Semaphore finished = new Semaphore(0);

    /**
     * Cleared at the end, so that a copy of this batch left in the pool's queue keeps no data
     * alive.
     */
    private volatile @Nullable IntConsumer task;

    private volatile @Nullable Throwable failure;

    Batch(int count, IntConsumer task) {
      this.count = count;
      this.task = task;
    }

    @Override
    public void run() {
      for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
        try {
          if (failure == null) {
            Objects.requireNonNull(task).accept(i);
          }
        } catch (RuntimeException | Error e) {
          failure = e;
        }
        if (done.incrementAndGet() == count) {
          finished.release();
        }
      }
    }

    void await() {
      for (int spin = 0; spin < MAX_SPINS && done.get() < count; spin++) {
        Thread.onSpinWait();
      }
      finished.acquireUninterruptibly();
      task = null;
      if (failure instanceof Error e) {
        throw e;
      }
      if (failure instanceof RuntimeException e) {
        throw e;
      }
    }
  }

  /** Covers 0 to length − 1 with a few ranges, which do {@code work} multiply-adds together. */
  public static void ranges(int length, long work, Range range) {
    if (work < MIN_PARALLEL_WORK) {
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
