package dev.riesz.cli.plot;

import dev.riesz.cli.plot.Canvas.Point;
import dev.riesz.cli.plot.Series.Style;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * A pair of axes in a {@link Figure}. Each method changes the panel and returns it. A series with
 * an empty name stays out of the legend. Values that an axis cannot show leave a gap.
 */
public final class Panel {
  // Distinct with the common kinds of colour blindness.
  private static final int[] COLOURS = {0x2F7FC1, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x444444};
  private static final int LEFT = 92;
  private static final int RIGHT = 32;

  private final String xLabel;
  private final String yLabel;
  private final List<Series> series = new ArrayList<>();
  private boolean logX;
  private boolean logY;
  private int height = 260;

  Panel(String xLabel, String yLabel) {
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Adds a solid line. */
  public Panel line(String name, double[] x, double[] y) {
    return add(name, Style.LINE, x, y);
  }

  /** Adds a dashed line, through which a line beneath still shows. */
  public Panel dashed(String name, double[] x, double[] y) {
    return add(name, Style.DASHED, x, y);
  }

  /** Adds a line that holds each value until the next. */
  public Panel steps(String name, double[] x, double[] y) {
    return add(name, Style.STEPS, x, y);
  }

  /** Adds dots. */
  public Panel points(String name, double[] x, double[] y) {
    return add(name, Style.POINTS, x, y);
  }

  /** Adds dots on stalks that rise from zero. */
  public Panel stems(String name, double[] x, double[] y) {
    return add(name, Style.STEMS, x, y);
  }

  /** Makes the horizontal axis logarithmic. */
  public Panel logX() {
    logX = true;
    return this;
  }

  /** Makes the vertical axis logarithmic. */
  public Panel logY() {
    logY = true;
    return this;
  }

  /** Sets the height of the axes, from 60 to 2000 pixels. The default is 260. */
  public Panel height(int pixels) {
    if (pixels < 60 || pixels > 2000) {
      throw new IllegalArgumentException("height must be from 60 to 2000, but is " + pixels);
    }
    height = pixels;
    return this;
  }

  private Panel add(String name, Style style, double[] x, double[] y) {
    series.add(new Series(name, style, x, y));
    return this;
  }

  int extent() {
    return headroom() + height + (xLabel.isEmpty() ? 24 : 46);
  }

  private int headroom() {
    return series.stream().allMatch(s -> s.name.isEmpty()) ? 8 : 24;
  }

  void draw(Canvas canvas, int start, int width) {
    double top = start + headroom();
    double bottom = top + height;
    double right = width - RIGHT;
    boolean stems = series.stream().anyMatch(s -> s.style == Style.STEMS);
    DoubleStream xs = series.stream().flatMapToDouble(s -> Arrays.stream(s.x));
    DoubleStream ys = series.stream().flatMapToDouble(s -> Arrays.stream(s.y));
    var across = new Axis(xs, logX, 0.01, LEFT, right);
    var up =
        new Axis(stems ? DoubleStream.concat(ys, DoubleStream.of(0)) : ys, logY, 0.06, bottom, top);
    for (Axis.Tick tick : across.ticks(12)) {
      canvas.segment(tick.pixel(), top, tick.pixel(), bottom, grid(tick), 1);
      canvas.text(tick.label(), tick.pixel(), bottom + 16, 12, 0.5, false);
    }
    for (Axis.Tick tick : up.ticks(Math.max(5, height / 28))) {
      canvas.segment(LEFT, tick.pixel(), right, tick.pixel(), grid(tick), 1);
      canvas.text(tick.label(), LEFT - 6, tick.pixel() + 4, 12, 1, false);
    }
    double key = LEFT;
    for (int i = 0; i < series.size(); i++) {
      Series s = series.get(i);
      int colour = COLOURS[i % COLOURS.length];
      s.draw(canvas, across, up, colour);
      if (!s.name.isEmpty()) {
        String name = Canvas.shorten(s.name, Math.max(8, 105 / series.size() - 5));
        s.drawKey(canvas, key, top - 11, colour);
        canvas.text(name, key + 25, top - 7, 12, 0, false);
        key += 42 + 7 * name.length();
      }
    }
    var corner = new Point(LEFT, top);
    canvas.line(
        List.of(
            corner,
            new Point(right, top),
            new Point(right, bottom),
            new Point(LEFT, bottom),
            corner),
        0x777777,
        1,
        false);
    canvas.text(Canvas.shorten(xLabel, 100), (LEFT + right) / 2, bottom + 36, 13, 0.5, false);
    canvas.text(Canvas.shorten(yLabel, (height + 30) / 7), 20, (top + bottom) / 2, 13, 0.5, true);
  }

  private static int grid(Axis.Tick tick) {
    return tick.label().equals("0") ? 0xB8B8B8 : tick.label().isEmpty() ? 0xF2F2F2 : 0xE2E2E2;
  }
}
