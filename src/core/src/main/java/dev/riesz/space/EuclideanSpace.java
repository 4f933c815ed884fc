package dev.riesz.space;

import org.jspecify.annotations.Nullable;

/** ℝⁿ with the dot product: the space of parameters and of plain residuals. */
public final class EuclideanSpace extends OrthonormalSpace {
  private EuclideanSpace(int dimension) {
    super(dimension);
  }

  /** Returns ℝⁿ, for n ≥ 1. */
  public static EuclideanSpace of(int n) {
    return new EuclideanSpace(n);
  }

  @Override
  public boolean areParameters() {
    return true;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EuclideanSpace that && dimension() == that.dimension();
  }

  @Override
  public int hashCode() {
    return dimension();
  }

  @Override
  public String toString() {
    return "EuclideanSpace(" + dimension() + ")";
  }
}
