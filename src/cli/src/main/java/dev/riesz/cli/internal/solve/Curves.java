package dev.riesz.cli.internal.solve;

import dev.riesz.cli.plot.Figure;
import dev.riesz.function.FunctionSolution;
import dev.riesz.function.Mesh;
import dev.riesz.function.PiecewisePolynomial;
import dev.riesz.function.Unknown;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** The functions of a solution as a table and as a plot, at points that follow the mesh. */
final class Curves {
  /** The fewest steps in a piece of the mesh, which is about the degree of its polynomial. */
  private static final int STEPS_PER_PIECE = 16;

  /** The fewest steps across all that is shown, about one for each pixel. */
  private static final int STEPS = 800;

  /** A plot ends where the functions stay within this share of their range, which is a pixel. */
  private static final double VISIBLE = 4e-3;

  /** A table ends where they stay within this share. */
  private static final double TABULATED = 1e-6;

  /** An unbounded interval is shown this many times as far, so that the levelling off shows. */
  private static final double MARGIN = 1.25;

  /** The most panels. An image's memory grows with its height. */
  private static final int MAX_PANELS = 12;

  private final Span span;
  private final List<Unknown> functions;
  private final FunctionSolution solution;
  private final double[] marked;

  /**
   * Prepares to show some functions.
   *
   * @param asked the points of --at, of which the finite ones are always shown
   */
  Curves(Span span, List<Unknown> functions, FunctionSolution solution, double[] asked) {
    this.span = span;
    this.functions = functions;
    this.solution = solution;
    marked = Arrays.stream(asked).filter(Double::isFinite).toArray();
  }

  /** Returns CSV with a column for the variable and one for each function, in full precision. */
  String table() {
    var text = new StringBuilder(span.variable());
    functions.forEach(u -> text.append(',').append(u.name()));
    List<PiecewisePolynomial> columns = functions.stream().map(solution::function).toList();
    for (double x : points(end(TABULATED), marked)) {
      text.append('\n').append(x);
      columns.forEach(f -> text.append(',').append(f.at(x)));
    }
    return text.append('\n').toString();
  }

  /** Draws each function in a panel of its own, since their units may differ. */
  Figure figure(String title) {
    var figure =
        new Figure(
            functions.size() > MAX_PANELS ? "The first " + MAX_PANELS + " of " + title : title);
    double end = end(VISIBLE);
    // The points just before the breaks make a jump upright.
    double[] x =
        points(
            end,
            Arrays.stream(solution.mesh().breaks())
                .map(Math::nextDown)
                .filter(b -> b > span.from() && b < end)
                .toArray());
    for (Unknown u : functions.subList(0, Math.min(functions.size(), MAX_PANELS))) {
      figure
          .panel(span.variable(), u.name())
          .height(functions.size() == 1 ? 340 : 200)
          .line("", x, Arrays.stream(x).map(solution.function(u)).toArray());
    }
    return figure;
  }

  /** Returns rising points up to an end, with some given ones. */
  private double[] points(double end, double[] given) {
    double[] breaks =
        DoubleStream.concat(
                Arrays.stream(solution.mesh().breaks()).filter(b -> b < end), DoubleStream.of(end))
            .toArray();
    DoubleStream.Builder points = DoubleStream.builder().add(end);
    for (int k = 0; k + 1 < breaks.length; k++) {
      double length = breaks[k + 1] - breaks[k];
      int steps =
          Math.max(STEPS_PER_PIECE, (int) Math.ceil(STEPS * (length / (end - span.from()))));
      for (int i = 0; i < steps; i++) {
        points.add(breaks[k] + length * i / steps);
      }
    }
    return DoubleStream.concat(points.build(), Arrays.stream(given)).sorted().distinct().toArray();
  }

  /**
   * Returns the end of the interval, or of the part of an unbounded one where something happens.
   */
  private double end(double share) {
    if (Double.isFinite(span.to())) {
      return span.to();
    }
    Mesh mesh = solution.mesh();
    double last = mesh.breakAt(mesh.pieces());
    double[] x = points(last, new double[0]);
    double reach = functions.stream().mapToDouble(u -> reach(u, x, share)).max().orElse(0);
    double end = reach > 0 ? Math.min(last, span.from() + MARGIN * reach) : last;
    return Arrays.stream(marked).reduce(end, Math::max);
  }

  /**
   * Returns the distance from the left end after which a function is level, or else the lowest of
   * its derivatives that gets so, as the slope of a function that ends as a line does. To count, it
   * must stay level for the second half of the points' range.
   */
  private double reach(Unknown function, double[] x, double share) {
    double length = x[x.length - 1] - x[0];
    for (int d = 0; d <= function.order(); d++) {
      PiecewisePolynomial f = solution.function(function.derivative(d));
      double limit = f.at(x[x.length - 1]);
      double[] distances = Arrays.stream(x).map(t -> Math.abs(f.at(t) - limit)).toArray();
      double level = share * Arrays.stream(distances).max().orElse(0);
      int i = x.length - 1;
      while (i > 0 && distances[i - 1] <= level) {
        i--;
      }
      if (x[i] - x[0] <= length / 2) {
        return x[i] - x[0];
      }
    }
    return length;
  }
}
