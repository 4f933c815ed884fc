package dev.riesz.space;

import dev.riesz.space.internal.Metric;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A space of functions on a {@link Grid}, such as {@link Grid#l2}. Its components are the values at
 * the nodes.
 */
public final class GridSpace extends ArraySpace {
  private final Grid grid;
  private final String name;

  /** The space that supplies the inner product. */
  private final ArraySpace norm;

  GridSpace(Grid grid, String name, ArraySpace norm) {
    super(grid.size());
    this.grid = grid;
    this.name = name;
    this.norm = norm;
  }

  /** Returns the grid. */
  public Grid grid() {
    return grid;
  }

  @Override
  public double inner(double[] x, double[] y) {
    return norm.inner(member(x), member(y));
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return norm.toCoordinates(member(x));
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return norm.fromCoordinates(member(coordinates));
  }

  @Override
  public double[] weights() {
    return grid.weights();
  }

  @Override
  public double[] gram(double[] x) {
    return norm.gram(member(x));
  }

  @Override
  public double[] gramInverse(double[] x) {
    return norm.gramInverse(member(x));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GridSpace that && name.equals(that.name) && grid.equals(that.grid);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, grid);
  }

  @Override
  public String toString() {
    return name + "(" + grid + ")";
  }

  @Override
  @Nullable Metric metric() {
    return norm.metric();
  }
}
