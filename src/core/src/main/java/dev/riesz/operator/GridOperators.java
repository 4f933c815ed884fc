package dev.riesz.operator;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GridSpace;
import dev.riesz.space.WeightedSpace;
import dev.riesz.space.internal.Stencils;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;

/** Linear operators between spaces of functions on grids. */
public final class GridOperators {
  private GridOperators() {}

  /** Returns (Ax)(t) = ∫ k(t, s)x(s) ds over the domain's interval, as a dense matrix. */
  public static LinearOperator<double[], double[]> fredholm(
      GridSpace domain, GridSpace codomain, DoubleBinaryOperator kernel) {
    double[] w = domain.weights();
    return integral(domain, codomain, kernel, i -> w);
  }

  /** Returns (Ax)(t) = ∫ k(t, s)x(s) ds from the lower end to t, to second order, on one grid. */
  public static LinearOperator<double[], double[]> volterra(
      GridSpace domain, GridSpace codomain, DoubleBinaryOperator kernel) {
    require(
        domain.grid().equals(codomain.grid()),
        "a Volterra operator needs one grid, but %s and %s differ",
        domain,
        codomain);
    double[] w = domain.weights(), left = Interpolation.leftWeights(domain.grid());
    return integral(
        domain,
        codomain,
        kernel,
        i -> Vectors.tabulate(w.length, j -> j < i ? w[j] : j == i ? left[j] : 0));
  }

  private static LinearOperator<double[], double[]> integral(
      GridSpace domain,
      GridSpace codomain,
      DoubleBinaryOperator kernel,
      IntFunction<double[]> weights) {
    double[] s = domain.grid().nodes(), t = codomain.grid().nodes();
    double[][] rows = new double[t.length][];
    for (int i = 0; i < t.length; i++) {
      double at = t[i];
      double[] w = weights.apply(i);
      rows[i] =
          Vectors.tabulate(s.length, j -> w[j] == 0 ? 0 : w[j] * kernel.applyAsDouble(at, s[j]));
      int bad = Vectors.firstNonFinite(rows[i]);
      if (bad >= 0) {
        throw new IllegalArgumentException(
            format("the kernel must be finite, but k(%s, %s) is %s", at, s[bad], rows[i][bad]));
      }
    }
    return LinearOperator.ofMatrix(domain, codomain, Matrix.ofRows(rows));
  }

  /**
   * Returns x ↦ x′, the slopes between neighbouring nodes, in the L² space that weights each by its
   * cell. An interior grid has two more cells, at the ends, so that ‖x′‖ is the norm of H¹₀.
   */
  public static LinearOperator<double[], double[]> difference(GridSpace domain) {
    Stencils stencils = Interpolation.stencils(domain.grid());
    return new SparseOperator<>(domain, WeightedSpace.of(stencils.cells()), stencils.slopes());
  }

  /** Returns the values at points of the interval, in ℝᵐ, interpolated by the grid's rule. */
  public static LinearOperator<double[], double[]> sampling(GridSpace domain, double... points) {
    Checks.atLeast(points.length, 1, "the number of points");
    return new SparseOperator<>(
        domain,
        EuclideanSpace.of(points.length),
        Interpolation.interpolation(domain.grid(), points));
  }
}
