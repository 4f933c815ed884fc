package dev.riesz.cli.plot;

import dev.riesz.cli.plot.Canvas.Point;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One named curve or set of points in a panel. It draws only what the pixels can show, so that a
 * curve of a million points still gives a small file.
 */
final class Series {
  enum Style {
    LINE,
    DASHED,
    STEPS,
    POINTS,
    STEMS
  }

  /** The width of a line, in pixels. */
  private static final double LINE_WIDTH = 1.8;

  /** The width of a noisy line, which at full width would fill a solid band. */
  private static final double NOISY_LINE_WIDTH = 0.9;

  /**
   * A line is noisy if it moves up and down by more pixels than this in all, which is about 15
   * times a panel's default height.
   */
  private static final double NOISY_TRAVEL = 4000;

  /** Above this many points, dots are drawn smaller so that they overlap less. */
  private static final int MANY_POINTS = 100;

  /** Above this many points, dots are drawn at their smallest. */
  private static final int DENSE_POINTS = 2000;

  /**
   * Above this many points, one dot is kept in each square of 2 × 2 pixels, to limit the file's
   * size.
   */
  private static final int COARSE_GRID_POINTS = 50_000;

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

  void draw(Canvas canvas, Axis xAxis, Axis yAxis, int rgb) {
    if (style == Style.POINTS) {
      canvas.dots(
          distinctPixels(xAxis, yAxis),
          rgb,
          x.length > DENSE_POINTS ? 1.2 : x.length > MANY_POINTS ? 1.8 : 3);
      return;
    }
    for (List<Point> run : runs(xAxis, yAxis)) {
      if (style == Style.STEMS) {
        run.forEach(p -> canvas.segment(p.x(), yAxis.base(), p.x(), p.y(), rgb, 1.2));
        canvas.dots(run, rgb, 2.4);
      } else {
        canvas.line(
            style == Style.STEPS ? staircase(run) : run,
            rgb,
            isNoisy(run) ? NOISY_LINE_WIDTH : LINE_WIDTH,
            style == Style.DASHED);
      }
    }
  }

  /** Returns whether this is a cloud of dots that would hide what lies beneath. */
  boolean isDense() {
    return style == Style.POINTS && x.length > DENSE_POINTS;
  }

  void drawLegendSymbol(Canvas canvas, double left, double middle, int rgb) {
    if (style == Style.POINTS || style == Style.STEMS) {
      canvas.dots(List.of(new Point(left + 14, middle)), rgb, 3);
    } else {
      canvas.line(
          List.of(new Point(left, middle), new Point(left + 20, middle)),
          rgb,
          LINE_WIDTH,
          style == Style.DASHED);
    }
  }

  /**
   * Returns the unbroken pieces of the curve, in pixels. In each column of pixels it keeps the
   * first, least, greatest and last point, which draw the same line as all of them do (M4
   * aggregation, by Jugel and others).
   */
  private List<List<Point>> runs(Axis xAxis, Axis yAxis) {
    var runs = new ArrayList<List<Point>>();
    var run = new ArrayList<Point>();
    for (int i = 0, end; i < x.length; i = end) {
      end = i + 1;
      if (!isShown(i, xAxis, yAxis)) {
        run = new ArrayList<>();
        continue;
      }
      long column = Math.round(xAxis.pixel(x[i]));
      int least = i;
      int greatest = i;
      for (;
          end < x.length && isShown(end, xAxis, yAxis) && Math.round(xAxis.pixel(x[end])) == column;
          end++) {
        least = y[end] < y[least] ? end : least;
        greatest = y[end] > y[greatest] ? end : greatest;
      }
      if (run.isEmpty()) {
        runs.add(run);
      }
      for (int k : IntStream.of(i, least, greatest, end - 1).sorted().distinct().toArray()) {
        run.add(new Point(xAxis.pixel(x[k]), yAxis.pixel(y[k])));
      }
    }
    return runs;
  }

  /** Returns the first point in each occupied cell of a grid of pixels. */
  private List<Point> distinctPixels(Axis xAxis, Axis yAxis) {
    var seen = new BitSet();
    var points = new ArrayList<Point>();
    double cell = x.length > COARSE_GRID_POINTS ? 2 : 1;
    for (int i = 0; i < x.length; i++) {
      double across = xAxis.pixel(x[i]), down = yAxis.pixel(y[i]);
      if (Double.isFinite(across + down)) {
        int index = (int) (Math.round(down / cell) * Figure.WIDTH + Math.round(across / cell));
        if (!seen.get(index)) {
          seen.set(index);
          points.add(new Point(across, down));
        }
      }
    }
    return points;
  }

  private boolean isShown(int i, Axis xAxis, Axis yAxis) {
    return Double.isFinite(xAxis.pixel(x[i]) + yAxis.pixel(y[i]));
  }

  private static boolean isNoisy(List<Point> run) {
    return IntStream.range(1, run.size())
            .mapToDouble(i -> Math.abs(run.get(i).y() - run.get(i - 1).y()))
            .sum()
        > NOISY_TRAVEL;
  }

  /** Adds the corners that hold each value until the next point. */
  private static List<Point> staircase(List<Point> run) {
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
