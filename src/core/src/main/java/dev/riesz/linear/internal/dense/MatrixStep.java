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
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The step for an operator that is a matrix between two orthonormal bases. Factors on first use.
 */
final class MatrixStep<X, Y> implements LinearStep<X, Y> {
  private final Coordinates<X> in;
  private final Coordinates<Y> out;
  private final Matrix matrix;
  private final double[] norms;
  private final double[] scale;
  private final double tolerance;
  private final boolean spansDomain;
  private boolean revealing;
  private @Nullable TallSolver solver;
  private @Nullable OrthogonalSolver orthogonal;

  private MatrixStep(
      Coordinates<X> in,
      Coordinates<Y> out,
      Matrix matrix,
      double[] norms,
      double[] scale,
      double tolerance,
      boolean spansDomain) {
    this.in = in;
    this.out = out;
    this.matrix = matrix;
    this.norms = norms;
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
    double[] norms = matrix.columnNorms();
    int j = Vectors.firstNonFinite(norms);
    if (j >= 0) {
      int i =
          Math.max(
              0,
              Vectors.firstNonFinite(Vectors.tabulate(matrix.rowCount(), k -> matrix.get(k, j))));
      throw new NonFiniteOperator(
          format("its entry in row %d, column %d is %s", i, j, matrix.get(i, j)));
    }
    double stated = tolerance.orElse(defaultTolerance(matrix.rowCount(), matrix.columnCount()));
    return new MatrixStep<>(
        in, out, matrix, norms, Vectors.filled(norms.length, 1), stated, spansDomain);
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

  /** Rounding in a Householder factorisation grows with the short side and the root of the long. */
  static double defaultTolerance(int rows, int columns) {
    return 4 * EPS * (Math.min(rows, columns) + Math.sqrt(Math.max(rows, columns)));
  }

  private synchronized TallSolver solver() {
    if (solver == null) {
      solver = isTall() ? NormalSolver.tryFor(matrix, scale, tolerance) : null;
    }
    if (solver == null) {
      solver =
          !revealing && SlabSolver.suits(matrix)
              ? new SlabSolver(matrix, scale, tolerance)
              : orthogonal();
    }
    return solver;
  }

  private synchronized OrthogonalSolver orthogonal() {
    if (orthogonal == null) {
      double[][] lines = isTall() ? matrix.toColumns() : matrix.toRows();
      for (int k = 0; k < lines.length; k++) {
        if (isTall()) {
          Vectors.combine(scale[k], lines[k], 0, lines[k], lines[k]);
        } else {
          Vectors.product(lines[k], scale, lines[k]);
        }
      }
      orthogonal = new OrthogonalSolver(lines, tolerance, revealing);
    }
    return orthogonal;
  }

  @Override
  public LinearStep<X, Y> revealing() {
    MatrixStep<X, Y> step = new MatrixStep<>(in, out, matrix, norms, scale, tolerance, spansDomain);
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
    double[] data = out.toCoordinates(b);
    DoubleFunction<double[]> path =
        isTall() ? solver().solutions(data) : solver().transposedSolutions(data);
    return damping -> in.fromCoordinates(Vectors.product(path.apply(damping), scale));
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    double[] data = Vectors.product(in.toCoordinates(c), scale);
    DoubleFunction<double[]> path =
        isTall() ? solver().transposedSolutions(data) : solver().solutions(data);
    return damping -> out.fromCoordinates(path.apply(damping));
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
    return new MatrixStep<>(in, out, matrix, norms, s, tolerance, spansDomain);
  }
}
