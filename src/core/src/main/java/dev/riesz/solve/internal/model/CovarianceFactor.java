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
 * @param nullSpace what tells whether a function of the chosen components is determined
 * @param rank the numerical rank of J
 * @param nullPart the orthogonal projector on the null space, on all components, in the units that
 *     give each column of J a norm of 1
 * @param rowError the relative error of each row that comes from a solve of its own, and so does
 *     not cancel where the rows do
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record CovarianceFactor(
    double[][] rows,
    double[] hidden,
    double[] units,
    NullSpace nullSpace,
    int rank,
    UnaryOperator<double[]> nullPart,
    double rowError) {
  /** A component of a null vector counts as zero up to this fraction of the vector's norm. */
  public static final double LEAST_SHARE = 1e-5;

  /**
   * The rounding error of J and its QR factorisation is about this many times EPS·(n + √m), as a
   * fraction of ‖J‖.
   */
  private static final double ROUNDING_FACTOR = 4;

  /**
   * The most error of J that may excuse a slope along a null vector. The error that a map states is
   * a bound, and finite differences, like sparse solves, mostly reach this. To allow too little
   * makes a standard error infinite, and to allow too much would make it too small.
   */
  private static final double MOST_EXCUSED = 1e-10;

  /**
   * The singular values of a polynomial at a far origin fall as 1, ρ, ρ², …, times factors that
   * depend on the abscissae. Those factors seldom differ by more than this.
   */
  private static final double GAP_MARGIN = 100;

  /** The sparse route takes singular values below about this for zero. */
  private static final double SPARSE_RANK_TOLERANCE = 1e-10;

  /** A standard error is given as infinite if the bound on its own error exceeds this share. */
  private static final double MOST_DOUBT = 0.1;

  /** Up to this many unknowns the dense decomposition is cheap, and is used even if J is sparse. */
  private static final int MOST_ALWAYS_DENSE = 300;

  /** The memory allowed for each entry of a dense J: four doubles, for J and working copies. */
  private static final double BYTES_PER_ENTRY = 32.0;

  /** The most memory that the dense decomposition may take, however large the heap. */
  private static final double MOST_DENSE_BYTES = 4e9;

  /**
   * The null space of J with columns of unit norm.
   *
   * @param vectors for each chosen component j that is undetermined, the unit vector in the null
   *     space that is nearest to eⱼ, on the chosen components
   * @param entryError the relative error of each entry of such a vector
   * @param imageError the size that J, were it exact, may give to such a vector
   * @param certain false if J may as well have a small singular value that its errors hide
   */
  public record NullSpace(
      List<double[]> vectors, double entryError, double imageError, boolean certain) {}

  /**
   * Finds the rows of the chosen components.
   *
   * @param free 1 for each component that can move, and 0 for each that is held
   * @param accuracy the relative error of the derivative, beyond rounding
   */
  public static <X, Y> CovarianceFactor of(
      LinearOperator<X, Y> derivative, double accuracy, double[] free, int[] chosen) {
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
          accuracy,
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
    return dense(columns, accuracy, chosen);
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
   * infinite if the function changes along the null space or rounding leaves the norm open, and NaN
   * if c is not finite. The quadratic form of the covariance would lose twice as many digits where
   * components are correlated.
   *
   * @param gradients 0 for each component that is held
   * @param accuracy the relative error of the gradients, beyond rounding
   */
  public double[] propagate(int count, double accuracy, Gradients gradients) {
    double[][] factor = shortRows();
    int n = factor.length, width = factor[0].length;
    double[] norms = new double[count],
        rowNorms = Vectors.tabulate(n, k -> Vectors.norm(factor[k]));
    Parallel.ranges(
        count,
        (long) count * n * (width + nullSpace.vectors.size()),
        (from, to) -> {
          double[] gradient = new double[n], image = new double[width];
          for (int i = from; i < to; i++) {
            gradients.write(i, gradient);
            if (Vectors.firstNonFinite(gradient) >= 0) {
              norms[i] = Double.NaN;
            } else {
              Arrays.fill(image, 0);
              double doubt = 0;
              for (int k = 0; k < n; k++) {
                if (gradient[k] != 0) {
                  Vectors.axpy(gradient[k], factor[k], image, 0, width);
                  doubt += rowError * Math.abs(gradient[k]) * rowNorms[k];
                }
              }
              double norm = Vectors.norm(image);
              norms[i] =
                  doubt > MOST_DOUBT * norm || mayChangeAlongNullSpace(gradient, accuracy, norm)
                      ? Double.POSITIVE_INFINITY
                      : norm;
            }
          }
        });
    return norms;
  }

  /**
   * Whether the slope along some null vector v exceeds what errors explain. A determined function
   * has the gradient Jᵀw, with ‖w‖ its standard error for s = 1, so its slope is at most ‖w‖·‖Jv‖.
   */
  private boolean mayChangeAlongNullSpace(double[] gradient, double accuracy, double norm) {
    for (int k = 0; k < gradient.length; k++) {
      // A unit of 0 is that of a component on which F does not depend at all.
      if (gradient[k] != 0 && isHidden(k) && (units[k] == 0 || !nullSpace.certain)) {
        return true;
      }
    }
    for (double[] v : nullSpace.vectors) {
      double slope = 0, terms = 0;
      for (int k = 0; k < v.length; k++) {
        double term = v[k] * gradient[k] * units[k];
        slope += term;
        terms += Math.abs(term);
      }
      if (Math.abs(slope)
          > (nullSpace.entryError + Math.min(accuracy, MOST_EXCUSED)) * terms
              + nullSpace.imageError * norm) {
        return true;
      }
    }
    return false;
  }

  /** The fraction of the largest singular value below which one may be nothing but error. */
  private static double rankTolerance(int rows, int columns, double accuracy) {
    return Math.max(
        accuracy,
        ROUNDING_FACTOR * EPS * (Math.min(rows, columns) + Math.sqrt(Math.max(rows, columns))));
  }

  /**
   * Whether the singular values that count as zero are set off from the others by a gap. If those
   * fall from 1 to ρ, the next may well be ρ², and it must show if it is.
   */
  private static boolean hasGap(double least, double tolerance) {
    return least * least > GAP_MARGIN * tolerance;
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
  private static <Y> CovarianceFactor sparse(
      LinearOperator<double[], Y> a, double accuracy, int[] chosen) {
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
    double inverseNorm = 1;
    for (int k = 0; k < chosen.length; k++) {
      double[] e = Vectors.unit(n, chosen[k]);
      Y y = inverse.applyAdjoint(e);
      rows[k] = Vectors.times(units[chosen[k]], out.toCoordinates(y));
      double[] part = Vectors.combine(-1, balanced.applyAdjoint(y), 1, e, e);
      hidden[k] = Math.pow(Vectors.norm(part), 2);
      if (isPart(hidden[k])) {
        nullVectors.add(direction(part, chosen));
      }
      inverseNorm = Math.max(inverseNorm, a.codomain().norm(y));
    }
    return new CovarianceFactor(
        rows,
        hidden,
        select(units, chosen),
        new NullSpace(
            nullVectors,
            LEAST_SHARE,
            MOST_EXCUSED,
            hasGap(1 / inverseNorm, Math.max(accuracy, SPARSE_RANK_TOLERANCE))),
        inverse.rank(),
        inverse.nullProjector()::apply,
        EPS * inverseNorm);
  }

  /** Finds the factor from the columns of J in orthonormal coordinates. It overwrites the array. */
  private static CovarianceFactor dense(double[][] columns, double accuracy, int[] chosen) {
    int n = columns.length;
    double tolerance = rankTolerance(columns[0].length, n, accuracy),
        excused = Math.min(tolerance, MOST_EXCUSED);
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
    int rank = (int) Arrays.stream(sigma).filter(s -> s > tolerance * sigma[0]).count();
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
        // The second pass removes the rounding errors of the first, which are large beside a small
        // part.
        double[] part = orthogonalPart(rightVectors, Vectors.unit(n, chosen[c]));
        nullVectors.add(direction(orthogonalPart(rightVectors, part), chosen));
      }
    }
    return new CovarianceFactor(
        rows,
        hidden,
        select(units, chosen),
        rank == 0
            ? new NullSpace(nullVectors, 0, 0, true)
            : new NullSpace(
                nullVectors,
                excused,
                excused * sigma[0],
                (rank == sigma.length || sigma[rank] <= excused * sigma[0])
                    && hasGap(sigma[rank - 1] / sigma[0], tolerance)),
        rank,
        v -> orthogonalPart(rightVectors, v),
        0);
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
