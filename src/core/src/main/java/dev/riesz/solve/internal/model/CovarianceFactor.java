package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.linear.SingularSystem;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.linear.internal.dense.DenseSteps;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * A factor R of the unscaled covariance (J*J)⁺ = RRᵀ of a fit, for some chosen components. It also
 * tells which of them the data cannot determine. It comes from the singular value decomposition of
 * J with columns of unit norm, or from solves on a sparse factorisation.
 *
 * @param rows the row of R for each chosen component
 * @param hidden for each chosen component j, the squared norm of the part of the unit vector eⱼ in
 *     the null space of J
 * @param units for each chosen component, the reciprocal of the norm of its column, or 0 if that is
 *     0
 * @param nullVectors for each chosen component j that is undetermined, the unit vector in the null
 *     space that is nearest to eⱼ, on the chosen components and in the units of {@code nullPart}
 * @param rank the numerical rank of J
 * @param nullPart the orthogonal projector on the null space, on all components, in the units that
 *     give each column of J a norm of 1
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record CovarianceFactor(
    double[][] rows,
    double[] hidden,
    double[] units,
    List<double[]> nullVectors,
    int rank,
    UnaryOperator<double[]> nullPart) {
  /** A component of a null vector counts as zero up to this fraction of the vector's norm. */
  public static final double LEAST_SHARE = 1e-5;

  /**
   * Singular values below this fraction of the largest count as zero. It applies to columns of unit
   * norm, and lies just above the error of finite differences.
   */
  private static final double RANK_TOLERANCE = 1e-10;

  /** Up to this many unknowns the dense decomposition is cheap, and is used even if J is sparse. */
  private static final int MOST_ALWAYS_DENSE = 300;

  /** The memory allowed for each entry of a dense J: four doubles, for J and working copies. */
  private static final double BYTES_PER_ENTRY = 32.0;

  /** The most memory that the dense decomposition may take, however large the heap. */
  private static final double MOST_DENSE_BYTES = 4e9;

  /**
   * Finds the rows of the chosen components.
   *
   * @param free 1 for each component that can move, and 0 for each that is held
   */
  public static <X, Y> CovarianceFactor of(
      LinearOperator<X, Y> derivative, double[] free, int[] chosen) {
    Components<X> in = derivative.domain().components().orElseThrow();
    EuclideanSpace plain = EuclideanSpace.of(free.length);
    boolean sparse = free.length > MOST_ALWAYS_DENSE && Entries.sparse(derivative) != null;
    if (sparse && (chosen.length < free.length || !fitsDensely(derivative, free.length))) {
      require(
          chosen.length < free.length,
          "the covariance of all %d components does not fit in memory: choose some by"
              + " Uncertainty.ofComponents",
          free.length);
      return sparse(
          new SparseOperator<>(
              plain, derivative.codomain(), Entries.of(derivative).scaled(null, free)),
          chosen);
    }
    Coordinates<Y> out = DenseSteps.rangeBasis(derivative, "an uncertainty");
    // A held column that is not finite would spoil the products that give the others.
    LinearOperator<X, Y> freeColumns =
        Entries.areAtHand(derivative) && Arrays.stream(free).anyMatch(share -> share == 0)
            ? withoutHeld(derivative, free)
            : derivative;
    double[][] columns = new double[free.length][];
    Arrays.setAll(
        columns,
        j ->
            free[j] == 0
                ? new double[out.dimension()]
                : out.toCoordinates(
                    freeColumns.apply(in.fromComponents(Vectors.unit(free.length, j)))));
    return dense(columns, chosen);
  }

  private static <X, Y> LinearOperator<X, Y> withoutHeld(LinearOperator<X, Y> a, double[] free) {
    return a.matrix().isPresent()
        ? a.compose(Operators.diagonal(a.domain(), free))
        : new SparseOperator<>(a.domain(), a.codomain(), Entries.of(a).scaled(null, free));
  }

  /** Whether the k-th chosen component has a part in the null space, so that it is undetermined. */
  public boolean isHidden(int k) {
    return isPart(hidden[k]);
  }

  private static boolean isPart(double squaredShare) {
    return squaredShare > LEAST_SHARE * LEAST_SHARE;
  }

  /** The derivatives of some functions by the chosen components. Many threads may read it. */
  @FunctionalInterface
  public interface Gradients {
    /** Overwrites the target with the gradient of function i. */
    void write(int i, double[] target);
  }

  /**
   * Returns ‖Rᵀc‖ for the gradient c of each function, which is its standard error for s = 1. It is
   * infinite if the function changes along the null space, and NaN if c is not finite. The
   * quadratic form of the covariance would lose twice as many digits where components are
   * correlated.
   *
   * @param gradients 0 for each component that is held
   */
  public double[] propagate(int count, Gradients gradients) {
    double[][] factor = shortRows();
    int n = factor.length, width = factor[0].length;
    double[] norms = new double[count];
    Parallel.ranges(
        count,
        (long) count * n * (width + nullVectors.size()),
        (from, to) -> {
          double[] gradient = new double[n], image = new double[width];
          for (int i = from; i < to; i++) {
            gradients.write(i, gradient);
            if (Vectors.firstNonFinite(gradient) >= 0) {
              norms[i] = Double.NaN;
            } else if (changesAlongNullSpace(gradient)) {
              norms[i] = Double.POSITIVE_INFINITY;
            } else {
              Arrays.fill(image, 0);
              for (int k = 0; k < n; k++) {
                if (gradient[k] != 0) {
                  Vectors.axpy(gradient[k], factor[k], image, 0, width);
                }
              }
              norms[i] = Vectors.norm(image);
            }
          }
        });
    return norms;
  }

  /**
   * Whether the slope along some null vector exceeds what the errors of that vector's entries
   * explain. A test on the norm of the gradient would let a large determined term hide a small
   * undetermined one.
   */
  private boolean changesAlongNullSpace(double[] gradient) {
    for (double[] v : nullVectors) {
      double slope = 0, error = 0;
      for (int k = 0; k < v.length; k++) {
        if (units[k] == 0 && gradient[k] != 0) {
          return true; // F does not depend on this component at all
        }
        double scaled = gradient[k] * units[k], size = Math.abs(v[k]);
        slope += v[k] * scaled;
        // An entry that counts as zero may be nothing but error.
        error +=
            (RANK_TOLERANCE + (size > LEAST_SHARE ? LEAST_SHARE * size : size)) * Math.abs(scaled);
      }
      if (Math.abs(slope) > error) {
        return true;
      }
    }
    return false;
  }

  /** Rows with the same dot products. Those from sparse solves have an entry for each equation. */
  private double[][] shortRows() {
    if (rows[0].length <= rows.length) {
      return rows;
    }
    double[] sizes =
        Vectors.tabulate(rows.length, k -> Vectors.powerOfTwoNear(Vectors.norm(rows[k])));
    double[][] scaled = new double[rows.length][];
    Arrays.setAll(scaled, k -> Vectors.times(1 / sizes[k], rows[k]));
    double[][] triangle = triangle(scaled);
    Arrays.setAll(triangle, k -> Vectors.times(sizes[k], triangle[k]));
    return triangle;
  }

  /** Tells which columns of a derivative are finite. That of √x is not, on the bound x = 0. */
  public static <X, Y> IntPredicate finiteColumns(LinearOperator<X, Y> derivative) {
    if (Entries.areAtHand(derivative)) {
      double[] norms =
          derivative
              .matrix()
              .map(Matrix::columnNorms)
              .orElseGet(() -> Entries.of(derivative).columnNorms());
      return j -> Double.isFinite(norms[j]);
    }
    Components<X> in = derivative.domain().components().orElseThrow();
    return j ->
        Double.isFinite(
            derivative
                .codomain()
                .norm(derivative.apply(in.fromComponents(Vectors.unit(in.dimension(), j)))));
  }

  private static boolean fitsDensely(LinearOperator<?, ?> a, int n) {
    return BYTES_PER_ENTRY * n * Math.max(n, a.codomain().components().orElseThrow().dimension())
        < Math.min(MOST_DENSE_BYTES, (double) Runtime.getRuntime().maxMemory());
  }

  /** Row j is (J*)⁺eⱼ, which costs a few solves on one factorisation. */
  private static <Y> CovarianceFactor sparse(LinearOperator<double[], Y> a, int[] chosen) {
    LinearStep<double[], Y> plain = StepOptions.<double[]>exact(Route.SPARSE).prepare(a);
    int n = a.domain().zero().length;
    double[] norms = plain.columnNorms().orElseGet(() -> Entries.of(a).columnNorms()),
        units = Vectors.map(norms, norm -> norm < Double.MIN_NORMAL ? 0 : 1 / norm);
    LinearOperator<double[], Y> balanced = a.compose(Operators.diagonal(a.domain(), units));
    Pseudoinverse<double[], Y> inverse = Pseudoinverse.of(balanced).withRoute(Route.SPARSE);
    Coordinates<Y> out = Spaces.coordinates(a.codomain(), "an uncertainty");
    double[][] rows = new double[chosen.length][];
    double[] hidden = new double[chosen.length];
    List<double[]> nullVectors = new ArrayList<>();
    for (int k = 0; k < chosen.length; k++) {
      double[] e = Vectors.unit(n, chosen[k]);
      Y y = inverse.applyAdjoint(e);
      rows[k] = Vectors.times(units[chosen[k]], out.toCoordinates(y));
      double[] part = Vectors.combine(-1, balanced.applyAdjoint(y), 1, e, e);
      hidden[k] = Math.pow(Vectors.norm(part), 2);
      if (isPart(hidden[k])) {
        nullVectors.add(direction(part, chosen));
      }
    }
    return new CovarianceFactor(
        rows,
        hidden,
        select(units, chosen),
        nullVectors,
        inverse.rank(),
        inverse.nullProjector()::apply);
  }

  /** Finds the factor from the columns of J in orthonormal coordinates. It overwrites the array. */
  public static CovarianceFactor dense(double[][] columns, int[] chosen) {
    int n = columns.length;
    double[] units = new double[n];
    for (int j = 0; j < n; j++) {
      double norm = Checks.finite(Vectors.norm(columns[j]), "column " + j + " of the derivative");
      units[j] = norm < Double.MIN_NORMAL ? 0 : 1 / norm;
      columns[j] = Vectors.times(units[j], columns[j]);
    }
    double[][] reduced = columns[0].length > 2 * n ? triangle(columns) : columns;
    var system =
        SingularSystem.of(
            LinearOperator.ofMatrix(
                EuclideanSpace.of(n),
                EuclideanSpace.of(reduced[0].length),
                Matrix.ofColumns(reduced)));
    double[] sigma = system.values(), hidden = Vectors.filled(chosen.length, 1);
    int rank = (int) Arrays.stream(sigma).filter(s -> s > RANK_TOLERANCE * sigma[0]).count();
    double[][] rows = new double[chosen.length][rank];
    double[][] rightVectors = new double[rank][];
    Arrays.setAll(rightVectors, system::right);
    for (int k = 0; k < rank; k++) {
      double[] v = rightVectors[k];
      for (int c = 0; c < chosen.length; c++) {
        int j = chosen[c];
        rows[c][k] = units[j] * v[j] / sigma[k];
        hidden[c] -= v[j] * v[j];
      }
    }
    List<double[]> nullVectors = new ArrayList<>();
    for (int c = 0; c < chosen.length; c++) {
      if (isPart(hidden[c])) {
        nullVectors.add(
            direction(orthogonalPart(rightVectors, Vectors.unit(n, chosen[c])), chosen));
      }
    }
    return new CovarianceFactor(
        rows,
        hidden,
        select(units, chosen),
        nullVectors,
        rank,
        v -> orthogonalPart(rightVectors, v));
  }

  /** The chosen entries of the unit vector along v. */
  private static double[] direction(double[] v, int[] chosen) {
    return Vectors.times(1 / Vectors.norm(v), select(v, chosen));
  }

  private static double[] select(double[] v, int[] chosen) {
    return Vectors.tabulate(chosen.length, k -> v[chosen[k]]);
  }

  /** The part of a vector at right angles to some orthonormal ones. */
  private static double[] orthogonalPart(double[][] basis, double[] vector) {
    double[] rest = vector.clone();
    for (double[] v : basis) {
      Vectors.combine(1, rest, -Vectors.dot(v, rest), v, rest);
    }
    return rest;
  }

  /** The R of a QR factorisation, which has the same singular values and right vectors. */
  private static double[][] triangle(double[][] columns) {
    int n = columns.length;
    Qr qr = KernelChoice.forSize(columns[0].length, n).pivotedQr(columns, EPS * EPS);
    double[][] r = new double[n][];
    for (int j = 0; j < n; j++) {
      r[qr.source(j)] = Arrays.copyOf(Arrays.copyOf(qr.r()[j], Math.min(j + 1, qr.rank())), n);
    }
    return r;
  }
}
