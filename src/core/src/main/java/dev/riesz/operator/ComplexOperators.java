package dev.riesz.operator;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * Operators on {@link ComplexSpace}s. The adjoint of each linear one is its conjugate transpose.
 */
public final class ComplexOperators {
  private ComplexOperators() {}

  /** Returns the operator whose matrix has these rows. */
  public static LinearOperator<Complex[], Complex[]> matrix(Complex[]... rows) {
    require(rows.length > 0 && rows[0].length > 0, "the matrix is empty");
    int n = rows[0].length;
    double[][] real = new double[2 * rows.length][2 * n];
    for (int i = 0; i < rows.length; i++) {
      require(
          rows[i].length == n,
          "row %d of the matrix has length %d, but must have length %d",
          i,
          rows[i].length,
          n);
      for (int j = 0; j < n; j++) {
        block(i, j, rows[i][j], (p, q, v) -> real[p][q] = v);
      }
    }
    return LinearOperator.ofMatrix(
        ComplexSpace.of(n), ComplexSpace.of(rows.length), Matrix.ofRows(real));
  }

  /** Returns the operator that multiplies entry i by {@code factors[i]}. */
  public static LinearOperator<Complex[], Complex[]> diagonal(Complex... factors) {
    HilbertSpace<Complex[]> space = ComplexSpace.of(factors.length);
    return new SparseOperator<>(
        space,
        space,
        Sparse.of(
            2 * factors.length,
            2 * factors.length,
            sink ->
                IntStream.range(0, factors.length).forEach(i -> block(i, i, factors[i], sink))));
  }

  /** Writes entry (i, j) of a complex matrix as the real 2 × 2 block that multiplies by z. */
  private static void block(int i, int j, Complex z, Sparse.Entries sink) {
    require(!z.isNaN() && !z.isInfinite(), "entry (%d, %d) must be finite, but is %s", i, j, z);
    sink.add(2 * i, 2 * j, z.getReal());
    sink.add(2 * i, 2 * j + 1, -z.getImaginary());
    sink.add(2 * i + 1, 2 * j, z.getImaginary());
    sink.add(2 * i + 1, 2 * j + 1, z.getReal());
  }

  /**
   * Returns the unitary Fourier transform, yₖ = Σⱼ xⱼ·exp(−2πijk/n)/√n, for any n. Its adjoint is
   * its inverse.
   */
  public static LinearOperator<Complex[], Complex[]> fft(int n) {
    HilbertSpace<Complex[]> space = ComplexSpace.of(n);
    return LinearOperator.ofTranspose(
        space, space, unitary(Fft::complexForward), unitary(Fft::complexBackward));
  }

  private static UnaryOperator<double[]> unitary(Consumer<double[]> transform) {
    return x -> {
      transform.accept(x);
      // The array holds 2n real numbers, so this factor is 1/√n.
      return Vectors.times(Math.sqrt(2.0 / x.length), x);
    };
  }

  /**
   * Returns the map from ℂⁿ to ℝⁿ that takes each entry's magnitude. At 0 its slope is taken along
   * the real axis.
   */
  public static FrechetDifferentiable<Complex[], double[]> modulus(int n) {
    HilbertSpace<Complex[]> from = ComplexSpace.of(n);
    EuclideanSpace to = EuclideanSpace.of(n);
    return FrechetDifferentiable.of(
        from,
        to,
        z -> Vectors.tabulate(n, i -> z[i].abs()),
        z ->
            new SparseOperator<>(
                from,
                to,
                Sparse.of(
                    n,
                    2 * n,
                    sink -> {
                      for (int i = 0; i < n; i++) {
                        double size = z[i].abs();
                        sink.add(i, 2 * i, size == 0 ? 1 : z[i].getReal() / size);
                        sink.add(i, 2 * i + 1, size == 0 ? 0 : z[i].getImaginary() / size);
                      }
                    })));
  }
}
