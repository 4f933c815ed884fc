package dev.riesz.signal.internal;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.hessenberg.HessenbergSimilarDecomposition_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * A dense matrix in the form A = D·Q·H·Qᵀ·D⁻¹, where the diagonal D balances A, Q is orthogonal and
 * H is upper Hessenberg. After this O(n³) reduction, a solve with sI − A costs only O(n²) for each
 * s. That is Laub's method for the frequency response of a dense system.
 */
final class Hessenberg {
  /** Bounds the passes of balancing. Stopping early leaves a valid, but less even, scaling. */
  private static final int MOST_BALANCING_PASSES = 100;

  /**
   * A row and its column are rescaled only if the sum of their norms falls below this share of its
   * value, so that the iteration ends once the gains are slight.
   */
  private static final double BALANCING_GAIN = 0.9;

  /** The diagonal of D. */
  private final double[] scales;

  private final Matrix q;
  private final double[][] h;

  /** Reduces the matrix with these rows, which are overwritten. */
  Hessenberg(double[][] rows) {
    this.scales = balance(rows);
    var reduction = new HessenbergSimilarDecomposition_DDRM(rows.length);
    reduction.decompose(new DMatrixRMaj(rows));
    this.q = Matrix.ofRows(reduction.getQ(null).get2DData());
    this.h = reduction.getH(null).get2DData();
  }

  /**
   * Returns the eigenvalues of the matrix with these rows, which are overwritten. The matrix is
   * balanced and scaled to entries near 1 before the QR iteration, so that units do not matter.
   */
  static List<Complex> eigenvalues(double[][] rows) {
    balance(rows);
    double unit =
        Vectors.powerOfTwoNear(Stream.of(rows).mapToDouble(Vectors::maxAbs).max().orElseThrow());
    DMatrixRMaj matrix = new DMatrixRMaj(rows);
    CommonOps_DDRM.divide(matrix, unit);
    var solver = DecompositionFactory_DDRM.eig(rows.length, false, false);
    if (!solver.decompose(matrix)) {
      throw new ArithmeticException("the eigenvalues of the system did not converge");
    }
    return IntStream.range(0, rows.length)
        .mapToObj(solver::getEigenvalue)
        .map(z -> new Complex(unit * z.real, unit * z.imaginary))
        .toList();
  }

  /**
   * Replaces A by D⁻¹AD, in which each row has about the norm of its column, and returns the
   * diagonal of D. This is Osborne's iteration, with powers of two so that it adds no rounding
   * error.
   */
  private static double[] balance(double[][] a) {
    int n = a.length;
    double[] scales = Vectors.filled(n, 1);
    boolean changed = true;
    for (int pass = 0; pass < MOST_BALANCING_PASSES && changed; pass++) {
      changed = false;
      for (int i = 0; i < n; i++) {
        double row = 0, column = 0;
        for (int j = 0; j < n; j++) {
          row += j == i ? 0 : Math.abs(a[i][j]);
          column += j == i ? 0 : Math.abs(a[j][i]);
        }
        double factor =
            row > 0 && column > 0 ? Vectors.powerOfTwoNear(Math.sqrt(2 * row / column)) : 1;
        if (row / factor + column * factor < BALANCING_GAIN * (row + column)) {
          changed = true;
          scales[i] *= factor;
          for (int j = 0; j < n; j++) {
            a[i][j] /= factor;
            a[j][i] *= factor;
          }
        }
      }
    }
    return scales;
  }

  /**
   * Factors sI − A, and returns the map from a real b to (sI − A)⁻¹b. In the result, the real and
   * imaginary parts of each component are adjacent.
   */
  UnaryOperator<double[]> resolvent(Complex s) {
    int n = h.length;
    double[][] re = new double[n][], im = new double[n][n];
    Complex[] multipliers = new Complex[n];
    boolean[] swapped = new boolean[n];
    for (int i = 0; i < n; i++) {
      re[i] = Vectors.times(-1, h[i]);
      re[i][i] += s.getReal();
      im[i][i] = s.getImaginary();
    }
    // Gaussian elimination on sI − H with partial pivoting. Each column has only one entry below
    // the diagonal.
    for (int k = 0; k + 1 < n; k++) {
      swapped[k] = Math.hypot(re[k + 1][k], im[k + 1][k]) > Math.hypot(re[k][k], im[k][k]);
      if (swapped[k]) {
        Collections.swap(Arrays.asList(re), k, k + 1);
        Collections.swap(Arrays.asList(im), k, k + 1);
      }
      Complex m = new Complex(re[k + 1][k], im[k + 1][k]).divide(new Complex(re[k][k], im[k][k]));
      multipliers[k] = m;
      Vectors.axpy(-m.getReal(), re[k], re[k + 1], k + 1, n);
      Vectors.axpy(m.getImaginary(), im[k], re[k + 1], k + 1, n);
      Vectors.axpy(-m.getReal(), im[k], im[k + 1], k + 1, n);
      Vectors.axpy(-m.getImaginary(), re[k], im[k + 1], k + 1, n);
    }
    return b -> {
      Complex[] y =
          Arrays.stream(q.transpose().times(Vectors.quotient(b, scales)))
              .mapToObj(Complex::new)
              .toArray(Complex[]::new);
      double[] u = new double[n], v = new double[n];
      for (int k = 0; k + 1 < n; k++) {
        if (swapped[k]) {
          Collections.swap(Arrays.asList(y), k, k + 1);
        }
        y[k + 1] = y[k + 1].subtract(multipliers[k].multiply(y[k]));
      }
      for (int k = n - 1; k >= 0; k--) {
        Complex x =
            y[k].subtract(
                    new Complex(
                        Vectors.dot(re[k], u, k + 1, n) - Vectors.dot(im[k], v, k + 1, n),
                        Vectors.dot(re[k], v, k + 1, n) + Vectors.dot(im[k], u, k + 1, n)))
                .divide(new Complex(re[k][k], im[k][k]));
        u[k] = x.getReal();
        v[k] = x.getImaginary();
      }
      double[][] parts = {q.times(u), q.times(v)};
      return Vectors.tabulate(2 * n, k -> scales[k / 2] * parts[k % 2][k / 2]);
    };
  }
}
