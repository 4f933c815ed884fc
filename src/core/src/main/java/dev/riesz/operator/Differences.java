package dev.riesz.operator;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Grid;
import dev.riesz.space.TensorGrid;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Derivatives of functions on a grid, evenly spaced or not, by three-point differences. Each maps
 * the grid's L² to itself and is sparse. It is affine, since it includes the boundary data; its
 * {@code derivative} is the linear part. Errors are of second order where the spacing varies
 * smoothly.
 *
 * <p>Values, and products with the derivative, subtract neighbouring values before they apply the
 * weights. A constant that meets the boundary conditions therefore gives exactly 0, and a large
 * constant added to the function brings no error beyond its own rounding.
 *
 * <p>By default functions are zero at the ends of an {@link Grid#interior} grid, and have zero
 * slope at those of a trapezoid grid. Immutable.
 */
public final class Differences {
  private final ArraySpace space;
  private final List<Axis> axes;

  private record Axis(Grid grid, Boundary lower, Boundary upper) {
    Axis {
      require(
          grid.rule() != Grid.Rule.GAUSS_LEGENDRE,
          "differences need a trapezoid grid or its interior(), not the %s",
          grid);
      require(
          grid.rule() == Grid.Rule.INTERIOR || (lower.givesSlope && upper.givesSlope),
          "a given value is no unknown, so a Dirichlet end needs the interior() of the %s",
          grid);
      require(
          grid.size() > 1 || !(lower.givesSlope || upper.givesSlope),
          "a Neumann end needs two nodes, but this is the %s",
          grid);
    }

    static Axis of(Grid grid) {
      Boundary end =
          grid.rule() == Grid.Rule.INTERIOR ? Boundary.dirichlet(0) : Boundary.neumann(0);
      return new Axis(grid, end, end);
    }
  }

  private Differences(ArraySpace space, List<Axis> axes) {
    this.space = space;
    this.axes = axes;
  }

  /** Returns the differences on an interval, whose one axis is 0. */
  public static Differences on(Grid grid) {
    return new Differences(grid.l2(), List.of(Axis.of(grid)));
  }

  /** Returns the differences on a rectangle, with x as axis 0 and y as axis 1. */
  public static Differences on(TensorGrid grid) {
    return new Differences(grid.l2(), List.of(Axis.of(grid.x()), Axis.of(grid.y())));
  }

  /**
   * Returns these differences with other conditions at the ends of an axis. An interior grid takes
   * either kind at each end, and a trapezoid grid takes slopes.
   */
  public Differences withEnds(int axis, Boundary lower, Boundary upper) {
    List<Axis> changed = new ArrayList<>(axes);
    changed.set(axis, new Axis(axis(axis).grid(), lower, upper));
    return new Differences(space, changed);
  }

  private Axis axis(int index) {
    require(
        index >= 0 && index < axes.size(),
        "the axis must be %s, but is %d",
        axes.size() == 1 ? "0" : "0 or 1",
        index);
    return axes.get(index);
  }

  /** Returns the first derivative along an axis. */
  public FrechetDifferentiable<double[], double[]> first(int axis) {
    return sum(1, axis);
  }

  /** Returns the second derivative along an axis. */
  public FrechetDifferentiable<double[], double[]> second(int axis) {
    return sum(2, axis);
  }

  /** Returns the sum of the second derivatives. */
  public FrechetDifferentiable<double[], double[]> laplacian() {
    return sum(2, IntStream.range(0, axes.size()).toArray());
  }

  /**
   * Returns the sum of the derivatives of one order along these axes. On a rectangle, the stencil
   * of an axis is repeated for each node of the other, as a Kronecker product with the identity.
   */
  private FrechetDifferentiable<double[], double[]> sum(int order, int... along) {
    Sparse matrix = Sparse.zero(space.dimension(), space.dimension());
    List<DifferenceOperator.End> ends = new ArrayList<>();
    for (int index : along) {
      Axis axis = axis(index);
      AxisStencil stencil = AxisStencil.of(axis.grid(), order, axis.lower(), axis.upper());
      double[] across = axes.size() == 1 ? new double[1] : axes.get(1 - index).grid().nodes();
      Sparse identity = Sparse.identity(across.length);
      int n = axis.grid().size();
      matrix =
          SparseAlgebra.sum(
              matrix,
              index == 0
                  ? SparseAlgebra.kronecker(stencil.matrix(), identity)
                  : SparseAlgebra.kronecker(identity, stencil.matrix()));
      stencil
          .ends()
          .forEach(
              (i, end, weight) -> {
                Boundary boundary = end == 0 ? axis.lower() : axis.upper();
                for (int j = 0; j < across.length; j++) {
                  ends.add(
                      new DifferenceOperator.End(
                          index == 0 ? i * across.length + j : j * n + i,
                          weight,
                          Checks.finite(
                              boundary.data.applyAsDouble(across[j]), "the data of an end"),
                          boundary.givesSlope));
                }
              });
    }
    return new DifferenceOperator(space, matrix, ends).withData();
  }
}
