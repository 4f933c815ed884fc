package dev.riesz.space;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Solves Gx = b for a {@link GramSpace} by conjugate gradients with the diagonal as preconditioner
 * (Jacobi's). On a finite-element mass matrix the number of steps does not depend on the mesh,
 * whereas a Cholesky factor would fill in.
 */
final class MassSolver {
  /**
   * The limit on steps. A mass matrix normally needs far fewer, and a matrix that needs more is
   * factored.
   */
  private static final int MOST_STEPS = 200;

  private MassSolver() {}

  /** G⁻¹b to rounding, or null if G is too ill-conditioned for this or not positive definite. */
  static double @Nullable [] solve(Sparse gram, double[] diagonal, double[] b) {
    double size = Vectors.maxAbs(b);
    double[] x = new double[b.length];
    if (size == 0 || !Double.isFinite(size)) {
      return b.clone();
    }
    double[] residual = Vectors.map(b, v -> v / size);
    double[] direction = Vectors.quotient(residual, diagonal);
    double energy = Vectors.dot(residual, direction);
    double goal = EPS * EPS * energy;
    for (int k = 0; k < MOST_STEPS; k++) {
      double[] image = gram.times(direction);
      double step = energy / Vectors.dot(direction, image);
      if (!(step > 0)) {
        return null;
      }
      Vectors.combine(1, x, step, direction, x);
      double[] preconditioned =
          Vectors.quotient(Vectors.combine(1, residual, -step, image, residual), diagonal);
      double next = Vectors.dot(residual, preconditioned);
      if (next <= goal) {
        return Vectors.times(size, x);
      }
      Vectors.combine(1, preconditioned, next / energy, direction, direction);
      energy = next;
    }
    return null;
  }
}
