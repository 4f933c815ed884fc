package dev.riesz.operator.internal;

import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;

/**
 * An operator with few columns that can give its own factorisation A = QR, where Q is an
 * orthonormal basis of a subspace that contains the range, and R is a small matrix. Its linear
 * steps work on R alone, however large the codomain is.
 */
public interface QrFactored<Y> {
  /** R, which maps the domain's coordinates to coordinates in Q. */
  Matrix coefficients();

  /** Q. The coordinates that it gives for a vector are those of the vector's projection on Q. */
  Coordinates<Y> basis();

  /**
   * Whether inner products between the columns of this operator and those of another of its kind
   * cost far more than a linear step. A step rule that compares successive Jacobians then does
   * without.
   */
  default boolean hasCostlyColumnProducts() {
    return true;
  }
}
