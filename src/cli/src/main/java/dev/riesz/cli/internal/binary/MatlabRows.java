package dev.riesz.cli.internal.binary;

import dev.riesz.cli.internal.table.Samples;
import dev.riesz.cli.internal.text.Dialect;
import dev.riesz.cli.internal.text.Heading;
import dev.riesz.cli.internal.text.Interval;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import us.hebi.matlab.mat.types.Matrix;

/**
 * Presents MATLAB variables of one length, side by side, as the rows of a table. A matrix is read
 * with the samples along its longer side, and a complex variable gives two columns. A scalar such
 * as Ts or Fs gives the time between rows.
 */
public final class MatlabRows implements Rows {
  private final List<Heading> headings = new ArrayList<>();
  private final List<IntToDoubleFunction> columns = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final @Nullable Interval interval;
  private final int length;
  private int row;

  /**
   * Chooses the variables of one length. It prefers the length with the most variables that the
   * user has named, then the one with the most columns, and then the greatest.
   *
   * @param asked the names of the columns that the user has asked for
   */
  public MatlabRows(Map<String, Matrix> arrays, List<String> asked) {
    Map<Integer, List<String>> byLength =
        arrays.entrySet().stream()
            .filter(
                e ->
                    length(e.getValue()) >= Samples.MIN_ROWS
                        && width(e.getValue()) > 0
                        && width(e.getValue()) <= Dialect.MAX_COLUMNS)
            .collect(
                Collectors.groupingBy(
                    e -> length(e.getValue()),
                    TreeMap::new,
                    Collectors.mapping(Map.Entry::getKey, Collectors.toList())));
    Map.Entry<Integer, List<String>> chosen =
        byLength.entrySet().stream()
            .max(
                Comparator.<Map.Entry<Integer, List<String>>>comparingLong(
                        e -> e.getValue().stream().filter(name -> isAskedFor(name, asked)).count())
                    .thenComparingLong(e -> columnCount(arrays, e.getValue()))
                    .thenComparing(Map.Entry::getKey))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the MATLAB file has no numeric vector or matrix of at least %d rows; objects such as timeseries, table and iddata must be saved as plain vectors"
                            .formatted(Samples.MIN_ROWS)));
    length = chosen.getKey();
    // The scalars are written as the lines of a header, in which Interval looks for a sample time.
    List<Line> scalars = new ArrayList<>();
    arrays.forEach(
        (name, matrix) -> {
          if (chosen.getValue().contains(name)) {
            add(name, matrix, chosen.getValue().size() == 1);
          } else if (matrix.getNumElements() == 1) {
            scalars.add(
                new Line(
                    0,
                    name.replaceFirst(".*\\.", "")
                        + "\t"
                        + value(matrix, 0, /* imaginary= */ false)));
          }
        });
    interval = Interval.find(scalars, Dialect.separatedBy('\t'));
    byLength.remove(length);
    if (!byLength.isEmpty()) {
      warnings.add(
          "took the variables of length %d, and left out %s"
              .formatted(
                  length,
                  Line.quote(
                      byLength.values().stream()
                          .flatMap(List::stream)
                          .collect(Collectors.joining(", ")))));
    }
  }

  /** Returns whether the user named a variable or one of its columns, such as x_2 or x_real. */
  private static boolean isAskedFor(String variable, List<String> asked) {
    return asked.stream()
        .anyMatch(word -> word.matches("(?i)" + Pattern.quote(variable) + "(_\\w+)?"));
  }

  private static long columnCount(Map<String, Matrix> arrays, List<String> variables) {
    return arrays.entrySet().stream()
        .filter(a -> variables.contains(a.getKey()))
        .mapToLong(a -> width(a.getValue()))
        .sum();
  }

  /** Returns the number of samples in an array, which is its largest dimension. */
  private static int length(Matrix matrix) {
    return Arrays.stream(matrix.getDimensions()).max().orElse(0);
  }

  /** Returns the number of signals in an array, which is the product of its other dimensions. */
  private static long width(Matrix matrix) {
    return Arrays.stream(matrix.getDimensions()).asLongStream().reduce(1, (a, b) -> a * b)
        / Math.max(1, length(matrix));
  }

  /**
   * Adds a variable's columns.
   *
   * @param alone whether it is the only variable, in which case a matrix's columns get no names
   */
  private void add(String name, Matrix matrix, boolean alone) {
    int width = (int) width(matrix);
    boolean columnWise = matrix.getNumRows() == length;
    for (int j = 0; j < width; j++) {
      int first = columnWise ? j * length : j, stride = columnWise ? 1 : width;
      String label = width == 1 ? name : alone ? "" : name + "_" + (j + 1);
      for (String part : matrix.isComplex() ? List.of("_real", "_imaginary") : List.of("")) {
        headings.add(Heading.of(label + part, ""));
        columns.add(k -> value(matrix, first + k * stride, part.equals("_imaginary")));
      }
    }
  }

  private static double value(Matrix matrix, int index, boolean imaginary) {
    try {
      return imaginary ? matrix.getImaginaryDouble(index) : matrix.getDouble(index);
    } catch (RuntimeException e) {
      throw MatlabFile.damaged(e);
    }
  }

  @Override
  public @Nullable Line next() {
    if (row == length) {
      return null;
    }
    int k = row++;
    return new Line(
        row,
        columns.stream()
            .map(column -> Double.toString(column.applyAsDouble(k)))
            .collect(Collectors.joining("\t")));
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }

  @Override
  public @Nullable Interval interval() {
    return interval;
  }

  @Override
  public List<String> warnings() {
    return warnings;
  }
}
