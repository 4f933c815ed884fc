package dev.riesz.function;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;

/** Drawn meshes, and functions on them. */
final class Meshes {
  private Meshes() {}

  /** A unit from 10⁻⁹ to 10⁹. */
  static double unit(Random random) {
    return Math.pow(10, random.nextDouble(-9, 9));
  }

  /** A mesh whose pieces differ by a factor of up to 10. */
  static Mesh uneven(Random random, double from, double to, int pieces) {
    double[] t = Vectors.tabulate(pieces + 1, k -> k == 0 ? 0 : random.nextDouble(1, 10));
    Arrays.parallelPrefix(t, Double::sum);
    return Mesh.of(
        Vectors.tabulate(t.length, k -> k == pieces ? to : from + (to - from) * t[k] / t[pieces]));
  }

  /** A mesh of (0, to) whose pieces halve towards 0. */
  static Mesh graded(double to, int pieces) {
    return Mesh.of(Vectors.tabulate(pieces + 1, k -> k == 0 ? 0 : Math.scalb(to, k - pieces)));
  }

  static PiecewisePolynomial fit(Mesh mesh, int degree, DoubleUnaryOperator f) {
    PiecewiseSpace space = PiecewiseSpace.l2(mesh, degree);
    return space.function(space.project(f));
  }

  /** A function with drawn coefficients of size 1, which jumps at every break. */
  static PiecewisePolynomial rough(Random random, Mesh mesh, int mostDegree) {
    double[][] series = new double[mesh.pieces()][];
    Arrays.setAll(series, k -> random.doubles(1 + random.nextInt(mostDegree + 1), -1, 1).toArray());
    return PiecewisePolynomial.of(mesh, series);
  }
}
