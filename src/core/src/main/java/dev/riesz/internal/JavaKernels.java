package dev.riesz.internal;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.SingularOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;

/**
 * The dense kernels in pure Java. The SVD is EJML's. The others are our own code, threaded where
 * that measures faster.
 */
final class JavaKernels implements Kernels {
  @Override
  public String name() {
    return "Java";
  }

  @Override
  public double[][] gram(double[][] columns) {
    return Gram.of(columns);
  }

  @Override
  public boolean cholesky(double[][] columns) {
    for (int j = 0; j < columns.length; j++) {
      double[] column = columns[j];
      Triangular.solveTransposed(columns, j, column);
      double pivot = column[j] - Vectors.dot(column, column, 0, j);
      if (!(pivot > 0)) {
        return false;
      }
      column[j] = Math.sqrt(pivot);
    }
    return true;
  }

  @Override
  public Qr pivotedQr(double[][] columns, double tolerance) {
    return Qr.pivoted(columns, tolerance);
  }

  @Override
  public Qr plainQr(double[][] columns) {
    return Qr.plain(columns);
  }

  @Override
  public void applyQ(Qr qr, double[][] columns) {
    Parallel.each(
        columns.length,
        2L * columns.length * qr.reflectorCount() * columns[0].length,
        j -> qr.apply(/* transposed= */ false, columns[j]));
  }

  @Override
  public Svd svd(double[][] columns) {
    // The rows of EJML's matrix are our columns, so it factors Aᵀ and the two sides swap.
    DMatrixRMaj transposed = new DMatrixRMaj(columns);
    // The flags ask for U, for V and for the compact form.
    SingularValueDecomposition_F64<DMatrixRMaj> svd =
        DecompositionFactory_DDRM.svd(transposed.numRows, transposed.numCols, true, true, true);
    if (!svd.decompose(transposed)) {
      throw new ArithmeticException("the singular value decomposition did not converge");
    }
    // Here and in the sorting, true means transposed, so that each singular vector is a row.
    DMatrixRMaj right = svd.getU(null, true);
    DMatrixRMaj left = svd.getV(null, true);
    double[] values = Arrays.copyOf(svd.getSingularValues(), columns.length);
    SingularOps_DDRM.descendingOrder(right, true, values, values.length, left, true);
    return new Svd(left.get2DData(), values, right.get2DData());
  }
}
