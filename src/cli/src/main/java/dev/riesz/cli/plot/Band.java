package dev.riesz.cli.plot;

import dev.riesz.cli.plot.Canvas.Point;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.DoubleStream;

/** The shaded area between two curves in a panel. */
final class Band {
  final String name;
  final int rgb;
  final double[] x;
  private final double[] lower;
  private final double[] upper;

  Band(String name, int rgb, double[] x, double[] lower, double[] upper) {
    if (x.length != lower.length || x.length != upper.length) {
      throw new IllegalArgumentException(
          "band \"%s\" has %d x values, %d lower and %d upper values"
              .formatted(name, x.length, lower.length, upper.length));
    }
    this.name = name;
    this.rgb = rgb;
    this.x = x.clone();
    this.lower = lower.clone();
    this.upper = upper.clone();
  }

  DoubleStream edges() {
    return DoubleStream.concat(Arrays.stream(lower), Arrays.stream(upper));
  }

  /** Draws one polygon for each stretch on which both edges can be shown. */
  void draw(Canvas canvas, Axis xAxis, Axis yAxis) {
    Deque<Point> corners = new ArrayDeque<>();
    for (int i = 0; i <= x.length; i++) {
      if (i < x.length
          && Double.isFinite(xAxis.pixel(x[i]) + yAxis.pixel(lower[i]) + yAxis.pixel(upper[i]))) {
        corners.addFirst(new Point(xAxis.pixel(x[i]), yAxis.pixel(lower[i])));
        corners.addLast(new Point(xAxis.pixel(x[i]), yAxis.pixel(upper[i])));
      } else if (!corners.isEmpty()) {
        canvas.area(List.copyOf(corners), rgb);
        corners.clear();
      }
    }
  }

  void drawLegendSymbol(Canvas canvas, double left, double middle) {
    canvas.area(
        List.of(
            new Point(left, middle - 5),
            new Point(left + 20, middle - 5),
            new Point(left + 20, middle + 5),
            new Point(left, middle + 5)),
        rgb);
  }
}
