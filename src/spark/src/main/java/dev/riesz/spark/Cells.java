package dev.riesz.spark;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** Reads the cells of a table as numbers. */
final class Cells {
  private Cells() {}

  /** Returns these columns alone, in this order. */
  static Dataset<Row> select(Dataset<Row> table, List<String> names) {
    List<String> present = List.of(table.columns());
    for (String name : names) {
      require(
          present.stream().anyMatch(name::equalsIgnoreCase),
          "the table has no column \"%s\"; it has %s",
          name,
          present);
    }
    return table.select(
        names.stream()
            .map(name -> functions.col("`" + name.replace("`", "``") + "`"))
            .toArray(Column[]::new));
  }

  /**
   * Returns a cell as a finite number, or throws. Text counts if it spells a number, as in a CSV
   * file that was read without a schema.
   */
  static double number(Row row, int column, String name) {
    Object cell = row.get(column);
    double value =
        cell instanceof Number number
            ? number.doubleValue()
            : cell instanceof String text ? parse(text) : Double.NaN;
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(
          format(
              "the column \"%s\" holds %s, which is not a finite number, in the row %s. Convert it"
                  + " or drop such rows, as by na().drop()",
              name, cell instanceof String ? "\"" + cell + "\"" : cell, row));
    }
    return value;
  }

  /** Returns the number that a text spells, or NaN if it spells none. */
  private static double parse(String text) {
    try {
      // Java's parser would accept a type suffix, as in "2d" or "2f", which is no number in a
      // table.
      return text.isBlank() || Character.isLetter(text.strip().charAt(text.strip().length() - 1))
          ? Double.NaN
          : Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  static long index(Row row, int column, String name, long size) {
    double value = number(row, column, name);
    if (value < 0 || value >= (double) size || value != Math.rint(value)) {
      throw new IllegalArgumentException(
          format(
              "the column \"%s\" must hold whole numbers from 0 to %d, but does not in the row %s",
              name, size - 1, row));
    }
    return (long) value;
  }
}
