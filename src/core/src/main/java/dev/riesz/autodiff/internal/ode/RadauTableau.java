package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.complex.Complex;

/**
 * The collocation method Radau IIA with five stages: of order 9, and stable at any stiffness
 * (Hairer and Wanner, "Solving Ordinary Differential Equations II").
 */
final class RadauTableau {
  static final int STAGES = 5;

  /** The zeros of P₅ − P₄, where Pₖ are the Legendre polynomials on (0, 1). */
  static final double[] NODES = nodes();

  /**
   * The differentiation matrix: row i gives h·u′ at node i from the increments u − u(0) at all
   * nodes.
   */
  static final double[][] SLOPES =
      Arrays.stream(NODES).mapToObj(RadauTableau::slopes).toArray(double[][]::new);

  private RadauTableau() {}

  private static double[] nodes() {
    double[] p = {126, -350, 350, -150, 25, -1},
        c = PolynomialZeros.of(p).stream().mapToDouble(Complex::getReal).toArray();
    c[STAGES - 1] = 1;
    return c;
  }

  /**
   * The weights that give u(s) − u(0) from the increments at the nodes: Lagrange's basis on them
   * and 0.
   */
  static double[] values(double s) {
    return Vectors.tabulate(STAGES, j -> without(j, j, s) * s / NODES[j]);
  }

  /** The weights that give the derivative of u by s. */
  static double[] slopes(double s) {
    return Vectors.tabulate(STAGES, j -> slope(j, s));
  }

  /** The product of (s − cₖ)/(cⱼ − cₖ) over the nodes cₖ, but for cⱼ and one more. */
  private static double without(int j, int skipped, double s) {
    double product = 1;
    for (int k = 0; k < STAGES; k++) {
      product *= k == j || k == skipped ? 1 : (s - NODES[k]) / (NODES[j] - NODES[k]);
    }
    return product;
  }

  private static double slope(int j, double s) {
    double sum = without(j, j, s);
    for (int k = 0; k < STAGES; k++) {
      sum += k == j ? 0 : without(j, k, s) * s / (NODES[j] - NODES[k]);
    }
    return sum / NODES[j];
  }
}
