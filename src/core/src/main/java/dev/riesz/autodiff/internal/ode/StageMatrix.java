package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The matrix D ⊗ M − h·diag(J₁, J₂, …) of the stage equations of an implicit Runge–Kutta step,
 * factored. D is the inverse of the method's coefficient matrix, M the diagonal mass matrix, and Jₛ
 * the Jacobian at stage s.
 */
final class StageMatrix implements Inverse {
  /** Up to this order a dense LU costs less than the set-up of a sparse one. */
  private static final int MOST_DENSE = 80;

  private final LUDecompositionAlt_DDRM lu;

  /** The factors by which the rows were multiplied before the matrix was factored. */
  private final double[] rowScales;

  private StageMatrix(LUDecompositionAlt_DDRM lu, double[] rowScales) {
    this.rowScales = rowScales;
    this.lu = lu;
  }

  /**
   * Factors the matrix, or returns null if it is singular.
   *
   * @param jacobians by the states and then by the parameters, whose columns are ignored
   * @param units the states' {@link Coupling#units}, in which pivots are chosen
   */
  static @Nullable Inverse of(
      double[][] d,
      double[] mass,
      double h,
      Sparse[] jacobians,
      double[] units,
      Factoriser factoriser) {
    int n = jacobians[0].rows, size = n * jacobians.length;
    if (size > MOST_DENSE) {
      return factoriser.square(
          assemble(d, mass, h, jacobians), Vectors.tabulate(size, k -> units[k % n]));
    }
    DMatrixRMaj a = new DMatrixRMaj(size, size);
    double[] rowScales = new double[size];
    for (int row = 0; row < size; row++) {
      int s = row / n, i = row % n, first = row * size;
      Sparse jacobian = jacobians[s];
      for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1] && jacobian.indices[k] < n; k++) {
        a.data[first + s * n + jacobian.indices[k]] = -h * jacobian.values[k];
      }
      double largest = Double.MIN_NORMAL;
      for (int r = 0; r < jacobians.length; r++) {
        a.data[first + r * n + i] += d[s][r] * mass[i];
        for (int j = 0; j < n; j++) {
          double entry = Math.abs(a.data[first + r * n + j]) * units[j];
          largest = entry > largest ? entry : largest;
        }
      }
      rowScales[row] = 1 / largest;
      for (int k = first; k < first + size; k++) {
        a.data[k] *= rowScales[row];
      }
    }
    var lu = new LUDecompositionAlt_DDRM();
    lu.decompose(a);
    // EJML's own test of singularity has an absolute threshold, which would depend on the units.
    for (int k = 0; k < size; k++) {
      if (!(Math.abs(lu.getLU().get(k, k)) > 0)) {
        return null;
      }
    }
    return new StageMatrix(lu, rowScales);
  }

  /**
   * The sparse matrix, written row by row in the order of its columns, which saves sorting them.
   */
  private static Sparse assemble(double[][] d, double[] mass, double h, Sparse[] jacobians) {
    int n = mass.length, stages = jacobians.length, room = 0, count = 0;
    for (Sparse jacobian : jacobians) {
      room += jacobian.size() + stages * n;
    }
    int[] starts = new int[stages * n + 1], columns = new int[room];
    double[] values = new double[room];
    for (int row = 0; row < stages * n; row++) {
      int s = row / n, i = row % n;
      Sparse jacobian = jacobians[s];
      int k = jacobian.starts[i], end = jacobian.starts[i + 1];
      for (int r = 0; r < stages; r++) {
        double diagonal = d[s][r] * mass[i];
        for (; r == s && k < end && jacobian.indices[k] <= i; k++) {
          if (jacobian.indices[k] == i) {
            diagonal -= h * jacobian.values[k];
          } else {
            columns[count] = s * n + jacobian.indices[k];
            values[count++] = -h * jacobian.values[k];
          }
        }
        if (diagonal != 0) {
          columns[count] = r * n + i;
          values[count++] = diagonal;
        }
        for (; r == s && k < end && jacobian.indices[k] < n; k++) {
          columns[count] = s * n + jacobian.indices[k];
          values[count++] = -h * jacobian.values[k];
        }
      }
      starts[row + 1] = count;
    }
    return new Sparse(
        stages * n, starts, Arrays.copyOf(columns, count), Arrays.copyOf(values, count));
  }

  /** Factors M − hJ, or returns null if it is singular. */
  static @Nullable Inverse ofOneStage(
      double[] mass, double h, Sparse jacobian, double[] units, Factoriser factoriser) {
    return of(new double[][] {{1}}, mass, h, new Sparse[] {jacobian}, units, factoriser);
  }

  @Override
  public double[] solve(double[] b) {
    double[] x = Vectors.product(b, rowScales);
    // Unlike EJML's solver, this has no workspace that threads would share.
    lu._solveVectorInternal(x);
    return x;
  }

  /** EJML has no transposed solve. With PA = LU, this solves UᵀLᵀPy = b. */
  @Override
  public double[] solveTransposed(double[] b) {
    int n = b.length;
    double[] factors = lu.getLU().data, z = b.clone(), y = new double[n];
    for (int i = 0; i < n; i++) {
      z[i] /= factors[i * n + i];
      for (int j = i + 1; j < n; j++) {
        z[j] -= z[i] * factors[i * n + j];
      }
    }
    for (int i = n - 1; i >= 0; i--) {
      for (int j = 0; j < i; j++) {
        z[j] -= z[i] * factors[i * n + j];
      }
      y[lu.getPivot()[i]] = z[i];
    }
    return Vectors.product(y, rowScales, y);
  }
}
