package dev.riesz.cli.internal.fit;

import dev.riesz.cli.plot.Figure;
import dev.riesz.cli.plot.Panel;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.Band;
import dev.riesz.solve.Uncertainty;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Draws each equation of a fit over its residuals. One with a single predictor has its curve and
 * bands, one with several has measured against fitted values, and an implicit one only residuals.
 */
final class FitPlot {
  private static final double LEVEL = 0.95;

  /** The points of a curve, which are about two for each pixel. */
  private static final int CURVE_POINTS = 1601;

  /** The most equations that are drawn. An image's memory grows with its height. */
  private static final int MAX_RELATIONS = 12;

  /** An axis is logarithmic if half the values would lie in this share of a linear one. */
  private static final double CROWDED = 0.05;

  /**
   * The axes of a robust fit reach this many times the median size of the residuals, which is
   * nearly seven standard deviations of normal errors.
   */
  private static final double OUTLYING = 10;

  /** The space between the marks of outliers and the other points, as a share of their range. */
  private static final double OUTLIER_GAP = 0.15;

  private final Model model;
  private final Data data;
  private final double[] point;
  private final Statistics statistics;

  /** Null where bands would have no meaning. */
  private final @Nullable Uncertainty uncertainty;

  FitPlot(Model model, double[] point, Statistics statistics, boolean converged) {
    this.model = model;
    this.data = model.data;
    this.point = point;
    this.statistics = statistics;
    uncertainty = converged ? statistics.uncertainty : null;
  }

  Figure draw(String title) {
    List<Relation> drawn = model.relations().stream().filter(r -> r.rows.length > 0).toList();
    var figure =
        new Figure(
            drawn.size() > MAX_RELATIONS ? "The first " + MAX_RELATIONS + " of " + title : title);
    drawn.stream()
        .limit(MAX_RELATIONS)
        .forEach(r -> draw(figure, r, drawn.size() == 1 ? 340 : 200));
    return figure;
  }

  private void draw(Figure figure, Relation relation, int height) {
    double[] residuals =
        Arrays.copyOfRange(
            statistics.residuals, relation.offset, relation.offset + relation.rows.length);
    String residualLabel = statistics.hasSigma() ? "residual / sigma" : "residual";
    Relation.Side side = relation.measured();
    if (side == null) {
      Panel panel = figure.panel("line of the file", residualLabel).height(height);
      drawResiduals(panel, relation.name(), lines(relation), residuals);
      return;
    }
    // Residuals are drawn as measured − fitted, whichever side is measured.
    double sign = side.equals(relation.left) ? 1 : -1;
    double[] measured = model.measured(relation, side);
    double[] misfit = model.unweighted(relation, statistics.residuals);
    double[] fitted =
        IntStream.range(0, misfit.length)
            .mapToDouble(i -> measured[i] - sign * misfit[i])
            .toArray();
    double[] shown = withoutOutliers(measured, fitted, misfit);
    List<String> predictors = relation.predictors();
    String name = data.label(side.text());
    Panel top = figure.panel("", name).height(height);
    Panel bottom;
    double[] x;
    if (predictors.size() == 1) {
      x = data.values(predictors.get(0), relation.rows);
      bottom = figure.panel(data.label(predictors.get(0)), residualLabel);
      boolean log = isCrowded(x);
      if (log) {
        top.logX();
        bottom.logX();
      }
      top.points("data", x, shown);
      drawCurve(top, relation, grid(x, log), withinReachOf(shown, fitted));
    } else if (predictors.isEmpty()) {
      x = lines(relation);
      bottom = figure.panel("line of the file", residualLabel);
      top.points("data", x, shown).line("fit", x, fitted);
    } else {
      x = fitted;
      bottom = figure.panel("fitted " + name, residualLabel);
      DoubleSummaryStatistics range = range(fitted);
      double[] ends = {range.getMin(), range.getMax()};
      top.points("measured", x, shown).line("measured = fitted", ends, ends);
    }
    drawOutliers(top, x, measured, shown, fitted);
    drawResiduals(bottom.height(120), "", x, Arrays.stream(residuals).map(r -> sign * r).toArray());
  }

  private void drawResiduals(Panel panel, String name, double[] x, double[] residuals) {
    double[] zero = {0};
    double[] shown = withoutOutliers(residuals, zero, residuals);
    drawOutliers(panel.points(name, x, shown), x, residuals, shown, zero);
  }

