package dev.riesz.autodiff.internal.elementary;

import org.jspecify.annotations.Nullable;

/** Scratch arrays for the block forms, made when first needed. It serves one thread at a time. */
public final class Workspace {
  private static final int ARRAYS = 3;

  private final int capacity;
  private final double[] @Nullable [] arrays = new double[ARRAYS][];

  /** Serves blocks of at most this many entries. */
  public Workspace(int capacity) {
    this.capacity = capacity;
  }

  /** A scratch array, which holds whatever was last written to it. */
  double[] array(int index) {
    double[] array = arrays[index];
    if (array == null) {
      array = new double[capacity];
      arrays[index] = array;
    }
    return array;
  }
}
