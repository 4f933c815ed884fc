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
  /**
   * The colours of successive series, which stay distinct with the common kinds of colour
   * blindness.
   */
  private static final int[] COLOURS = {0x2F7FC1, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x444444};

  private static final int FRAME_COLOUR = 0x777777;

  // The layout, in pixels. The left margin holds the vertical axis's labels.
  private static final int LEFT_MARGIN = 92;
  private static final int RIGHT_MARGIN = 32;
  private static final int SMALL_FONT = 12;
  private static final int LABEL_FONT = 13;

  /**
   * The width allowed for a character, in pixels. Text is not measured, since SVG is written
   * without fonts.
   */
  private static final int CHARACTER_WIDTH = 7;

  /** The characters that fit across the legend, which the series share equally. */
  private static final int LEGEND_LENGTH = 105;

  // The space around the data, as a fraction of their range, which keeps curves off the frame.
  private static final double X_PADDING = 0.01;
  private static final double Y_PADDING = 0.06;

  // These keep the labels of ticks apart. The spacing is in pixels.
  private static final int X_TICKS = 12;
  private static final int MIN_Y_TICKS = 5;
  private static final int Y_TICK_SPACING = 28;

  private final String xLabel;
  private final String yLabel;
  private final List<Series> series = new ArrayList<>();
  private final List<Band> bands = new ArrayList<>();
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

  /**
   * Shades the area between two curves, in the colour of the last series added. Bands that overlap
   * are darker.
   */
  public Panel band(String name, double[] x, double[] lower, double[] upper) {
    bands.add(new Band(name, colour(Math.max(0, series.size() - 1)), x, lower, upper));
    return this;
  }

  private static int colour(int index) {
    return COLOURS[index % COLOURS.length];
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

  /** Returns the height in pixels, with the legend above the axes and the labels below. */
  int totalHeight() {
    return headroom() + height + (xLabel.isEmpty() ? 24 : 46);
  }

  /** Returns the pixels above the axes, which are more if there is a legend. */
  private int headroom() {
    return series.stream().allMatch(s -> s.name.isEmpty())
            && bands.stream().allMatch(b -> b.name.isEmpty())
        ? 8
        : 24;
  }

  /**
   * Draws the panel across a figure of the given width, from the vertical pixel {@code start} down.
   */
  void draw(Canvas canvas, int start, int width) {
    double top = start + headroom();
    double bottom = top + height;
    double right = width - RIGHT_MARGIN;
    boolean stems = series.stream().anyMatch(s -> s.style == Style.STEMS);
    DoubleStream xs = series.stream().flatMapToDouble(s -> Arrays.stream(s.x));
    DoubleStream ys = series.stream().flatMapToDouble(s -> Arrays.stream(s.y));
    for (Band band : bands) {
      xs = DoubleStream.concat(xs, Arrays.stream(band.x));
      ys = DoubleStream.concat(ys, band.edges());
    }
    var xAxis = new Axis(xs, logX, X_PADDING, LEFT_MARGIN, right);
    var yAxis =
        new Axis(
            stems ? DoubleStream.concat(ys, DoubleStream.of(0)) : ys, logY, Y_PADDING, bottom, top);
    for (Axis.Tick tick : xAxis.ticks(X_TICKS)) {
      canvas.segment(tick.pixel(), top, tick.pixel(), bottom, gridColour(tick), 1);
      canvas.text(
          tick.label(),
          tick.pixel(),
          bottom + 16,
          SMALL_FONT,
          /* anchor= */ 0.5,
          /* upward= */ false);
    }
    for (Axis.Tick tick : yAxis.ticks(Math.max(MIN_Y_TICKS, height / Y_TICK_SPACING))) {
      canvas.segment(LEFT_MARGIN, tick.pixel(), right, tick.pixel(), gridColour(tick), 1);
      canvas.text(
          tick.label(),
          LEFT_MARGIN - 6,
          tick.pixel() + 4,
          SMALL_FONT,
          /* anchor= */ 1,
          /* upward= */ false);
    }
    boolean dense = series.stream().anyMatch(Series::isDense);
    if (!dense) {
      bands.forEach(band -> band.draw(canvas, xAxis, yAxis));
    }
    double legendX = LEFT_MARGIN;
    for (int i = 0; i < series.size(); i++) {
      Series s = series.get(i);
      int colour = colour(i);
      s.draw(canvas, xAxis, yAxis, colour);
      if (!s.name.isEmpty()) {
        s.drawLegendSymbol(canvas, legendX, top - 11, colour);
        legendX = drawLegendName(canvas, s.name, legendX, top);
      }
    }
    for (int i = 0; i < bands.size(); i++) {
      if (dense) {
        bands.get(i).draw(canvas, xAxis, yAxis);
      }
      if (!bands.get(i).name.isEmpty()) {
        // A band is taken to lie within those added before it, so its symbol is as dark as it is.
        for (Band beneath : bands.subList(0, i + 1)) {
          if (beneath.rgb == bands.get(i).rgb) {
            beneath.drawLegendSymbol(canvas, legendX, top - 11);
          }
        }
        legendX = drawLegendName(canvas, bands.get(i).name, legendX, top);
      }
    }
    var corner = new Point(LEFT_MARGIN, top);
    canvas.line(
        List.of(
            corner,
            new Point(right, top),
            new Point(right, bottom),
            new Point(LEFT_MARGIN, bottom),
            corner),
        FRAME_COLOUR,
        1,
        false);
    canvas.text(
        Canvas.shorten(xLabel, 100),
        (LEFT_MARGIN + right) / 2,
        bottom + 36,
        LABEL_FONT,
        /* anchor= */ 0.5,
        /* upward= */ false);
    canvas.text(
        Canvas.shorten(yLabel, (height + 30) / CHARACTER_WIDTH),
        20,
        (top + bottom) / 2,
        LABEL_FONT,
        0.5,
        true);
  }

  /** Writes a name after its symbol in the legend, and returns where the next symbol goes. */
  private double drawLegendName(Canvas canvas, String full, double left, double top) {
    String name =
        Canvas.shorten(full, Math.max(8, LEGEND_LENGTH / (series.size() + bands.size()) - 5));
    canvas.text(name, left + 25, top - 7, SMALL_FONT, /* anchor= */ 0, /* upward= */ false);
    return left + 42 + CHARACTER_WIDTH * name.length();
  }

  /** Returns the grey of a grid line: darkest at zero, and lightest at a tick without a label. */
  private static int gridColour(Axis.Tick tick) {
    return tick.label().equals("0") ? 0xB8B8B8 : tick.label().isEmpty() ? 0xF2F2F2 : 0xE2E2E2;
  }
}
