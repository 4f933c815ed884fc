package dev.riesz.signal;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * What one more mode could take out of a response.
 *
 * @param mode the pole, with its best direction among the inputs
 * @param norm the norm of the part that it takes out
 */
record ModeGain(Mode mode, double norm) {
  /**
   * The matrix of inner products with 1/(s − λ) is found by quadrature, and its leading singular
   * pair by the power method.
   */
  static ModeGain of(H2Space space, double[] g, Complex pole) {
    int count = space.sqrtWeights.length, m = space.inputs;
    double[] forRe = new double[2 * count], forIm = new double[2 * count];
    double x = -pole.getReal();
    for (int k = 0; k < count; k++) {
      double up = space.panels.frequencies[k] - pole.getImaginary(),
          down = -space.panels.frequencies[k] - pole.getImaginary(),
          p = space.sqrtWeights[k] / (x * x + up * up) / 2,
          q = space.sqrtWeights[k] / (x * x + down * down) / 2;
      forRe[2 * k] = x * (p + q);
      forRe[2 * k + 1] = down * q - up * p;
      forIm[2 * k] = up * p + down * q;
      forIm[2 * k + 1] = x * (p - q);
    }
    Complex[][] products = new Complex[space.outputs][m];
    for (int entry = 0; entry < space.outputs * m; entry++) {
      double re = 0, im = 0;
      for (int k = 0, at = 2 * count * entry; k < 2 * count; k++) {
        re += forRe[k] * g[at + k];
        im += forIm[k] * g[at + k];
      }
      products[entry / m][entry % m] = new Complex(re, im);
    }
    Complex[] direction =
        Collections.max(List.of(products), Comparator.comparingDouble(ModeGain::length));
    double size = length(direction);
    for (int pass = 0; pass < 4 && size > 0 && space.outputs > 1; pass++) {
      Complex[] next = new Complex[m];
      Arrays.fill(next, Complex.ZERO);
      double unit = 1 / length(direction), image = 0;
      for (Complex[] row : products) {
        Complex along = Complex.ZERO;
        for (int j = 0; j < m; j++) {
          along = along.add(row[j].multiply(direction[j].conjugate().multiply(unit)));
        }
        image = Math.hypot(image, along.abs());
        for (int j = 0; j < m; j++) {
          next[j] = next[j].add(row[j].multiply(along.conjugate().divide(size)));
        }
      }
      direction = next;
      size = image;
    }
    return new ModeGain(
        new Mode(pole, size > 0 ? List.of(direction) : Collections.nCopies(m, Complex.ONE)),
        size * Math.sqrt(2 * Math.abs(x) * (pole.getImaginary() == 0 ? 1 : 2)));
  }

  private static double length(Complex[] v) {
    return Vectors.norm(Stream.of(v).mapToDouble(Complex::abs).toArray());
  }
}
