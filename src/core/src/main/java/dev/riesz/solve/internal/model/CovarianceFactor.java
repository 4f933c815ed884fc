package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.KernelChoice;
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
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;

/**
 * What the derivative of a fit says about some of its components.
 *
 * @param rows one for each component; (J*J)⁺ᵢⱼ is the dot product of rows i and j
 * @param hidden the share of each component that lies in the null space, by its square
 * @param nullPart the orthogonal projector on the null space, on all components, in the units that
 *     give each column of J a norm of 1
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record CovarianceFactor(
    double[][] rows, double[] hidden, int rank, UnaryOperator<double[]> nullPart) {
  /** A component with no more than this share of a null vector's length takes no part in it. */
  public static final double LEAST_SHARE = 1e-5;

  /** Applies to columns of unit norm, and lies just above the error of finite differences. */
  private static final double RANK_TOLERANCE = 1e-10;

  /**
   * Finds the rows of the chosen components.
   *
   * @param free 1 for each component that can move, and 0 for each that is held
   */
  public static <X, Y> CovarianceFactor of(
      LinearOperator<X, Y> derivative, double[] free, int[] chosen) {
    Components<X> in = derivative.domain().components().orElseThrow();
    EuclideanSpace plain = EuclideanSpace.of(free.length);
    boolean sparse = free.length > 300 && Entries.sparse(derivative) != null;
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
    LinearOperator<X, Y> cut =
        Entries.areAtHand(derivative) && Arrays.stream(free).anyMatch(share -> share == 0)
            ? withoutHeld(derivative, free)
            : derivative;
    double[][] columns = new double[free.length][];
    Arrays.setAll(
        columns,
        j ->
            free[j] == 0
                ? new double[out.dimension()]
                : out.toCoordinates(cut.apply(in.fromComponents(Vectors.unit(free.length, j)))));
    return dense(columns, chosen);
  }

  private static <X, Y> LinearOperator<X, Y> withoutHeld(LinearOperator<X, Y> a, double[] free) {
    return a.matrix().isPresent()
        ? a.compose(Operators.diagonal(a.domain(), free))
        : new SparseOperator<>(a.domain(), a.codomain(), Entries.of(a).scaled(null, free));
  }

  /** Whether the null space has a part along a chosen component, counted among the chosen. */
  public boolean isHidden(int k) {
    return hidden[k] > LEAST_SHARE * LEAST_SHARE;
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
    return 32.0 * n * Math.max(n, a.codomain().components().orElseThrow().dimension())
        < Math.min(4e9, (double) Runtime.getRuntime().maxMemory());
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
    for (int k = 0; k < chosen.length; k++) {
      double[] e = Vectors.unit(n, chosen[k]);
      Y y = inverse.applyAdjoint(e);
      rows[k] = Vectors.times(units[chosen[k]], out.toCoordinates(y));
      hidden[k] = Math.pow(Vectors.norm(Vectors.combine(1, balanced.applyAdjoint(y), -1, e, e)), 2);
    }
    return new CovarianceFactor(rows, hidden, inverse.rank(), inverse.nullProjector()::apply);
  }

  /** Takes over the columns of J in orthonormal coordinates. */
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
    double[][] seen = new double[rank][];
    Arrays.setAll(seen, system::right);
    for (int k = 0; k < rank; k++) {
      double[] v = seen[k];
      for (int c = 0; c < chosen.length; c++) {
        int j = chosen[c];
        rows[c][k] = units[j] * v[j] / sigma[k];
        hidden[c] -= v[j] * v[j];
      }
    }
    return new CovarianceFactor(rows, hidden, rank, v -> outside(seen, v));
  }

  /** The part of a vector at right angles to some orthonormal ones. */
  private static double[] outside(double[][] basis, double[] vector) {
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
