package dev.riesz.autodiff;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.autodiff.DifferenceColumn.Estimate;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The Jacobian at one point by three-point differences, with a step chosen for each column. */
final class DifferenceJacobian {
  private final UnaryOperator<double[]> f;
  private final Predicate<double[]> region;
  private final ColumnGroups pattern;
  private final double[] x;
  private final double[] centre;

  /** F on a column's rows, with its component moved to a value. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Sample(double at, double[] values) {}

  DifferenceJacobian(
      UnaryOperator<double[]> f,
      Predicate<double[]> region,
      ColumnGroups pattern,
      double[] x,
      double[] centre) {
    this.f = f;
    this.region = region;
    this.pattern = pattern;
    this.x = x;
    this.centre = centre;
  }

  /** Each column's entries in its rows. */
  double[][] columns() {
    List<List<DifferenceColumn>> groups =
        Arrays.stream(pattern.groups())
            .map(group -> IntStream.of(group).mapToObj(j -> new DifferenceColumn(j, x[j])).toList())
            .toList();
    // A small residual is the difference of large terms, and carries their rounding error.
    double[] terms = Vectors.abs(centre);
    for (List<DifferenceColumn> group : groups) {
      estimateWhole(group);
      for (DifferenceColumn column : group) {
        int[] rows = pattern.rows()[column.index];
        Estimate first = column.whole;
        for (int k = 0; first != null && first.bend() < 1e-4 && k < rows.length; k++) {
          terms[rows[k]] = Math.max(terms[rows[k]], Math.abs(column.x * first.slope()[k]));
        }
      }
    }
    double[][] columns = new double[x.length][];
    for (List<DifferenceColumn> group : groups) {
      group.forEach(
          column ->
              column.begin(
                  EPS
                      * Vectors.norm(
                          IntStream.of(pattern.rows()[column.index])
                              .mapToDouble(i -> terms[i])
                              .toArray())));
      search(group);
      group.forEach(
          column -> columns[column.index] = column.result(pattern.rows()[column.index].length));
    }
    return columns;
  }

  private void search(List<DifferenceColumn> group) {
    for (List<DifferenceColumn> open = searching(group);
        !open.isEmpty();
        open = searching(open), estimateWhole(open)) {
      Map<DifferenceColumn, Estimate> halves =
          estimates(
              open.stream()
                  .filter(c -> c.whole != null && c.whole.size() + c.whole.curve() != 0)
                  .toList(),
              0.5);
      open.forEach(
          c ->
              c.compare(
                  c.whole != null && c.whole.size() + c.whole.curve() == 0
                      ? c.whole
                      : halves.get(c)));
    }
  }

  private static List<DifferenceColumn> searching(List<DifferenceColumn> columns) {
    return columns.stream().filter(DifferenceColumn::isSearching).toList();
  }

  private void estimateWhole(List<DifferenceColumn> columns) {
    Map<DifferenceColumn, Estimate> found = estimates(columns, 1);
    columns.forEach(column -> column.whole = found.get(column));
  }

  /**
   * The estimates at a share of each column's step. Where one side has no value, both points lie on
   * the other.
   */
  private Map<DifferenceColumn, Estimate> estimates(List<DifferenceColumn> columns, double share) {
    Map<DifferenceColumn, Sample> up = sample(columns, share), down = sample(columns, -share);
    List<DifferenceColumn>
        noUp = columns.stream().filter(c -> !up.containsKey(c) && down.containsKey(c)).toList(),
        noDown = columns.stream().filter(c -> up.containsKey(c) && !down.containsKey(c)).toList();
    up.putAll(sample(noUp, -share / 2));
    down.putAll(sample(noDown, share / 2));
    Map<DifferenceColumn, Estimate> found = new HashMap<>();
    for (DifferenceColumn column : columns) {
      Sample a = up.get(column), b = down.get(column);
      if (a != null && b != null) {
        parabola(column, a, b).ifPresent(estimate -> found.put(column, estimate));
      }
    }
    return found;
  }

  private Optional<Estimate> parabola(DifferenceColumn column, Sample a, Sample b) {
    int[] rows = pattern.rows()[column.index];
    double p = a.at() - column.x, q = b.at() - column.x; // the steps as rounding left them
    double[] slope = new double[rows.length], bend = new double[rows.length];
    for (int k = 0; k < rows.length; k++) {
      double secant = (a.values()[k] - centre[rows[k]]) / p;
      bend[k] = (secant - (b.values()[k] - centre[rows[k]]) / q) * (p / (p - q));
      slope[k] = secant - bend[k];
    }
    double size = Vectors.norm(slope);
    return Double.isFinite(size)
        ? Optional.of(new Estimate(slope, size, Vectors.norm(bend)))
        : Optional.empty();
  }

  /** Moves as many columns as the region allows by a share of their steps, and evaluates F once. */
  private Map<DifferenceColumn, Sample> sample(List<DifferenceColumn> columns, double share) {
    Map<DifferenceColumn, Sample> found = new HashMap<>();
    double[] moved = x.clone();
    List<DifferenceColumn> inside = new ArrayList<>();
    move(
        columns.stream().filter(c -> Double.isFinite(c.x + share * c.step)).toList(),
        share,
        moved,
        inside);
    double[] y = inside.isEmpty() ? centre : f.apply(moved);
    for (DifferenceColumn column : inside) {
      int[] rows = pattern.rows()[column.index];
      double[] values =
          rows.length == y.length ? y : Vectors.tabulate(rows.length, k -> y[rows[k]]);
      if (Vectors.firstNonFinite(values) < 0) {
        found.put(column, new Sample(moved[column.index], values));
      } else {
        column.metNonFinite = true;
      }
    }
    return found;
  }

  private void move(
      List<DifferenceColumn> columns, double share, double[] moved, List<DifferenceColumn> inside) {
    Deadline.checkInSolve();
    columns.forEach(c -> moved[c.index] = c.x + share * c.step);
    if (columns.isEmpty() || region.test(moved)) {
      inside.addAll(columns);
      return;
    }
    columns.forEach(c -> moved[c.index] = c.x);
    if (columns.size() > 1) {
      move(columns.subList(0, columns.size() / 2), share, moved, inside);
      move(columns.subList(columns.size() / 2, columns.size()), share, moved, inside);
    }
  }
}
