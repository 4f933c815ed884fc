package dev.riesz.cli.internal.solve;

import dev.riesz.cli.internal.equations.Outcome;
import dev.riesz.cli.plot.Figure;
import dev.riesz.cli.plot.Panel;
import dev.riesz.formula.Residuals;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws left − right of each equation along each unknown, with the others held at the solution. At
 * a root all curves cross zero together. With one unknown this is the graph, with the roots on it.
 */
final class SolvePlot {
  private static final int POINTS = 801;

  /** The most panels, and the most curves in each, beyond which neither could be told apart. */
  private static final int MAX_SHOWN = 5;

  /** The most roots on a graph. A periodic equation has more, and they lie ever further apart. */
  private static final int MAX_ROOTS = 8;

  /** Values this many times a curve's median size are left out, so that a pole hides nothing. */
  private static final double MAX_SIZE = 10;

  private SolvePlot() {}

  static Figure of(List<String> texts, Residuals system, Outcome outcome) {
    double[] point = outcome.point();
    boolean cut = Math.max(point.length, texts.size()) > MAX_SHOWN;
    var figure =
        new Figure(
            (outcome.best().converged() ? "" : "Not converged: ")
                + (cut
                    ? "The first %d equations and unknowns".formatted(MAX_SHOWN)
                    : outcome.describe(point, 6)));
    for (int j = 0; j < Math.min(point.length, MAX_SHOWN); j++) {
      List<Solution<double[]>> marked = marked(outcome);
      int unknown = j;
      double[] places = marked.stream().mapToDouble(s -> s.point()[unknown]).toArray();
      double[] grid = around(places);
      double[][] values = new double[POINTS][];
      for (int k = 0; k < POINTS; k++) {
        double[] moved = point.clone();
        moved[j] = grid[k];
        values[k] = system.isDefinedAt(moved) ? system.apply(moved) : new double[0];
      }
      Panel panel = figure.panel(outcome.unknowns().get(j), "left − right");
      for (int i = 0; i < Math.min(texts.size(), MAX_SHOWN); i++) {
        panel.line(texts.get(i), grid, curve(values, i));
      }
      if (outcome.best().stopReason() == StopReason.ROOT) {
        panel.points("root", places, new double[places.length]);
      }
    }
    return figure;
  }

  /** Returns the solution, and in one unknown the roots nearest to it. */
  private static List<Solution<double[]>> marked(Outcome outcome) {
    double[] point = outcome.point();
    return Stream.concat(
            Stream.of(outcome.best()),
            outcome.others().stream()
                .filter(s -> point.length == 1 && s.stopReason() == StopReason.ROOT)
                .sorted(Comparator.comparingDouble(s -> Math.abs(s.point()[0] - point[0]))))
        .limit(MAX_ROOTS)
        .toList();
  }

  /**
   * Returns a grid that reaches beyond some places by a quarter of their range, or around one by
   * its size.
   */
  private static double[] around(double[] places) {
    DoubleSummaryStatistics range = Arrays.stream(places).summaryStatistics();
    double width = range.getMax() - range.getMin();
    double margin = width > 0 ? width / 4 : places[0] == 0 ? 1 : Math.abs(places[0]);
    return IntStream.range(0, POINTS)
        .mapToDouble(k -> range.getMin() - margin + (width + 2 * margin) * k / (POINTS - 1))
        .toArray();
  }

  private static double[] curve(double[][] values, int equation) {
    double[] curve =
        Stream.of(values).mapToDouble(v -> v.length == 0 ? Double.NaN : v[equation]).toArray();
    double[] sizes =
        Arrays.stream(curve)
            .map(Math::abs)
            .filter(v -> v > 0 && Double.isFinite(v))
            .sorted()
            .toArray();
    double limit = sizes.length == 0 ? 0 : MAX_SIZE * sizes[sizes.length / 2];
    return Arrays.stream(curve).map(v -> Math.abs(v) <= limit ? v : Double.NaN).toArray();
  }
}
