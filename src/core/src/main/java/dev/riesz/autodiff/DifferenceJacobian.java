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

/**
 * Computes the Jacobian at one point by three-point differences. They are central where F has
 * values on both sides, and one-sided otherwise. A {@link DifferenceColumn} chooses the step of
 * each column, and the columns of one group in {@link ColumnGroups} share every evaluation of F.
 */
final class DifferenceJacobian {
  private final UnaryOperator<double[]> f;
  private final Predicate<double[]> region;
  private final ColumnGroups pattern;
  private final double[] x;

  /** F(x). */
  private final double[] centre;

  /** The values of F in one column's rows, with that column's unknown moved to {@code at}. */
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
    // A small Fᵢ may be the difference of large terms, and then carries their rounding error. The
    // first estimates give the size of those terms, as the largest of |Fᵢ| and |xⱼ·∂Fᵢ/∂xⱼ|.
    double[] termSizes = Vectors.abs(centre);
    for (List<DifferenceColumn> group : groups) {
      estimateAtSteps(group);
      for (DifferenceColumn column : group) {
        int[] rows = pattern.rows()[column.index];
        Estimate first = column.atStep;
        for (int k = 0; first != null && first.isNearlyLinear() && k < rows.length; k++) {
          termSizes[rows[k]] = Math.max(termSizes[rows[k]], Math.abs(column.x * first.slope()[k]));
        }
      }
    }
    double[][] columns = new double[x.length][];
    for (List<DifferenceColumn> group : groups) {
      for (DifferenceColumn column : group) {
        int[] rows = pattern.rows()[column.index];
        column.begin(EPS * Vectors.norm(Vectors.tabulate(rows.length, k -> termSizes[rows[k]])));
      }
      search(group);
      group.forEach(
          column -> columns[column.index] = column.result(pattern.rows()[column.index].length));
    }
    return columns;
  }

  /** Runs the searches of one group's columns side by side, until all have ended. */
  private void search(List<DifferenceColumn> group) {
    List<DifferenceColumn> open = searching(group);
    while (!open.isEmpty()) {
      // Where F did not change over the whole step, half of it is not worth evaluating.
      List<DifferenceColumn> varying =
          open.stream().filter(c -> c.atStep != null && !c.atStep.isConstant()).toList();
      Map<DifferenceColumn, Estimate> halves = estimates(varying, 0.5);
      for (DifferenceColumn column : open) {
        Estimate whole = column.atStep;
        column.compare(whole != null && whole.isConstant() ? whole : halves.get(column));
      }
      open = searching(open);
      estimateAtSteps(open);
    }
  }

  private static List<DifferenceColumn> searching(List<DifferenceColumn> columns) {
    return columns.stream().filter(DifferenceColumn::isSearching).toList();
  }

  private void estimateAtSteps(List<DifferenceColumn> columns) {
    Map<DifferenceColumn, Estimate> found = estimates(columns, 1);
    columns.forEach(column -> column.atStep = found.get(column));
  }

  /**
   * Returns the estimates at a fraction of each column's step, for the columns that have one. Where
   * F has no value on one side, both points are taken on the other.
   */
  private Map<DifferenceColumn, Estimate> estimates(
      List<DifferenceColumn> columns, double fraction) {
    Map<DifferenceColumn, Sample> up = sample(columns, fraction), down = sample(columns, -fraction);
    List<DifferenceColumn>
        noUp = columns.stream().filter(c -> !up.containsKey(c) && down.containsKey(c)).toList(),
        noDown = columns.stream().filter(c -> up.containsKey(c) && !down.containsKey(c)).toList();
    up.putAll(sample(noUp, -fraction / 2));
    down.putAll(sample(noDown, fraction / 2));
    Map<DifferenceColumn, Estimate> found = new HashMap<>();
    for (DifferenceColumn column : columns) {
      Sample a = up.get(column), b = down.get(column);
      if (a != null && b != null) {
        parabola(column, a, b).ifPresent(estimate -> found.put(column, estimate));
      }
    }
    return found;
  }

  /** Fits the parabola through F(x) and two samples, unless its slope is not finite. */
  private Optional<Estimate> parabola(DifferenceColumn column, Sample a, Sample b) {
    int[] rows = pattern.rows()[column.index];
    double p = a.at() - column.x, q = b.at() - column.x; // the steps as rounding left them
    double[] slope = new double[rows.length], secondOrder = new double[rows.length];
    for (int k = 0; k < rows.length; k++) {
      double secant = (a.values()[k] - centre[rows[k]]) / p;
      secondOrder[k] = (secant - (b.values()[k] - centre[rows[k]]) / q) * (p / (p - q));
      slope[k] = secant - secondOrder[k];
    }
    double size = Vectors.norm(slope);
    return Double.isFinite(size)
        ? Optional.of(new Estimate(slope, size, Vectors.norm(secondOrder)))
        : Optional.empty();
  }

  /**
   * Moves as many of the unknowns as the region of definition allows by a fraction of their steps,
   * and evaluates F once. Returns a sample for each column that moved and has finite values.
   */
  private Map<DifferenceColumn, Sample> sample(List<DifferenceColumn> columns, double fraction) {
    Map<DifferenceColumn, Sample> found = new HashMap<>();
    double[] moved = x.clone();
    List<DifferenceColumn> inside = new ArrayList<>();
    move(
        columns.stream().filter(c -> Double.isFinite(c.x + fraction * c.step)).toList(),
        fraction,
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

  /**
   * Moves these columns' unknowns in {@code moved}, and adds the columns to {@code inside}. If that
   * would leave the region of definition, it tries each half of the list in turn.
   */
  private void move(
      List<DifferenceColumn> columns,
      double fraction,
      double[] moved,
      List<DifferenceColumn> inside) {
    Deadline.checkInSolve();
    columns.forEach(c -> moved[c.index] = c.x + fraction * c.step);
    if (columns.isEmpty() || region.test(moved)) {
      inside.addAll(columns);
      return;
    }
    columns.forEach(c -> moved[c.index] = c.x);
    if (columns.size() > 1) {
      move(columns.subList(0, columns.size() / 2), fraction, moved, inside);
      move(columns.subList(columns.size() / 2, columns.size()), fraction, moved, inside);
    }
  }
}
