package dev.riesz.space;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.function.DoubleBinaryOperator;

/**
 * The product of two grids on a rectangle. A function is one array, with its value at (xᵢ, yⱼ) at
 * index i·y.size() + j. A Sobolev space factors its sparse Gram matrix when an adjoint first needs
 * that.
 *
 * @param x the grid along the first axis
 * @param y the grid along the second axis
 */
public record TensorGrid(Grid x, Grid y) {
  /** Returns the values of a function at the nodes. */
  public double[] sample(DoubleBinaryOperator function) {
    return outer(x.nodes(), y.nodes(), function);
  }

  private static double[] outer(double[] s, double[] t, DoubleBinaryOperator f) {
    return Vectors.tabulate(
        Math.multiplyExact(s.length, t.length),
        k -> f.applyAsDouble(s[k / t.length], t[k % t.length]));
  }

  /** Returns L², with (u, v) = ∫uv. */
  public ArraySpace l2() {
    return WeightedSpace.of(weights());
  }

  /** Returns H¹, with (u, v) = ∫uv + ∇u·∇v. */
  public ArraySpace h1() {
    return sobolev(1);
  }

  /**
   * Returns H⁻¹, the dual of {@link #h10} on two interior grids and of {@link #h1} on others, as
   * {@link Grid#hMinus1} does.
   */
  public ArraySpace hMinus1() {
    return new DualSpace(
        sobolev(x.rule() == Grid.Rule.INTERIOR && y.rule() == Grid.Rule.INTERIOR ? 0 : 1));
  }

  /** Returns H¹₀, with (u, v) = ∫∇u·∇v. Needs two {@link Grid#interior} grids. */
  public ArraySpace h10() {
    x.requireInterior();
    y.requireInterior();
    return sobolev(0);
  }

  private double[] weights() {
    return outer(x.weights(), y.weights(), (u, v) -> u * v);
  }

  /** Returns the space with (u, v) = ∫mass·uv + ∇u·∇v, for a mass of 0 or 1. */
  private GramSpace sobolev(double mass) {
    if (x.rule() != Grid.Rule.INTERIOR && y.rule() != Grid.Rule.INTERIOR) {
      x.requireMassAboveRounding(EPS);
      y.requireMassAboveRounding(EPS);
    }
    Sparse slopes =
        SparseAlgebra.stack(
            SparseAlgebra.kronecker(x.stencils().stiffnessFactor(), sqrtDiagonal(y.weights())),
            SparseAlgebra.kronecker(sqrtDiagonal(x.weights()), y.stencils().stiffnessFactor()));
    return new GramSpace(
        mass == 0 ? slopes : SparseAlgebra.stack(slopes, sqrtDiagonal(weights())),
        weights(),
        /* known= */ null);
  }

  private static Sparse sqrtDiagonal(double[] weights) {
    return Sparse.diagonal(Vectors.map(weights, Math::sqrt));
  }
}
