package dev.riesz.operator.internal;

import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;

/**
 * An operator with few columns that knows itself as Q·R: an orthonormal basis that holds its range,
 * and a small matrix in the domain's coordinates. Its linear steps then never see the long side.
 */
public interface QrFactored<Y> {
  Matrix coefficients();

  /** The coordinates of a vector's projection on the basis. */
  Coordinates<Y> basis();

  /** Whether a product with each column of two such operators would cost far more than a step. */
  default boolean hasDearProducts() {
    return true;
  }
}
