package dev.riesz.formula.internal.start;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.IntStream;

/**
 * Finds the strongest frequencies in values at uneven points. A fit of a sine has a minimum for
 * each cycle that the data hold, so draws alone would seldom find the right one.
 */
final class Periodogram {
  /** The peaks that are returned. */
  private static final int PEAKS = 6;

  /** The least spacing counts as at least this share of the median one, which bounds the work. */
  private static final double LEAST_OF_MEDIAN = 1.0 / 32;

  /** The cells of the grid in the least spacing. Moving a point to its cell then costs little. */
  private static final int CELLS_PER_SPACING = 4;

  /** The most cells, which bounds the time and the memory. */
  private static final int MOST_CELLS = 1 << 20;

  /** The grid is padded to this many times its length, so that no peak falls between two bins. */
  private static final int PADDING = 4;

  private Periodogram() {}

  /**
   * Returns the angular frequencies of the highest peaks, the highest first. They lie below the
   * Nyquist frequency of the least spacing. On even points they are thus no aliases, while uneven
   * points show periods far shorter than their mean spacing.
   */
  static double[] peaks(double[] points, double[] values) {
    double[] sorted = points.clone();
    Arrays.sort(sorted);
    double[] gaps =
        IntStream.range(1, sorted.length)
            .mapToDouble(i -> sorted[i] - sorted[i - 1])
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    double range = sorted[sorted.length - 1] - sorted[0];
    if (gaps.length == 0 || Double.isInfinite(range) || Vectors.firstNonFinite(values) >= 0) {
      return new double[0];
    }
    double spacing = Math.max(gaps[0], LEAST_OF_MEDIAN * gaps[gaps.length / 2]);
    double cell = Math.max(spacing / CELLS_PER_SPACING, range / MOST_CELLS);
    double[] grid = new double[Fft.sizeFor((int) (PADDING * range / cell))];
    double mean = Arrays.stream(values).average().orElse(0), size = Vectors.maxAbs(values);
    for (int i = 0; i < points.length; i++) {
      grid[(int) Math.round((points[i] - sorted[0]) / cell)] += (values[i] - mean) / size;
    }
    Fft.realForward(grid);
    double binWidth = 2 * Math.PI / (grid.length * cell);
    int bins = (int) Math.min(grid.length / 2.0, Math.PI / spacing / binWidth + 1);
    double[] power =
        Vectors.tabulate(
            bins, k -> k == 0 ? 0 : grid[2 * k] * grid[2 * k] + grid[2 * k + 1] * grid[2 * k + 1]);
    PriorityQueue<Integer> highest = new PriorityQueue<>(Comparator.comparingDouble(k -> power[k]));
    for (int k = 1; k < bins; k++) {
      if (power[k] > power[k - 1] && (k + 1 == bins || power[k] >= power[k + 1])) {
        highest.add(k);
        if (highest.size() > PEAKS) {
          highest.remove();
        }
      }
    }
    double[] frequencies = new double[highest.size()];
    for (int k = frequencies.length - 1; k >= 0; k--) {
      frequencies[k] = binWidth * highest.remove();
    }
    return frequencies;
  }
}
