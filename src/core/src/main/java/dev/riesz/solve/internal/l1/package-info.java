/**
 * Newton's method with steps of least ℓ1 norm, for sparse roots of underdetermined equations. Not
 * API. The <em>support</em> of x is the set of its nonzero components. spec/sparse-newton.md gives
 * the algorithm.
 */
@NullMarked
package dev.riesz.solve.internal.l1;

import org.jspecify.annotations.NullMarked;
