package dev.riesz.space;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * The product of two grids on a rectangle. A function is one array, with its value at (xᵢ, yⱼ) at
 * index i·y.size() + j. The Sobolev spaces factor a band as wide as the shorter side.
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
    if (x.rule() != Grid.Rule.INTERIOR && y.rule() != Grid.Rule.INTERIOR) {
      x.requireMassBesideSlopes(EPS);
      y.requireMassBesideSlopes(EPS);
    }
    return sobolev(1);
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

  private ArraySpace sobolev(double mass) {
    double[] wx = x.weights(), wy = y.weights(), w = weights();
    int n = wy.length;
    Sparse alongX = x.stencils().stiffness(), alongY = y.stencils().stiffness();
    return new GramSpace(
        Sparse.of(
            w.length,
            w.length,
            sink -> {
              alongX.forEach(
                  (i, k, v) ->
                      IntStream.range(0, n)
                          .forEach(j -> sink.add(i * n + j, k * n + j, v * wy[j])));
              alongY.forEach(
                  (j, k, v) ->
                      IntStream.range(0, wx.length)
                          .forEach(i -> sink.add(i * n + j, i * n + k, v * wx[i])));
              IntStream.range(0, w.length).forEach(k -> sink.add(k, k, mass * w[k]));
            }),
        w);
  }
}
