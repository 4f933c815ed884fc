package dev.riesz.spark;

import dev.riesz.internal.Deadline;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Runs Spark jobs so that a solver's time limit and the thread's interrupt reach them. */
final class Jobs {
  private static final int POLL_MILLIS = 20;

  private Jobs() {}

  /**
   * Returns the elements in the order of their partitions.
   *
   * @throws CancellationException once the job has been cancelled
   */
  static <T> List<T> collect(JavaRDD<T> rdd) {
    Deadline.check();
    JavaFutureAction<List<T>> job = rdd.collectAsync();
    try {
      while (true) {
        try {
          return job.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
          Deadline.check();
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          Deadline.check();
        }
      }
    } catch (ExecutionException e) {
      throw failure(e);
    } finally {
      job.cancel(true);
    }
  }

  /** Bad input that a task has found is the caller's to hear of. */
  private static RuntimeException failure(ExecutionException e) {
    Throwable root = e;
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof IllegalArgumentException) {
        return new IllegalArgumentException(cause.getMessage(), e.getCause());
      }
      root = cause;
    }
    return new IllegalStateException("a Spark job failed: " + root, e.getCause());
  }

  static <T> T requireSerialisable(T object, String name) {
    try (var out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
      out.writeObject(object);
      return object;
    } catch (IOException e) {
      throw new IllegalArgumentException(
          name
              + " cannot be sent to the executors, since it holds "
              + (e instanceof NotSerializableException
                  ? "a " + e.getMessage() + ", which is not serialisable"
                  : e)
              + ". Let it use only serialisable local variables, and no field of an enclosing"
              + " object; cast a lambda for Loss.of to (UnaryOperator<Real> & Serializable)",
          e);
    }
  }

  /** Returns what a shuffle has delivered, in the order of the partitions that sent it. */
  static <T> List<T> inOrder(Iterator<Tuple2<Integer, T>> received) {
    SortedMap<Integer, T> sorted = new TreeMap<>();
    received.forEachRemaining(pair -> sorted.put(pair._1(), pair._2()));
    return List.copyOf(sorted.values());
  }

  /** Reads a cached partition of one element to its end, which lets go of Spark's lock on it. */
  static <T> T only(Iterator<T> part) {
    T element = part.next();
    part.forEachRemaining(rest -> {});
    return element;
  }

  static void free(JavaRDD<?> rdd, boolean waits) {
    despiteInterrupts(() -> rdd.unpersist(waits));
  }

  /**
   * Runs a short call to Spark that can be repeated, and keeps an interrupt for later. Scala throws
   * it unannounced.
   */
  static void despiteInterrupts(Runnable call) {
    boolean interrupted = Thread.interrupted();
    try {
      call.run();
    } catch (Exception e) {
      if (!(e instanceof InterruptedException)) {
        throw e;
      }
      interrupted = true;
      despiteInterrupts(call);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
