package dev.riesz.signal;

import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * An estimate of how much of a response one mode with a given pole can account for. The search for
 * starts ranks poles by it, and {@link H2Space} uses it to detect unstable poles.
 *
 * @param mode the pole, with the direction among the inputs that accounts for most
 * @param norm the norm of the response's projection on that mode. For a complex pole it is
 *     approximate, since the mode and its conjugate are treated as orthogonal.
 */
record ModeGain(Mode mode, double norm) {
  /**
   * The steps of the power method. A rough singular pair suffices to rank poles and start a fit.
   */
  private static final int POWER_STEPS = 4;

  /**
   * Projects the response g on the best mode with the pole λ. The inner products of the entries of
   * g with 1/(s − λ) form a matrix, whose leading singular value and vector give the norm and the
   * direction.
   */
  static ModeGain of(H2Space space, double[] g, Complex pole) {
    return ofProducts(space, innerProducts(space, g, pole), pole);
  }

  /** Returns the complex inner product of each entry of g with 1/(s − λ), by quadrature. */
  private static Complex[][] innerProducts(H2Space space, double[] g, Complex pole) {
    int count = space.sqrtWeights.length, m = space.inputs;
    double[] realWeights = new double[2 * count], imaginaryWeights = new double[2 * count];
    double x = -pole.getReal();
    // The integral runs over both signs of the frequency, and g(−iω) is the conjugate of g(iω). So
    // each sample enters twice, at the distances up and down from the pole's frequency.
    for (int k = 0; k < count; k++) {
      double up = space.panels.frequencies[k] - pole.getImaginary(),
          down = -space.panels.frequencies[k] - pole.getImaginary(),
          p = space.sqrtWeights[k] / (x * x + up * up) / 2,
          q = space.sqrtWeights[k] / (x * x + down * down) / 2;
      realWeights[2 * k] = x * (p + q);
      realWeights[2 * k + 1] = down * q - up * p;
      imaginaryWeights[2 * k] = up * p + down * q;
      imaginaryWeights[2 * k + 1] = x * (p - q);
    }
    Complex[][] products = new Complex[space.outputs][m];
    for (int entry = 0; entry < space.outputs * m; entry++) {
      double re = 0, im = 0;
      for (int k = 0, at = 2 * count * entry; k < 2 * count; k++) {
        re += realWeights[k] * g[at + k];
        im += imaginaryWeights[k] * g[at + k];
      }
      products[entry / m][entry % m] = new Complex(re, im);
    }
    return products;
  }

  /** Finds the leading singular pair by the power method, starting from the largest row. */
  private static ModeGain ofProducts(H2Space space, Complex[][] products, Complex pole) {
    int m = space.inputs;
    Complex[] direction =
        Collections.max(List.of(products), Comparator.comparingDouble(ModeGain::euclideanNorm));
    double size = euclideanNorm(direction);
    for (int pass = 0; pass < POWER_STEPS && size > 0 && space.outputs > 1; pass++) {
      Complex[] next = new Complex[m];
      Arrays.fill(next, Complex.ZERO);
      double unit = 1 / euclideanNorm(direction), image = 0;
      for (Complex[] row : products) {
        Complex projection = Complex.ZERO;
        for (int j = 0; j < m; j++) {
          projection = projection.add(row[j].multiply(direction[j].conjugate().multiply(unit)));
        }
        image = Math.hypot(image, projection.abs());
        for (int j = 0; j < m; j++) {
          next[j] = next[j].add(row[j].multiply(projection.conjugate().divide(size)));
        }
      }
      direction = next;
      size = image;
    }
    // The norm of 1/(s − λ) is 1/√(2|Re λ|), and a conjugate pair counts twice in the square.
    return new ModeGain(
        new Mode(pole, size > 0 ? List.of(direction) : Collections.nCopies(m, Complex.ONE)),
        size * Math.sqrt(2 * Math.abs(pole.getReal()) * (pole.getImaginary() == 0 ? 1 : 2)));
  }

  private static double euclideanNorm(Complex[] v) {
    return Vectors.norm(Stream.of(v).mapToDouble(Complex::abs).toArray());
  }
}
