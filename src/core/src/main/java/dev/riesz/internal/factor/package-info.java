/**
 * Sparse factorisations: an ordering, a tree of dense fronts, and LDLᵀ or LU on that tree. Not API.
 */
@NullMarked
package dev.riesz.internal.factor;

import org.jspecify.annotations.NullMarked;
