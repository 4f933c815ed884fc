package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The derivative J of F by x and λ, bordered by the height of a plane. It is regular at a fold, and
 * singular at a branch point.
 *
 * @param solver gives the v of height 0 with Jv = r
 * @param tangent the v of height 1 with Jv = 0
 * @param orientation the sign of the determinant, or 0 if the matrix was not factored. It is the
 *     same for all planes in which the tangent rises.
 * @param balance positive units of the unknowns, in which the matrix was solved
 */
record Bordered<X, Y>(
    LinearOperator<Pair<X, double[]>, Y> jacobian,
    Function<Y, Pair<X, double[]>> solver,
    Pair<X, double[]> tangent,
    int orientation,
    Units<X> balance) {

  /** Up to this many unknowns, entries that are not at hand are read off by products. */
  private static final int FEW_UNKNOWNS = 200;

  /** Sweeps of geometric scaling. One is exact for a full matrix, and a few serve a sparse one. */
  private static final int SWEEPS = 8;

  Pair<X, double[]> solve(Y r) {
    return solver.apply(r);
  }

  /** Returns null if the matrix is singular or not finite. */
  static <X, Y> @Nullable Bordered<X, Y> of(
      LinearOperator<Pair<X, double[]>, Y> j,
      Plane<X> plane,
      Units<X> units,
      Factoriser factoriser) {
    Unknowns<X> unknowns = units.unknowns;
    Components<Pair<X, double[]>> in = unknowns.components;
    Components<Y> out = j.codomain().components().orElse(null);
    if (in == null
        || out == null
        || out.dimension() != unknowns.lambda
        || (unknowns.lambda > FEW_UNKNOWNS && !Entries.areAtHand(j))) {
      return byProducts(j, plane, units);
    }
    Sparse entries = Entries.of(j);
    double[] row = plane.row();
    if (!entries.isFinite() || Vectors.firstNonFinite(row) >= 0) {
      return null;
    }
    double[] columns = completed(units, entries);
    SparseAlgebra.Rows border = new SparseAlgebra.Rows(1, row.length, row.length);
    for (int i = 0; i < row.length; i++) {
      if (row[i] != 0) {
        border.add(i, row[i]);
      }
    }
    border.endRow();
    Sparse matrix = SparseAlgebra.stack(entries, border.build()).scaled(null, columns);
    Factorisation factor = factoriser.square(matrix);
    if (factor == null) {
      return factoriser.admits(matrix) ? null : byProducts(j, plane, units);
    }
    // A step of iterative refinement makes each unknown of the tangent accurate in its own unit.
    double[] last = Vectors.unit(row.length, unknowns.lambda), tangent = factor.solve(last);
    Vectors.combine(1, last, -1, matrix.times(tangent), last);
    Vectors.combine(1, tangent, 1, factor.solve(last), tangent);
    return Vectors.firstNonFinite(tangent) >= 0
        ? null
        : new Bordered<>(
            j,
            r ->
                in.fromComponents(
                    Vectors.product(
                        columns, factor.solve(Vectors.concat(out.toComponents(r), new double[1])))),
            in.fromComponents(Vectors.product(columns, tangent)),
            factor.determinantSign(),
            new Units<>(unknowns, columns));
  }

  /**
   * The units, with one for each unknown that has none yet. Those bring the geometric mean of each
   * row and of their columns near 1 (Curtis and Reid).
   */
  private static double[] completed(Units<?> units, Sparse entries) {
    if (Arrays.stream(units.reciprocals).allMatch(r -> r > 0)) {
      return units.sizes;
    }
    Sparse transpose = entries.transpose();
    double[] rowLogs = meanLogs(entries), columnLogs = meanLogs(transpose);
    double[] logs = Vectors.map(units.reciprocals, r -> r > 0 ? -Math.log(r) : 0);
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
      double[] rows = Vectors.tabulate(entries.rows, i -> -rowLogs[i] - mean(entries, i, logs));
      for (int i = 0; i < logs.length; i++) {
        logs[i] = units.reciprocals[i] > 0 ? logs[i] : -columnLogs[i] - mean(transpose, i, rows);
      }
    }
    return Vectors.map(logs, Math::exp);
  }

  private static double[] meanLogs(Sparse a) {
    return Vectors.tabulate(a.rows, i -> mean(a, i, k -> Math.log(Math.abs(a.values[k]))));
  }

  private static double mean(Sparse a, int row, double[] byColumn) {
    return mean(a, row, k -> byColumn[a.indices[k]]);
  }

  /** The mean of a figure over the nonzero entries of a row, or 0 if it has none. */
  private static double mean(Sparse a, int row, IntToDoubleFunction ofEntry) {
    double sum = 0;
    int count = 0;
    for (int k = a.starts[row]; k < a.starts[row + 1]; k++) {
      if (a.values[k] != 0) {
        sum += ofEntry.applyAsDouble(k);
        count++;
      }
    }
    return sum / Math.max(count, 1);
  }

  /**
   * Solves by the pseudoinverse of J alone, which no common unit of the equations disturbs, and
   * then moves along the tangent into the plane. All of x has one unit here, to keep its norm.
   */
  private static <X, Y> @Nullable Bordered<X, Y> byProducts(
      LinearOperator<Pair<X, double[]>, Y> j, Plane<X> plane, Units<X> units) {
    Unknowns<X> unknowns = units.unknowns;
    ProductSpace<X, double[]> space = unknowns.space;
    HilbertSpace<Y> out = j.codomain();
    double ofLambda = units.sizes[unknowns.lambda] > 0 ? units.sizes[unknowns.lambda] : 1;
    Y column = j.apply(unknowns.alongLambda(ofLambda));
    double push = out.norm(column);
    if (!Double.isFinite(push + out.norm(j.apply(plane.direction())))) {
      return null;
    }
    double ofX = Vectors.maxAbs(Arrays.copyOf(units.sizes, unknowns.lambda));
    if (ofX == 0 && push > 0) {
      ofX = push / space.first().norm(j.applyAdjoint(out.scale(1 / push, column)).first());
    }
    double[] sizes = Vectors.filled(unknowns.lambda + 1, ofX > 0 && Double.isFinite(ofX) ? ofX : 1);
    sizes[unknowns.lambda] = ofLambda;
    UnaryOperator<Pair<X, double[]>> stretch = v -> unknowns.times(sizes, v);
    LinearOperator<Y, Pair<X, double[]>> inverse =
        Pseudoinverse.of(j.compose(LinearOperator.of(space, space, stretch, stretch)));
    // The second projection removes what cancellation has left of the first.
    Pair<X, double[]> kernel = plane.direction();
    for (int pass = 0; pass < 2; pass++) {
      kernel = space.subtract(kernel, stretch.apply(inverse.apply(j.apply(kernel))));
    }
    Pair<X, double[]> tangent = plane.normalised(kernel);
    return Double.isFinite(space.norm(tangent))
        ? new Bordered<>(
            j,
            r -> plane.project(stretch.apply(inverse.apply(r)), tangent),
            tangent,
            0,
            new Units<>(unknowns, sizes))
        : null;
  }
}
