/**
 * Decides whether a point is a root or a stationary point. Not API. Only the {@code Judge} may
 * declare either, and the other classes gather its evidence. spec/verdicts.md states the rules, and
 * the package {@code model} defines the notation.
 */
@NullMarked
package dev.riesz.solve.internal.verdict;

import org.jspecify.annotations.NullMarked;
