package dev.riesz.operator.internal;

import dev.riesz.internal.Sparse;
import org.jspecify.annotations.Nullable;

/** An operator that may know its matrix on components as a sparse one. */
public interface Assembled {
  /** The matrix, or null if it is not known or not sparse. Only the first call may take time. */
  @Nullable Sparse entries();
}
