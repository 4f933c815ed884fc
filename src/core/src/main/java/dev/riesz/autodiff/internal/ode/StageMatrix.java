package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import java.util.function.Consumer;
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

  private StageMatrix(LUDecompositionAlt_DDRM lu) {
    this.lu = lu;
  }

  /**
   * Factors the matrix, or returns null if it is singular.
   *
   * @param jacobians by the states and then by the parameters, whose columns are ignored
   */
  static @Nullable Inverse of(
      double[][] d, double[] mass, double h, Sparse[] jacobians, Factoriser factoriser) {
    int n = jacobians[0].rows, size = n * jacobians.length;
    Consumer<Sparse.Entries> entries =
        sink -> {
          for (int s = 0; s < jacobians.length; s++) {
            Sparse j = jacobians[s];
            for (int i = 0; i < n; i++) {
              for (int r = 0; r < jacobians.length; r++) {
                sink.add(s * n + i, r * n + i, d[s][r] * mass[i]);
              }
              for (int k = j.starts[i]; k < j.starts[i + 1] && j.indices[k] < n; k++) {
                sink.add(s * n + i, s * n + j.indices[k], -h * j.values[k]);
              }
            }
          }
        };
    if (size > MOST_DENSE) {
      return factoriser.square(Sparse.of(size, size, entries));
    }
    DMatrixRMaj a = new DMatrixRMaj(size, size);
    entries.accept(a::add);
    var lu = new LUDecompositionAlt_DDRM();
    lu.decompose(a);
    // EJML's own test of singularity has an absolute threshold, which would depend on the units.
    for (int k = 0; k < size; k++) {
      if (!(Math.abs(lu.getLU().get(k, k)) > 0)) {
        return null;
      }
    }
    return new StageMatrix(lu);
  }

  /** Factors M − hJ, or returns null if it is singular. */
  static @Nullable Inverse ofOneStage(
      double[] mass, double h, Sparse jacobian, Factoriser factoriser) {
    return of(new double[][] {{1}}, mass, h, new Sparse[] {jacobian}, factoriser);
  }

  @Override
  public double[] solve(double[] b) {
    double[] x = b.clone();
    lu._solveVectorInternal(
        x); // unlike EJML's solver, it has no workspace that threads would share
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
    return y;
  }
}
