package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Place;
import dev.riesz.formula.internal.syntax.Relation;
import dev.riesz.internal.Vectors;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One equation on the rows that it uses, which gives a residual for each.
 *
 * @param residual left − right, on the columns of the table
 * @param sigma the standard deviation of each row, by which its residual is divided, or null
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record Series(Relation equation, Node residual, Table table, double @Nullable [] sigma) {
  /** Returns the series of an equation on those rows of a table that have all it needs. */
  static Series on(Table all, Relation equation, Node residual, BitSet needed) {
    Table complete = all.completeIn(needed);
    if (complete.rows() == 0) {
      throw equation.place().error("no row has a number in every column that this equation uses");
    }
    return new Series(equation, residual, complete, null);
  }

  /** Returns the series whose residuals are an expression's values: that of expression = 0. */
  static Series evaluating(Expression expression, Node node, Table table) {
    Place place = expression.place();
    return new Series(
        new Relation(expression, "=", new Expression.Literal(0, place), place), node, table, null);
  }

  Series withSigma(double[] ofAllRows, int allRows) {
    return new Series(equation, residual, table, table.sigmas(ofAllRows, allRows));
  }

  /** Returns the series on some of its rows. */
  public Series select(int[] rows) {
    double[] all = sigma;
    return new Series(
        equation,
        residual,
        table.select(rows),
        all == null ? null : Vectors.tabulate(rows.length, i -> all[rows[i]]));
  }

  /** Divides each array of values for the rows by their standard deviations, in place. */
  public double[][] weigh(double[]... lines) {
    double[] by = sigma;
    if (by != null) {
      for (double[] line : lines) {
        for (int i = 0; i < line.length; i++) {
          line[i] /= by[i];
        }
      }
    }
    return lines;
  }

  /** Joins the same arrays of several series, one series after another. */
  public static double[][] stack(List<double[][]> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    int rows = parts.stream().mapToInt(part -> part[0].length).sum(), at = 0;
    double[][] whole = Vectors.zeros(parts.get(0).length, rows);
    for (double[][] part : parts) {
      for (int k = 0; k < whole.length; k++) {
        System.arraycopy(part[k], 0, whole[k], at, part[k].length);
      }
      at += part[0].length;
    }
    return whole;
  }
}
