package dev.riesz.linear;

/** How a linear least-squares problem is solved. All routes give the same answer. */
public enum Route {
  /**
   * Chooses by the estimated cost, from the operator's structure and the sizes of the two spaces.
   */
  AUTOMATIC,
  /** Factors the operator's matrix. Both spaces need coordinates. */
  DENSE,
  /**
   * Orthogonalises the images of a basis of the smaller space, which needs coordinates. The other
   * space needs only its inner product.
   */
  SMALL_SIDE,
  /** Iterates with products by A and A* alone, and keeps a few vectors. */
  MATRIX_FREE,

  /**
   * Factors the operator's sparse matrix. Both spaces need components. A square matrix that is
   * nonsingular once its rows and columns are scaled is inverted as it is. In any other, singular
   * values below about 10⁻¹⁰ of the norm count as 0.
   */
  SPARSE
}
