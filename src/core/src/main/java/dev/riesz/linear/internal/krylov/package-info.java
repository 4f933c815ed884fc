/** Iterative solvers that need only products with an operator and its adjoint. Not API. */
@NullMarked
package dev.riesz.linear.internal.krylov;

import org.jspecify.annotations.NullMarked;
