package dev.riesz.operator;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/** Convolution by overlap-save: FFTs of blocks a few kernels long, which stay in cache. */
final class Convolution {
  private final double[] spectrum;
  private final int overlap;
  private final int centre;

  Convolution(double[] kernel, int centre, int length) {
    this.overlap = kernel.length - 1;
    this.centre = centre;
    this.spectrum =
        Arrays.copyOf(
            kernel,
            Fft.sizeFor(Math.max(2, Math.min(length + overlap, Math.max(1024, 4 * overlap)))));
    Fft.realForward(spectrum);
  }

  double[] apply(double[] x) {
    double[] y = new double[x.length];
    int hop = spectrum.length - overlap;
    Parallel.ranges(
        (x.length + hop - 1) / hop,
        20L * x.length,
        (from, to) -> {
          double[] block = new double[spectrum.length];
          for (int b = from; b < to; b++) {
            int origin = b * hop + centre - overlap;
            int first = Math.max(0, origin);
            Arrays.fill(block, 0);
            System.arraycopy(
                x, first, block, first - origin, Math.min(x.length, origin + block.length) - first);
            filter(block);
            System.arraycopy(block, overlap, y, b * hop, Math.min(hop, y.length - b * hop));
          }
        });
    return y;
  }

  /** Convolves the even and the odd entries apart. */
  double[] applyToPairs(double[] x) {
    double[] even = apply(Vectors.tabulate(x.length / 2, k -> x[2 * k])),
        odd = apply(Vectors.tabulate(x.length / 2, k -> x[2 * k + 1]));
    return Vectors.tabulate(x.length, k -> (k % 2 == 0 ? even : odd)[k / 2]);
  }

  private void filter(double[] block) {
    Fft.realForward(block);
    block[0] *= spectrum[0]; // the first pair holds the two real frequencies
    block[1] *= spectrum[1];
    for (int k = 2; k < block.length; k += 2) {
      double re = block[k], im = block[k + 1];
      block[k] = re * spectrum[k] - im * spectrum[k + 1];
      block[k + 1] = re * spectrum[k + 1] + im * spectrum[k];
    }
    Fft.realInverse(block);
  }
}
