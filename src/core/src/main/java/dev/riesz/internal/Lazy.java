package dev.riesz.internal;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value that is computed once, when it is first asked for. */
public final class Lazy<T> {
  /** Computes the value, or returns null where there is none. */
  @FunctionalInterface
  public interface Source<T> {
    @Nullable T get();
  }

  private @Nullable Source<T> source;
  private @Nullable T value;

  public Lazy(Source<T> source) {
    this.source = source;
  }

  /** Returns the value, computing it on the first call, or null if there is none. */
  public synchronized @Nullable T orNull() {
    if (source != null) {
      value = source.get();
      source = null;
    }
    return value;
  }

  /** As {@link #orNull}, for a value that must exist. */
  public T get() {
    return Objects.requireNonNull(orNull());
  }

  /** Whether the computation has been done, even if it gave null. */
  public synchronized boolean isKnown() {
    return source == null;
  }
}
