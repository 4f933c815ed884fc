/**
 * The linear step by a dense factorisation, QR or Cholesky, of the operator's matrix in orthonormal
 * bases. Not API.
 */
@NullMarked
package dev.riesz.linear.internal.dense;

import org.jspecify.annotations.NullMarked;
