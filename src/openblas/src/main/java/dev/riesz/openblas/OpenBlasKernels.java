package dev.riesz.openblas;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqp3;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqrf;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgesdd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dormqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dpotrf_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUpper;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dsyrk;

import dev.riesz.internal.Kernels;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Loader;

/**
 * The dense kernels on OpenBLAS and LAPACK, which {@code riesz-core} finds by name. Each copies its
 * matrix to native memory, calls one routine and copies the result back. Users do not call it.
 */
public final class OpenBlasKernels implements Kernels {
  /** Loads the native library, so that a failure shows before any work is handed over. */
  public OpenBlasKernels() {
    Loader.load(org.bytedeco.openblas.global.openblas.class);
  }

  @Override
  public String name() {
    return "OpenBLAS";
  }

  @Override
  public double[][] gram(double[][] columns) {
    int n = columns.length;
    int m = columns[0].length;
    double[][] gram = new double[n][n];
    try (DoublePointer a = copyIn(columns);
        DoublePointer g = new DoublePointer((long) n * n)) {
      cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, n, m, 1, a, m, 0, g, n);
      copyOut(g, gram);
    }
    // The routine fills only the upper triangle.
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < j; i++) {
        gram[i][j] = gram[j][i];
      }
    }
    return gram;
  }

  @Override
  public boolean cholesky(double[][] columns) {
    try (DoublePointer g = copyIn(columns)) {
      int info =
          LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, (byte) 'U', columns.length, g, columns.length);
      copyOut(g, columns);
      return info == 0;
    }
  }

  @Override
  public Qr pivotedQr(double[][] columns, double tolerance) {
    int n = columns.length;
    int m = columns[0].length;
    int[] order = new int[n];
    double[] tau = new double[n];
    try (DoublePointer a = copyIn(columns);
        IntPointer pivots = new IntPointer(order);
        DoublePointer factors = new DoublePointer(tau)) {
      check("dgeqp3", LAPACKE_dgeqp3(LAPACK_COL_MAJOR, m, n, a, m, pivots, factors));
      copyOut(a, columns);
      pivots.get(order);
      factors.get(tau);
    }
    // LAPACK counts columns from 1. It also factors them all, so the rank is read off the diagonal.
    Arrays.setAll(order, j -> order[j] - 1);
    int rank = 0;
    while (rank < n && Math.abs(columns[rank][rank]) > tolerance * Math.abs(columns[0][0])) {
      rank++;
    }
    return new Qr(columns, tau, order, rank);
  }

  @Override
  public Qr plainQr(double[][] columns) {
    int n = columns.length, m = columns[0].length;
    double[] tau = new double[n];
    try (DoublePointer a = copyIn(columns);
        DoublePointer factors = new DoublePointer(tau)) {
      check("dgeqrf", LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, a, m, factors));
      copyOut(a, columns);
      factors.get(tau);
    }
    return new Qr(columns, tau, IntStream.range(0, n).toArray(), n);
  }

  @Override
  public void applyQ(Qr qr, double[][] columns) {
    int m = columns[0].length;
    try (DoublePointer a = copyIn(Arrays.copyOf(qr.r(), qr.rank()));
        DoublePointer factors = new DoublePointer(qr.tau());
        DoublePointer c = copyIn(columns)) {
      check(
          "dormqr",
          LAPACKE_dormqr(
              LAPACK_COL_MAJOR,
              (byte) 'L',
              (byte) 'N',
              m,
              columns.length,
              qr.rank(),
              a,
              m,
              factors,
              c,
              m));
      copyOut(c, columns);
    }
  }

  @Override
  public Svd svd(double[][] columns) {
    int n = columns.length;
    int m = columns[0].length;
    double[][] left = new double[n][m];
    double[] values = new double[n];
    double[][] transposedRight = new double[n][n];
    try (DoublePointer a = copyIn(columns);
        DoublePointer s = new DoublePointer(values);
        DoublePointer u = new DoublePointer((long) m * n);
        DoublePointer vt = new DoublePointer((long) n * n)) {
      check("dgesdd", LAPACKE_dgesdd(LAPACK_COL_MAJOR, (byte) 'S', m, n, a, m, s, u, m, vt, n));
      s.get(values);
      copyOut(u, left);
      copyOut(vt, transposedRight);
    }
    return new Svd(left, values, Vectors.transpose(transposedRight, n));
  }

  /** Returns a copy in native memory, in column-major order, which the caller must close. */
  private static DoublePointer copyIn(double[][] columns) {
    long m = columns[0].length;
    DoublePointer memory = new DoublePointer(m * columns.length);
    for (int j = 0; j < columns.length; j++) {
      memory.position(j * m).put(columns[j]);
    }
    return memory.position(0);
  }

  private static void copyOut(DoublePointer memory, double[][] columns) {
    for (int j = 0; j < columns.length; j++) {
      memory.position((long) j * columns[j].length).get(columns[j]);
    }
    memory.position(0);
  }

  private static void check(String routine, int info) {
    if (info != 0) {
      throw new ArithmeticException("LAPACK's " + routine + " failed with code " + info);
    }
  }
}
