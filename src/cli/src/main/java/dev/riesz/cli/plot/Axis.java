package dev.riesz.cli.plot;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * One axis of a panel, linear or logarithmic. It maps values to pixels, and puts ticks at round
 * values.
 */
final class Axis {
  record Tick(double pixel, String label) {}

  /**
   * Values whose range is at most this fraction of their size differ only by rounding, and are
   * drawn as a constant.
   */
  private static final double FLAT_RANGE = 1e-13;

  /** A tick may lie this many steps or decades beyond an end, so that rounding does not drop it. */
  private static final double TICK_SLACK = 1e-9;

  /** Values this many times larger than their range need labels with many digits. */
  private static final double LONG_LABEL_RATIO = 1e4;

  /** The most steps on an axis with such labels, so that they do not overlap. */
  private static final int MAX_LONG_LABELS = 5;

  /** A logarithmic axis labels the decades from 10⁻⁴ to 10⁴ without an exponent. */
  private static final int MAX_PLAIN_DECADE = 4;

  /** A linear axis whose values are all smaller than this has exponents in its labels. */
  private static final double MIN_PLAIN_SIZE = 1e-3;

  /** A linear axis also has them if its step has a greater decimal exponent than this. */
  private static final int MAX_PLAIN_STEP_EXPONENT = 5;

  private final boolean log;
  // The values at the two ends, or their common logarithms on a logarithmic axis.
  private final double low;
  private final double high;

  // The pixels of those ends.
  private final double from;
  private final double to;

  /** Covers the values that can be shown, with a margin that is a fraction of their range. */
  Axis(DoubleStream values, boolean log, double margin, double from, double to) {
    this.log = log;
    this.from = from;
    this.to = to;
    DoubleSummaryStatistics range =
        values.map(this::scaled).filter(Double::isFinite).summaryStatistics();
    double min = range.getCount() == 0 ? 0 : range.getMin();
    double max = range.getCount() == 0 ? 1 : range.getMax();
    double size = Math.max(Math.abs(min), Math.abs(max));
    boolean flat = max - min <= FLAT_RANGE * size;
    double pad = !flat ? margin * (max - min) : log || size == 0 ? 1 : size / 10;
    low = min - pad;
    high = max + pad;
  }

  /** Returns the pixel, which is not finite for a value that cannot be shown. */
  double pixel(double value) {
    return from + (to - from) * ((scaled(value) - low) / (high - low));
  }

  /** Returns the pixel of zero, or of the low end of a logarithmic axis. */
  double base() {
    return log ? from : pixel(0);
  }

  /** Returns ticks, of which at most about {@code maxTicks} have labels. */
  List<Tick> ticks(int maxTicks) {
    return log && high - low >= 1 ? decadeTicks(maxTicks) : evenTicks(maxTicks);
  }

  /**
   * Returns ticks at powers of ten. If no decade has to be skipped, the multiples 2 to 9 get ticks
   * too, and on an axis of less than two decades 2 and 5 get labels.
   */
  private List<Tick> decadeTicks(int maxTicks) {
    var ticks = new ArrayList<Tick>();
    int stride = (int) Math.ceil((high - low) / maxTicks);
    for (int k = (int) Math.floor(low); k <= high + TICK_SLACK; k++) {
      for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
        BigDecimal value = BigDecimal.valueOf(digit, -k);
        double position = k + Math.log10(digit);
        boolean labelled = digit == 1 || (high - low < 2 && (digit == 2 || digit == 5));
        if (position >= low - TICK_SLACK && position <= high + TICK_SLACK && k % stride == 0) {
          ticks.add(
              new Tick(
                  pixel(value.doubleValue()),
                  labelled ? label(value, Math.abs(k) > MAX_PLAIN_DECADE) : ""));
        }
      }
    }
    return ticks;
  }

  /** Returns evenly spaced ticks, with a step of 1, 2 or 5 times a power of ten. */
  private List<Tick> evenTicks(int maxTicks) {
    double min = log ? Math.pow(10, low) : low;
    double max = log ? Math.pow(10, high) : high;
    double size = Math.max(Math.abs(min), Math.abs(max));
    boolean longLabels = size > LONG_LABEL_RATIO * (max - min);
    double rough = (max - min) / (longLabels ? Math.min(maxTicks, MAX_LONG_LABELS) : maxTicks);
    var ticks = new ArrayList<Tick>();
    if (!(rough > 0 && Double.isFinite(rough))) {
      return ticks;
    }
    int exponent = (int) Math.floor(Math.log10(rough));
    double leading = rough / Math.pow(10, exponent);
    BigDecimal step =
        BigDecimal.valueOf(leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10, -exponent);
    long first = (long) Math.ceil(min / step.doubleValue() - TICK_SLACK);
    boolean scientific = size < MIN_PLAIN_SIZE || exponent > MAX_PLAIN_STEP_EXPONENT;
    for (long k = first; k <= first + maxTicks && k <= max / step.doubleValue() + TICK_SLACK; k++) {
      BigDecimal value = step.multiply(BigDecimal.valueOf(k));
      ticks.add(new Tick(pixel(value.doubleValue()), label(value, scientific)));
    }
    return ticks;
  }

  private static String label(BigDecimal value, boolean scientific) {
    BigDecimal v = value.stripTrailingZeros();
    int exponent = v.precision() - v.scale() - 1;
    String text =
        scientific && v.signum() != 0
            ? v.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent
            : v.toPlainString();
    return text.replace('-', '−');
  }

  private double scaled(double value) {
    return log ? Math.log10(value) : value;
  }
}
