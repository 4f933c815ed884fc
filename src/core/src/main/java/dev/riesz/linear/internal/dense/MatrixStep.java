package dev.riesz.linear.internal.dense;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Kernels;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;
import dev.riesz.space.internal.Uncopied;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The linear step for an operator that is given as a matrix M between two orthonormal bases.
 *
 * <p>On first use it factors T = M·diag(s) for the column scales s, or the transpose of that if M
 * is wide, so that T is always tall. It takes the cheapest {@link TallSolver} that is safe: the
 * normal equations if M is tall and well conditioned, QR by blocks of rows if it is large and tall,
 * and otherwise pivoted QR.
 */
final class MatrixStep<X, Y> implements LinearStep<X, Y> {
  /** Up to this many columns MᵀM is formed at once, and gives their norms. */
  private static final int FEW_COLUMNS = 24;

  private final Coordinates<X> in;
  private final Coordinates<Y> out;
  private final Matrix matrix;

  /** The norms of the columns of M, before scaling. */
  private final double[] norms;

  /** MᵀM if it was formed for the norms, and otherwise null. */
  private final double @Nullable [][] gram;

  /** The column scales s: all 1, unless this step comes from {@link #scaled}. */
  private final double[] scale;

  private final double tolerance;

  /**
   * Whether {@link #in} is the domain's own basis. If it is only a basis of the range of A*, the
   * columns of M do not belong to the unknowns, and their norms are of no use for scaling.
   */
  private final boolean spansDomain;

  /** Whether the rank is decided by singular values rather than by pivots. */
  private boolean revealing;

  private volatile @Nullable TallSolver solver;

  /** The pivoted QR factorisation. The projectors need it even where another solver is in use. */
  private @Nullable OrthogonalSolver orthogonal;

  private MatrixStep(
      Coordinates<X> in,
      Coordinates<Y> out,
      Matrix matrix,
      double[] norms,
      double @Nullable [][] gram,
      double[] scale,
      double tolerance,
      boolean spansDomain) {
    this.in = in;
    this.out = out;
    this.matrix = matrix;
    this.norms = norms;
    this.gram = gram;
    this.scale = scale;
    this.tolerance = tolerance;
    this.spansDomain = spansDomain;
  }

  static <X, Y> MatrixStep<X, Y> of(
      Coordinates<X> in,
      Coordinates<Y> out,
      Matrix matrix,
      OptionalDouble tolerance,
      boolean spansDomain) {
    // With few columns, a pass for their norms alone would cost a good part of the one for MᵀM.
    double[][] gram =
        matrix.columnCount() <= FEW_COLUMNS && NormalSolver.suits(matrix) ? matrix.gram() : null;
    double[] roots = gram == null ? null : NormalSolver.columnNorms(gram),
        norms = roots != null ? roots : matrix.columnNorms();
    int j = Vectors.firstNonFinite(norms);
    if (j >= 0) {
      int i =
          Math.max(
              0,
              Vectors.firstNonFinite(Vectors.tabulate(matrix.rowCount(), k -> matrix.get(k, j))));
      throw new NonFiniteOperator(
          format("its entry in row %d, column %d is %s", i, j, matrix.get(i, j)));
    }
    double effectiveTolerance =
        tolerance.orElse(defaultTolerance(matrix.rowCount(), matrix.columnCount()));
    return new MatrixStep<>(
        in,
        out,
        matrix,
        norms,
        gram,
        Vectors.filled(norms.length, 1),
        effectiveTolerance,
        spansDomain);
  }

  DenseSteps.Triplets<X, Y> triplets() {
    Kernels.Svd svd =
        KernelChoice.forSize(matrix.rowCount(), matrix.columnCount())
            .svd(isTall() ? matrix.toColumns() : matrix.toRows());
    double[][] left = isTall() ? svd.left() : svd.right();
    double[][] right = isTall() ? svd.right() : svd.left();
    return new DenseSteps.Triplets<>(
        Arrays.stream(svd.values()).filter(s -> s > tolerance * svd.values()[0]).toArray(),
        i -> out.fromCoordinates(left[i]),
        i -> in.fromCoordinates(right[i]));
  }

