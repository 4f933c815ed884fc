package dev.riesz.cli.internal.table;

import org.jspecify.annotations.Nullable;

/** The values that a formula takes from a table under one name: one for each row, or NaN. */
public final class Variable {
  private final @Nullable Column column;
  private final String source;
  private final String unit;
  private final double[] values;

  Variable(@Nullable Column column, String source, String unit, double[] values) {
    this.column = column;
    this.source = source;
    this.unit = unit;
    this.values = values;
  }

  /** Returns the column, or null for times that come from a sample time. */
  public @Nullable Column column() {
    return column;
  }

  /** Returns where the values come from, for the report. */
  public String source() {
    return source;
  }

  /** Returns a name with this variable's unit, for an axis. */
  public String label(String name) {
    return unit.isEmpty() ? name : name + " (" + unit + ")";
  }

  /** Returns the values, with NaN for an empty cell. The array is not a copy. */
  public double[] values() {
    return values;
  }
}
