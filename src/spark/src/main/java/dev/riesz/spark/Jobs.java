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
  /**
   * How often a waiting thread looks at the time limit. A job that ends wakes it at once, so this
   * delays only a cancellation.
   */
  private static final int POLL_MILLIS = 20;

  private Jobs() {}

  /**
   * Runs a job, and returns the elements in the order of their partitions. At the time limit or on
   * an interrupt, the job is cancelled and {@link Deadline#check} throws.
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
      throw translate(e);
    } finally {
      job.cancel(true);
    }
  }

  /**
   * Returns the exception for a failed job. Bad input that a task has found is reported as an
   * {@code IllegalArgumentException} with the task's message, which Spark's wrappers would bury.
   */
  private static RuntimeException translate(ExecutionException e) {
    Throwable innermost = e;
    for (Throwable cause = e; cause != null; cause = cause.getCause()) {
      if (cause instanceof IllegalArgumentException) {
        return new IllegalArgumentException(cause.getMessage(), e.getCause());
      }
      innermost = cause;
    }
    return new IllegalStateException("a Spark job failed: " + innermost, e.getCause());
  }

  /**
   * Returns an object after checking that Spark can send it to the executors, so that the user gets
   * a clear message before any job starts.
   */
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

  /**
   * Sorts what a shuffle has delivered by the index of the sending partition. The order of arrival
   * varies, and would change the rounding of sums.
   */
  static <T> List<T> inOrder(Iterator<Tuple2<Integer, T>> received) {
    SortedMap<Integer, T> sorted = new TreeMap<>();
    received.forEachRemaining(pair -> sorted.put(pair._1(), pair._2()));
    return List.copyOf(sorted.values());
  }

  /**
   * Returns the one element of a cached partition. It reads the iterator to its end, since that is
   * what releases Spark's lock on the partition.
   */
  static <T> T only(Iterator<T> part) {
    T element = part.next();
    part.forEachRemaining(rest -> {});
    return element;
  }

  /** Removes a data set from the executors' storage, and waits for that if asked to. */
  static void free(JavaRDD<?> rdd, boolean waits) {
    despiteInterrupts(() -> rdd.unpersist(waits));
  }

  /**
   * Runs a short call to Spark to its end, repeating it if it is interrupted, and then restores the
   * interrupt flag. Scala code throws {@code InterruptedException} without declaring it, so that
   * cannot be caught by name.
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
