package dev.riesz.space;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Conjugate gradients with diagonal scaling. On a mass matrix it needs a number of steps that does
 * not depend on the mesh, where a factor would fill in.
 */
final class MassSolver {
  private static final int MOST_STEPS = 200;

  private MassSolver() {}

  /** G⁻¹b to rounding, or null if G is too ill-conditioned for this or not positive definite. */
  static double @Nullable [] solve(Sparse gram, double[] diagonal, double[] b) {
    double size = Vectors.maxAbs(b);
    double[] x = new double[b.length];
    if (size == 0 || !Double.isFinite(size)) {
      return b.clone();
    }
    double[] rest = Vectors.map(b, v -> v / size);
    double[] direction = Vectors.quotient(rest, diagonal);
    double energy = Vectors.dot(rest, direction);
    double goal = EPS * EPS * energy;
    for (int k = 0; k < MOST_STEPS; k++) {
      double[] image = gram.times(direction);
      double step = energy / Vectors.dot(direction, image);
      if (!(step > 0)) {
        return null;
      }
      Vectors.combine(1, x, step, direction, x);
      double[] smoothed = Vectors.quotient(Vectors.combine(1, rest, -step, image, rest), diagonal);
      double next = Vectors.dot(rest, smoothed);
      if (next <= goal) {
        return Vectors.times(size, x);
      }
      Vectors.combine(1, smoothed, next / energy, direction, direction);
      energy = next;
    }
    return null;
  }
}
