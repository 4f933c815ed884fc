package dev.riesz.linear;

import dev.riesz.internal.KernelChoice;

/**
 * Tells which code does dense linear algebra. With {@code riesz-openblas} on the class path, large
 * matrices go to OpenBLAS; all others, and all if it cannot load, run in pure Java. The system
 * property {@code riesz.kernels}, set to {@code java} or {@code native}, overrides the choice by
 * size.
 */
public final class DenseKernels {
  private DenseKernels() {}

  /** Returns "Java" or "OpenBLAS": the kernels that factor a matrix of this size. */
  public static String nameFor(int rows, int columns) {
    return KernelChoice.forSize(rows, columns).name();
  }

  /** Tries to load the native kernels, and returns a sentence that says how that went. */
  public static String nativeStatus() {
    return KernelChoice.nativeStatus();
  }
}
