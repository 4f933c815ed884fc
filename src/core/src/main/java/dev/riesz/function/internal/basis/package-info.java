/** Legendre polynomials and Gauss rules on (−1, 1). Not API. */
@NullMarked
package dev.riesz.function.internal.basis;

import org.jspecify.annotations.NullMarked;
