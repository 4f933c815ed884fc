package dev.riesz.linear.internal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Kernels;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Coordinates;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The step for an operator that is a matrix between two orthonormal bases. Factors on first use.
 */
final class ReducedStep<X, Y> implements LinearStep<X, Y> {
  private final Coordinates<X> in;
  private final Coordinates<Y> out;
  private final Matrix matrix;
  private final double[] norms;
  private final double[] scale;
  private final double tolerance;
  private final boolean spansDomain;
  private @Nullable TallSolver solver;

  private ReducedStep(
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

  static <X, Y> ReducedStep<X, Y> of(
      Coordinates<X> in, Coordinates<Y> out, Matrix matrix, double tolerance, boolean spansDomain) {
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
    // Rounding in a Householder factorisation grows with the short side and the root of the long.
    int small = Math.min(matrix.rowCount(), matrix.columnCount());
    int large = Math.max(matrix.rowCount(), matrix.columnCount());
    double stated = Double.isNaN(tolerance) ? 4 * EPS * (small + Math.sqrt(large)) : tolerance;
    return new ReducedStep<>(
        in, out, matrix, norms, Vectors.filled(norms.length, 1), stated, spansDomain);
  }

  Reductions.Triplets<X, Y> triplets() {
    Kernels.Svd svd =
        KernelChoice.forSize(matrix.rowCount(), matrix.columnCount())
            .svd(isTall() ? matrix.toColumns() : matrix.toRows());
    double[][] left = isTall() ? svd.left() : svd.right();
    double[][] right = isTall() ? svd.right() : svd.left();
    return new Reductions.Triplets<>(
        Arrays.stream(svd.values()).filter(s -> s > tolerance * svd.values()[0]).toArray(),
        i -> out.fromCoordinates(left[i]),
        i -> in.fromCoordinates(right[i]));
  }

  private boolean isTall() {
    return matrix.rowCount() >= matrix.columnCount();
  }

  private synchronized TallSolver solver() {
    if (solver == null) {
      solver = isTall() ? NormalSolver.tryFor(matrix, scale, tolerance) : null;
    }
    if (solver == null) {
      double[][] lines = isTall() ? matrix.toColumns() : matrix.toRows();
      for (int k = 0; k < lines.length; k++) {
        if (isTall()) {
          Vectors.combine(scale[k], lines[k], 0, lines[k], lines[k]);
        } else {
          Vectors.product(lines[k], scale, lines[k]);
        }
      }
      solver = new OrthogonalSolver(lines, tolerance);
    }
    return solver;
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
    return new ReducedStep<>(in, out, matrix, norms, s, tolerance, spansDomain);
  }
}
