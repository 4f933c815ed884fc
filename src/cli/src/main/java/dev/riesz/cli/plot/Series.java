package dev.riesz.cli.plot;

import dev.riesz.cli.plot.Canvas.Point;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** One named curve, thinned to what the pixels can show. */
final class Series {
  enum Style {
    LINE,
    DASHED,
    STEPS,
    POINTS,
    STEMS
  }

  final String name;
  final Style style;
  final double[] x;
  final double[] y;

  Series(String name, Style style, double[] x, double[] y) {
    if (x.length != y.length) {
      throw new IllegalArgumentException(
          "series \"" + name + "\" has " + x.length + " x values and " + y.length + " y values");
    }
    this.name = name;
    this.style = style;
    this.x = x.clone();
    this.y = y.clone();
  }

  void draw(Canvas canvas, Axis across, Axis up, int rgb) {
    if (style == Style.POINTS) {
      canvas.dots(
          distinctPixels(across, up), rgb, x.length > 2000 ? 1.2 : x.length > 100 ? 1.8 : 3);
      return;
    }
    for (List<Point> run : runs(across, up)) {
      if (style == Style.STEMS) {
        run.forEach(p -> canvas.segment(p.x(), up.base(), p.x(), p.y(), rgb, 1.2));
        canvas.dots(run, rgb, 2.4);
      } else {
        canvas.line(
            style == Style.STEPS ? held(run) : run,
            rgb,
            isRough(run) ? 0.9 : 1.8,
            style == Style.DASHED);
      }
    }
  }

  void drawKey(Canvas canvas, double left, double middle, int rgb) {
    if (style == Style.POINTS || style == Style.STEMS) {
      canvas.dots(List.of(new Point(left + 14, middle)), rgb, 3);
    } else {
      canvas.line(
          List.of(new Point(left, middle), new Point(left + 20, middle)),
          rgb,
          1.8,
          style == Style.DASHED);
    }
  }

  /** Splits at gaps, and keeps the first, least, greatest and last point of each pixel column. */
  private List<List<Point>> runs(Axis across, Axis up) {
    var runs = new ArrayList<List<Point>>();
    var run = new ArrayList<Point>();
    for (int i = 0, end; i < x.length; i = end) {
      end = i + 1;
      if (!isShown(i, across, up)) {
        run = new ArrayList<>();
        continue;
      }
      long column = Math.round(across.pixel(x[i]));
      int least = i;
      int greatest = i;
      for (;
          end < x.length && isShown(end, across, up) && Math.round(across.pixel(x[end])) == column;
          end++) {
        least = y[end] < y[least] ? end : least;
        greatest = y[end] > y[greatest] ? end : greatest;
      }
      if (run.isEmpty()) {
        runs.add(run);
      }
      for (int k : IntStream.of(i, least, greatest, end - 1).sorted().distinct().toArray()) {
        run.add(new Point(across.pixel(x[k]), up.pixel(y[k])));
      }
    }
    return runs;
  }

  private List<Point> distinctPixels(Axis across, Axis up) {
    var seen = new HashSet<Long>();
    var points = new ArrayList<Point>();
    double cell = x.length > 50_000 ? 2 : 1;
    for (int i = 0; i < x.length; i++) {
      var p = new Point(across.pixel(x[i]), up.pixel(y[i]));
      if (isShown(i, across, up)
          && seen.add(Math.round(p.x() / cell) * 65_536 + Math.round(p.y() / cell))) {
        points.add(p);
      }
    }
    return points;
  }

  private boolean isShown(int i, Axis across, Axis up) {
    return Double.isFinite(across.pixel(x[i]) + up.pixel(y[i]));
  }

  /** A noisy line is drawn thin, or it would be a block of ink. */
  private static boolean isRough(List<Point> run) {
    return IntStream.range(1, run.size())
            .mapToDouble(i -> Math.abs(run.get(i).y() - run.get(i - 1).y()))
            .sum()
        > 4000;
  }

  private static List<Point> held(List<Point> run) {
    var stairs = new ArrayList<Point>();
    for (Point p : run) {
      if (!stairs.isEmpty()) {
        stairs.add(new Point(p.x(), stairs.get(stairs.size() - 1).y()));
      }
      stairs.add(p);
    }
    return stairs;
  }
}
