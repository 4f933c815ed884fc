/** The solution of least ℓ1 norm of a linear system, by the simplex method. Not API. */
@NullMarked
package dev.riesz.linear.internal.l1;

import org.jspecify.annotations.NullMarked;