  private boolean isTall() {
    return matrix.rowCount() >= matrix.columnCount();
  }

  /**
   * Returns the default rank tolerance, a small multiple of the relative rounding error of
   * Householder QR. That error grows with the smaller dimension and with the square root of the
   * larger.
   */
  static double defaultTolerance(int rows, int columns) {
    return 4 * EPS * (Math.min(rows, columns) + Math.sqrt(Math.max(rows, columns)));
  }

  private TallSolver solver() {
    TallSolver known = solver;
    return known != null ? known : factor();
  }

  private synchronized TallSolver factor() {
    TallSolver found = solver;
    if (found == null && NormalSolver.suits(matrix)) {
      found = NormalSolver.tryFor(matrix, gram != null ? gram : matrix.gram(), scale, tolerance);
    }
    if (found == null) {
      found =
          !revealing && SlabSolver.suits(matrix)
              ? new SlabSolver(matrix, scale, tolerance)
              : orthogonal();
    }
    solver = found;
    return found;
  }

  private synchronized OrthogonalSolver orthogonal() {
    if (orthogonal == null) {
      double[][] tallColumns = isTall() ? matrix.toColumns() : matrix.toRows();
      for (int k = 0; k < tallColumns.length; k++) {
        if (isTall()) {
          Vectors.combine(scale[k], tallColumns[k], 0, tallColumns[k], tallColumns[k]);
        } else {
          Vectors.product(tallColumns[k], scale, tallColumns[k]);
        }
      }
      orthogonal = new OrthogonalSolver(tallColumns, tolerance, revealing);
    }
    return orthogonal;
  }

  @Override
  public LinearStep<X, Y> revealing() {
    MatrixStep<X, Y> step =
        new MatrixStep<>(in, out, matrix, norms, gram, scale, tolerance, spansDomain);
    step.revealing = true;
    return step;
  }

  @Override
  public Optional<Y> onRange(Y b) {
    double[] z = out.toCoordinates(b);
    return Optional.of(
        out.fromCoordinates(isTall() ? orthogonal().onRange(z) : orthogonal().onRowSpace(z)));
  }

  @Override
  public Optional<X> onAdjointRange(X x) {
    double[] z = in.toCoordinates(x);
    return Optional.of(
        in.fromCoordinates(isTall() ? orthogonal().onRowSpace(z) : orthogonal().onRange(z)));
  }

  @Override
  public DoubleFunction<X> solutions(Y b) {
    double[] data = Uncopied.toCoordinates(out, b);
    DoubleFunction<double[]> byDamping =
        isTall() ? solver().solutions(data) : solver().transposedSolutions(data);
    return damping ->
        Uncopied.fromCoordinates(in, Vectors.product(byDamping.apply(damping), scale));
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    double[] data = Vectors.product(Uncopied.toCoordinates(in, c), scale);
    DoubleFunction<double[]> byDamping =
        isTall() ? solver().transposedSolutions(data) : solver().solutions(data);
    return damping -> Uncopied.fromCoordinates(out, byDamping.apply(damping));
  }

  @Override
  public Optional<Matrix> inverse() {
    if (solver() instanceof OrthogonalSolver factors
        && Arrays.stream(scale).allMatch(s -> s == 1)) {
      return Optional.of(
          isTall()
              ? Matrix.ofRows(factors.inverseRows())
              : Matrix.ofColumns(factors.inverseRows()));
    }
    return Optional.empty();
  }

  @Override
  public OptionalInt rank() {
    return OptionalInt.of(solver().rank());
  }

  @Override
  public Optional<double[]> columnNorms() {
    return spansDomain ? Optional.of(norms) : Optional.empty();
  }

  @Override
  public double normEstimate() {
    return Vectors.maxAbs(norms);
  }

  @Override
  public boolean isExact() {
    return true;
  }

  @Override
  public LinearStep<X, Y> scaled(double[] s) {
    return new MatrixStep<>(in, out, matrix, norms, gram, s, tolerance, spansDomain);
  }
}
