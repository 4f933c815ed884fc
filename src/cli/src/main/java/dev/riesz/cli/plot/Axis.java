package dev.riesz.cli.plot;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;

/** Maps values to pixels, and chooses round ticks. */
final class Axis {
  record Tick(double pixel, String label) {}

  private final boolean log;
  private final double low;
  private final double high;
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
    boolean flat = max - min <= 1e-13 * size;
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

  List<Tick> ticks(int most) {
    return log && high - low >= 1 ? decades(most) : even(most);
  }

  private List<Tick> decades(int most) {
    var ticks = new ArrayList<Tick>();
    int stride = (int) Math.ceil((high - low) / most);
    for (int k = (int) Math.floor(low); k <= high + 1e-9; k++) {
      for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
        BigDecimal value = BigDecimal.valueOf(digit, -k);
        double position = k + Math.log10(digit);
        boolean named = digit == 1 || (high - low < 2 && (digit == 2 || digit == 5));
        if (position >= low - 1e-9 && position <= high + 1e-9 && k % stride == 0) {
          ticks.add(
              new Tick(pixel(value.doubleValue()), named ? label(value, Math.abs(k) > 4) : ""));
        }
      }
    }
    return ticks;
  }

  private List<Tick> even(int most) {
    double min = log ? Math.pow(10, low) : low;
    double max = log ? Math.pow(10, high) : high;
    double size = Math.max(Math.abs(min), Math.abs(max));
    // Labels with many digits need more room.
    double rough = (max - min) / (size > 1e4 * (max - min) ? Math.min(most, 5) : most);
    var ticks = new ArrayList<Tick>();
    if (!(rough > 0 && Double.isFinite(rough))) {
      return ticks;
    }
    int exponent = (int) Math.floor(Math.log10(rough));
    double leading = rough / Math.pow(10, exponent);
    BigDecimal step =
        BigDecimal.valueOf(leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10, -exponent);
    long first = (long) Math.ceil(min / step.doubleValue() - 1e-9);
    for (long k = first; k <= first + most && k <= max / step.doubleValue() + 1e-9; k++) {
      BigDecimal value = step.multiply(BigDecimal.valueOf(k));
      ticks.add(new Tick(pixel(value.doubleValue()), label(value, size < 1e-3 || exponent > 5)));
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