  /**
   * Returns the values, in a robust fit with NaN for those so far outside the range of the fitted
   * ones that they would flatten the rest.
   */
  private double[] withoutOutliers(double[] values, double[] fitted, double[] misfit) {
    if (!statistics.isRobust()) {
      return values;
    }
    double[] sizes = Arrays.stream(misfit).map(Math::abs).sorted().toArray();
    DoubleSummaryStatistics range = range(fitted);
    double reach = Math.max(range.getMax() - range.getMin(), OUTLYING * sizes[sizes.length / 2]);
    return Arrays.stream(values)
        .map(
            v ->
                reach > 0 && (v < range.getMin() - reach || v > range.getMax() + reach)
                    ? Double.NaN
                    : v)
        .toArray();
  }

  /** Marks the values that are not shown, just above or below all else. */
  private static void drawOutliers(
      Panel panel, double[] x, double[] values, double[] shown, double[] fitted) {
    DoubleSummaryStatistics range = range(shown);
    range.combine(range(fitted));
    double gap = OUTLIER_GAP * (range.getMax() - range.getMin());
    int[] outliers =
        IntStream.range(0, x.length)
            .filter(i -> Double.isNaN(shown[i]) && Double.isFinite(values[i]))
            .toArray();
    if (outliers.length > 0) {
      panel.points(
          outliers.length + " off the scale",
          Arrays.stream(outliers).mapToDouble(i -> x[i]).toArray(),
          Arrays.stream(outliers)
              .mapToDouble(
                  i -> values[i] > range.getMax() ? range.getMax() + gap : range.getMin() - gap)
              .toArray());
    }
  }

  private double[] lines(Relation relation) {
    return Arrays.stream(relation.rows).mapToDouble(data.file::line).toArray();
  }

  private void drawCurve(Panel panel, Relation relation, double[] grid, DoubleUnaryOperator limit) {
    FrechetDifferentiable<double[], double[]> curve =
        model
            .residuals()
            .evaluate(relation.fitted().text(), Map.of(relation.predictors().get(0), grid));
    if (!curve.isDefinedAt(point)) {
      return;
    }
    double[] values = curve.apply(point);
    panel.line(
        "fit",
        grid,
        Arrays.stream(values).map(v -> limit.applyAsDouble(v) == v ? v : Double.NaN).toArray());
    if (uncertainty == null) {
      return;
    }
    // A new value's sigma is not known between the rows, and outliers keep to no band.
    if (!statistics.hasSigma() && !statistics.isRobust()) {
      drawBand(panel, "95 % prediction", grid, uncertainty.predictionBand(curve, LEVEL), limit);
    }
    drawBand(panel, "95 % confidence", grid, uncertainty.confidenceBand(curve, LEVEL), limit);
  }

  private static void drawBand(
      Panel panel, String name, double[] grid, Band band, DoubleUnaryOperator limit) {
    double[] lower = Arrays.stream(band.lower()).map(limit).toArray();
    if (!Arrays.stream(lower).allMatch(Double::isNaN)) {
      panel.band(name, grid, lower, Arrays.stream(band.upper()).map(limit).toArray());
    }
  }

  /**
   * Returns a clamp to the range of the measured and fitted values and as much again on each side,
   * so that a pole between the data, or a wide band, does not flatten them.
   */
  private static DoubleUnaryOperator withinReachOf(double[] measured, double[] fitted) {
    DoubleSummaryStatistics range = range(measured);
    range.combine(range(fitted));
    double width = range.getMax() - range.getMin();
    double reach = width > 0 ? width : Double.POSITIVE_INFINITY;
    return v -> Math.max(range.getMin() - reach, Math.min(range.getMax() + reach, v));
  }

  /**
   * Returns whether values are positive and crowd at the low end, as in a sweep or a dilution
   * series.
   */
  private static boolean isCrowded(double[] x) {
    DoubleSummaryStatistics range = range(x);
    return range.getMin() > 0
        && 2 * Arrays.stream(x).filter(v -> v < CROWDED * range.getMax()).count() >= x.length;
  }

  private static double[] grid(double[] x, boolean log) {
    DoubleSummaryStatistics range = range(x);
    double min = range.getMin(), max = range.getMax();
    return IntStream.range(0, CURVE_POINTS)
        .mapToDouble(k -> k / (CURVE_POINTS - 1.0))
        .map(share -> log ? min * Math.pow(max / min, share) : min + share * (max - min))
        .toArray();
  }

  private static DoubleSummaryStatistics range(double[] values) {
    return Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
  }
}
