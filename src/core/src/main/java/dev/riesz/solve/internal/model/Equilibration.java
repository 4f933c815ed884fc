package dev.riesz.solve.internal.model;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.linear.Route;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.Router;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Row and column scales that bring the entries of J near 1, for the search for a root. Row i starts
 * with the scale |Fᵢ| + Σⱼ|Jᵢⱼ||xⱼ|, and each unknown takes its scale from its equations. Rows and
 * columns are then normalised in turn, as in the Sinkhorn–Knopp iteration. Since the first scales
 * change with the units of equations and unknowns, the scaled matrix does not.
 */
public final class Equilibration {
  /**
   * The number of normalisations. A rough balance is enough for pivoting, and each pass reads all
   * of J.
   */
  private static final int PASSES = 2;

  private final LinearOperator<?, ?> derivative;
  private final Sparse jacobian;

  /** What each equation is divided by. */
  public final double[] rows;

  /** The unit of each unknown in the scaled matrix. */
  private final double[] columns;

  /**
   * The typical size of each unknown: the least change of it that would change some equation by
   * that equation's first scale. It is at least |xⱼ|, and is positive even where xⱼ = 0.
   */
  public final double[] sizes;

  public <X, Y> Equilibration(Iterate<X, Y> at) {
    derivative = at.derivative();
    jacobian = Entries.of(derivative);
    double[] x = Spaces.magnitudes(at.derivative().domain(), at.point());
    double[] residual =
        at.derivative().codomain().components().orElseThrow().toComponents(at.residual());
    rows = jacobian.absoluteTimes(x);
    for (int i = 0; i < rows.length; i++) {
      rows[i] += Math.abs(residual[i]);
    }
    sizes = new double[x.length];
    propagateSizes();
    columns = sizes.clone();
    for (int pass = 0; pass < PASSES; pass++) {
      balance();
    }
  }

  /** Gives each row of the scaled matrix a 1-norm of 1, and then each column. */
  private void balance() {
    double[] rowSums = jacobian.absoluteTimes(columns), columnSums = new double[columns.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = rowSums[i] > 0 ? rowSums[i] : rows[i];
      for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1]; k++) {
        columnSums[jacobian.indices[k]] += Math.abs(jacobian.values[k]) / rows[i];
      }
    }
    for (int j = 0; j < columnSums.length; j++) {
      columns[j] = columnSums[j] > 0 ? 1 / columnSums[j] : columns[j];
    }
  }

  /**
   * Finds the sizes of the unknowns, and scales for the equations whose value and terms are all
   * zero. A breadth-first search in the graph of J passes sizes from equations to their unknowns,
   * and from those to their other equations. What it does not reach gets the scale 1.
   */
  private void propagateSizes() {
    int[] front = new int[rows.length];
    int known = 0;
    for (int i = 0; i < rows.length; i++) {
      if (rows[i] > 0) {
        front[known++] = i;
      }
    }
    Sparse transpose = known < rows.length ? jacobian.transpose() : null;
    for (front = Arrays.copyOf(front, known); front.length > 0; ) {
      int[] unknowns = propagateOneLevel(jacobian, front, rows, sizes, true);
      front =
          transpose == null
              ? new int[0]
              : propagateOneLevel(transpose, unknowns, sizes, rows, false);
    }
    for (double[] scales : List.of(rows, sizes)) {
      for (int k = 0; k < scales.length; k++) {
        scales[k] = scales[k] > 0 ? scales[k] : 1;
      }
    }
  }

  /**
   * One level of that search. Gives a size to each neighbour of the front that has none, and
   * returns those neighbours. An unknown takes the least size that a neighbour implies, and an
   * equation the largest.
   */
  private static int[] propagateOneLevel(
      Sparse links, int[] front, double[] source, double[] target, boolean toUnknowns) {
    int[] reached = new int[Math.min(target.length, 16)];
    int count = 0;
    for (int from : front) {
      for (int k = links.starts[from]; k < links.starts[from + 1]; k++) {
        int to = links.indices[k];
        double entry = Math.abs(links.values[k]),
            size = toUnknowns ? source[from] / entry : source[from] * entry;
        // Sizes set in this level are stored negated, to tell them from those of earlier levels.
        if (target[to] <= 0 && size > 0 && size < Double.POSITIVE_INFINITY) {
          if (target[to] == 0) {
            reached = count < reached.length ? reached : Arrays.copyOf(reached, 2 * count);
            reached[count++] = to;
          }
          if (target[to] == 0 || (size < -target[to]) == toUnknowns) {
            target[to] = -size;
          }
        }
      }
    }
    for (int k = 0; k < count; k++) {
      target[reached[k]] = -target[reached[k]];
    }
    return Arrays.copyOf(reached, count);
  }

  /** F ↦ J⁻¹F on components, or null unless J is finite and onto, and can be factored. */
  public @Nullable UnaryOperator<double[]> inverse(Router router) {
    int n = columns.length;
    Route route = router.routeFor(derivative);
    if (rows.length > n || !isFinite() || route == Route.MATRIX_FREE) {
      return null;
    }
    if (route == Route.SPARSE) {
      Factorisation factor = rows.length == n ? router.factoriser.regular(jacobian, columns) : null;
      return factor == null ? null : factor::solve;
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

  /** Whether J is finite and all scales are normal, finite numbers. */
  public boolean isFinite() {
    return areNormal(rows) && areNormal(columns) && jacobian.isFinite();
  }

  private static boolean areNormal(double[] scales) {
    for (double s : scales) {
      if (!(s >= Double.MIN_NORMAL && s < Double.POSITIVE_INFINITY)) {
        return false;
      }
    }
    return true;
  }
}
