package dev.riesz.internal;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The time limit of the solve that runs on this thread. It is kept in a thread-local variable, so
 * that long loops such as factorisations can check it without its being passed down to them. Solves
 * can nest, and the limits of all enclosing solves apply.
 */
public final class Deadline {
  private static final ThreadLocal<@Nullable Deadline> CURRENT = new ThreadLocal<>();

  private final long began;
  private final @Nullable Duration allowed;

  /** The deadline of the enclosing solve, if any. */
  private final @Nullable Deadline outer = CURRENT.get();

  /** Thrown where a time limit has run out. */
  public static final class Passed extends CancellationException {
    private static final long serialVersionUID = 1;

    /** The time that was allowed, in milliseconds. */
    public final long millis;

    private Passed(long millis) {
      super("the time limit of " + millis + " ms was reached");
      this.millis = millis;
    }
  }

  private Deadline(long began, @Nullable Duration allowed) {
    this.began = began;
    this.allowed = allowed;
  }

  /**
   * Puts a limit in force on this thread until {@link #lift} is called.
   *
   * @param began the reading of {@link System#nanoTime} from which the time counts
   * @param allowed the time allowed, or null for a solve without a limit
   */
  public static Deadline set(long began, @Nullable Duration allowed) {
    Deadline deadline = new Deadline(began, allowed);
    CURRENT.set(deadline);
    return deadline;
  }

  /** Ends this limit, and restores that of the enclosing solve. */
  public void lift() {
    if (outer == null) {
      CURRENT.remove();
    } else {
      CURRENT.set(outer);
    }
  }

  /** Throws {@link CancellationException} if the thread is interrupted or a limit has run out. */
  public static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the thread was interrupted");
    }
    checkTime();
  }

  /**
   * As {@link #check} during a solve, and does nothing otherwise. It is for code that also runs
   * outside solves, where an interrupt must not make it throw.
   */
  public static void checkInSolve() {
    if (CURRENT.get() != null) {
      check();
    }
  }

  private static void checkTime() {
    for (Deadline d = CURRENT.get(); d != null; d = d.outer) {
      if (d.allowed != null
          && d.allowed.compareTo(Duration.ofNanos(System.nanoTime() - d.began)) < 0) {
        throw new Passed(d.allowed.toMillis());
      }
    }
  }
}
