package dev.riesz.operator;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/**
 * Convolution with a fixed kernel by the overlap-save method. The input is cut into overlapping
 * blocks, each is convolved circularly by FFT, and the outputs that wrapped around are discarded.
 * Blocks are only a few kernels long, so that they stay in the cache.
 */
final class Convolution {
  /**
   * The length of a block in kernel lengths. A shorter block wastes more of its FFT on the overlap,
   * and a longer one costs more for each entry.
   */
  private static final int KERNELS_PER_BLOCK = 4;

  /** The block length for a short kernel, which spreads the fixed cost of each FFT. */
  private static final int LEAST_BLOCK = 1024;

  /** Roughly the multiplications for each entry, which decide whether threads are worth using. */
  private static final long WORK_PER_ENTRY = 20;

  /** The Fourier transform of the kernel, padded to the length of a block. */
  private final double[] spectrum;

  private final int overlap;
  private final int centre;

  Convolution(double[] kernel, int centre, int length) {
    this.overlap = kernel.length - 1;
    this.centre = centre;
    int block = Math.min(length + overlap, Math.max(LEAST_BLOCK, KERNELS_PER_BLOCK * overlap));
    this.spectrum = Arrays.copyOf(kernel, Fft.sizeFor(Math.max(2, block)));
    Fft.realForward(spectrum);
  }

  double[] apply(double[] x) {
    double[] y = new double[x.length];
    int outputsPerBlock = spectrum.length - overlap;
    Parallel.ranges(
        (x.length + outputsPerBlock - 1) / outputsPerBlock,
        WORK_PER_ENTRY * x.length,
        (from, to) -> {
          double[] block = new double[spectrum.length];
          for (int b = from; b < to; b++) {
            int origin = b * outputsPerBlock + centre - overlap;
            int first = Math.max(0, origin);
            Arrays.fill(block, 0);
            System.arraycopy(
                x, first, block, first - origin, Math.min(x.length, origin + block.length) - first);
            filter(block);
            System.arraycopy(
                block,
                overlap,
                y,
                b * outputsPerBlock,
                Math.min(outputsPerBlock, y.length - b * outputsPerBlock));
          }
        });
    return y;
  }

  /** Convolves a complex vector, whose real and imaginary parts alternate in the array. */
  double[] applyToPairs(double[] x) {
    double[] even = apply(Vectors.tabulate(x.length / 2, k -> x[2 * k])),
        odd = apply(Vectors.tabulate(x.length / 2, k -> x[2 * k + 1]));
    return Vectors.tabulate(x.length, k -> (k % 2 == 0 ? even : odd)[k / 2]);
  }

  private void filter(double[] block) {
    Fft.realForward(block);
    block[0] *= spectrum[0]; // the first pair holds the real terms at 0 and the Nyquist frequency
    block[1] *= spectrum[1];
    for (int k = 2; k < block.length; k += 2) {
      double re = block[k], im = block[k + 1];
      block[k] = re * spectrum[k] - im * spectrum[k + 1];
      block[k + 1] = re * spectrum[k + 1] + im * spectrum[k];
    }
    Fft.realInverse(block);
  }
}
