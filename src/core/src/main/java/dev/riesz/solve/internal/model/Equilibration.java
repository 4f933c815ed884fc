package dev.riesz.solve.internal.model;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.Entries;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The derivative with its rows and columns scaled to entries near 1. The scales start from the
 * terms of each equation, so the scaled matrix is the same in all units.
 */
public final class Equilibration {
  private static final int PASSES = 2;

  private final Sparse jacobian;

  /** What each equation is divided by. */
  public final double[] rows;

  /** The unit of each unknown in the scaled matrix. */
  private final double[] columns;

  /** The least change of each unknown that matches all terms of some equation: at least |xⱼ|. */
  public final double[] sizes;

  public <X, Y> Equilibration(Iterate<X, Y> at) {
    LinearOperator<X, Y> derivative = at.derivative();
    jacobian = Entries.of(derivative);
    double[] x = Terms.unknowns(derivative, at.point());
    rows =
        Vectors.map(
            derivative.codomain().components().orElseThrow().toComponents(at.residual()),
            Math::abs);
    jacobian.forEach((i, j, v) -> rows[i] += Math.abs(v) * x[j]);
    sizes = new double[x.length];
    spread();
    columns = sizes.clone();
    for (int pass = 0; pass < PASSES; pass++) {
      double[] across = new double[rows.length], down = new double[columns.length];
      jacobian.forEach((i, j, v) -> across[i] += Math.abs(v) * columns[j]);
      Arrays.setAll(rows, i -> across[i] > 0 ? across[i] : rows[i]);
      jacobian.forEach((i, j, v) -> down[j] += Math.abs(v) / rows[i]);
      Arrays.setAll(columns, j -> down[j] > 0 ? 1 / down[j] : columns[j]);
    }
  }

  /**
   * An equation without terms takes its size from its unknowns, and they from their other
   * equations.
   */
  private void spread() {
    Sparse transpose = jacobian.transpose();
    int[] front = IntStream.range(0, rows.length).filter(i -> rows[i] > 0).toArray();
    while (front.length > 0) {
      int[] unknowns = pass(jacobian, front, sizes, (i, v) -> rows[i] / v, Math::min);
      front = pass(transpose, unknowns, rows, (j, v) -> sizes[j] * v, Math::max);
    }
    Arrays.setAll(rows, i -> rows[i] > 0 ? rows[i] : 1);
    Arrays.setAll(sizes, j -> sizes[j] > 0 ? sizes[j] : 1);
  }

  /** Gives a size to each neighbour of the front that has none, and returns those neighbours. */
  private static int[] pass(
      Sparse links, int[] front, double[] target, Offer offer, DoubleBinaryOperator choice) {
    IntStream.Builder reached = IntStream.builder();
    for (int from : front) {
      links.forRow(
          from,
          (i, to, v) -> {
            double size = offer.size(i, Math.abs(v));
            // A size of this pass is kept negative until the pass ends.
            if (target[to] <= 0 && size > 0 && Double.isFinite(size)) {
              if (target[to] == 0) {
                reached.add(to);
              }
              target[to] = target[to] == 0 ? -size : -choice.applyAsDouble(-target[to], size);
            }
          });
    }
    int[] next = reached.build().toArray();
    for (int k : next) {
      target[k] = -target[k];
    }
    return next;
  }

  private interface Offer {
    double size(int from, double entry);
  }

  /** F ↦ J⁻¹F on components, or null unless J is finite and onto. */
  public @Nullable UnaryOperator<double[]> inverse(Route route) {
    int n = columns.length;
    if (rows.length > n || !isFinite()) {
      return null;
    }
    double[][] scaled = new double[n][rows.length];
    jacobian.forEach((i, j, v) -> scaled[j][i] = v / rows[i] * columns[j]);
    EuclideanSpace space = EuclideanSpace.of(n);
    LinearStep<double[], double[]> step =
        StepOptions.<double[]>exact(route)
            .prepare(
                LinearOperator.ofMatrix(
                    space, EuclideanSpace.of(rows.length), Matrix.ofColumns(scaled)));
    return step.rank().orElse(0) < rows.length
        ? null
        : f -> Vectors.product(columns, step.solutions(Vectors.quotient(f, rows)).apply(0));
  }

  /** Whether all scales are of use, which they are not if J or a term is not finite. */
  public boolean isFinite() {
    return DoubleStream.concat(Arrays.stream(rows), Arrays.stream(columns))
            .allMatch(s -> s >= Double.MIN_NORMAL && Double.isFinite(s))
        && jacobian.isFinite();
  }
}
