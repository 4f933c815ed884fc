/** Newton's method with least-ℓ1 steps. Not API. */
@NullMarked
package dev.riesz.solve.internal.l1;

import org.jspecify.annotations.NullMarked;
