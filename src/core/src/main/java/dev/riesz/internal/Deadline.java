package dev.riesz.internal;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The time limit of the solve on this thread, for long loops below the solver to look at. */
public final class Deadline {
  private static final ThreadLocal<@Nullable Deadline> CURRENT = new ThreadLocal<>();

  private final long began;
  private final @Nullable Duration allowed;
  private final @Nullable Deadline outer = CURRENT.get();

  /** Thrown where a time limit has run out. */
  public static final class Passed extends CancellationException {
    private static final long serialVersionUID = 1;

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

  /** Adds a limit, from a reading of {@link System#nanoTime} until {@link #lift}. */
  public static Deadline set(long began, @Nullable Duration allowed) {
    Deadline deadline = new Deadline(began, allowed);
    CURRENT.set(deadline);
    return deadline;
  }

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

  /** As {@link #check}, for work that outside a solve goes on through an interrupt. */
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
