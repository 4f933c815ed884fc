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

  public synchronized @Nullable T orNull() {
    if (source != null) {
      value = source.get();
      source = null;
    }
    return value;
  }

  public T get() {
    return Objects.requireNonNull(orNull());
  }

  public synchronized boolean isKnown() {
    return source == null;
  }
}
