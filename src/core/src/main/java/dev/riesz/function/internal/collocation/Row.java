package dev.riesz.function.internal.collocation;

import dev.riesz.autodiff.Real;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One equation for numbers.
 *
 * @param site its point, or null for a condition
 */
record Row(Function<? super Reader, Real> formula, @Nullable Site site) {}
