package dev.riesz.operator.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.space.Components;
import org.jspecify.annotations.Nullable;

/**
 * An operator that may be able to give its matrix on {@link Components} in sparse form, for
 * factoring.
 */
public interface Assembled {
  /** The matrix, or null if it is not known or not sparse. Only the first call may take time. */
  @Nullable Sparse entries();
}
