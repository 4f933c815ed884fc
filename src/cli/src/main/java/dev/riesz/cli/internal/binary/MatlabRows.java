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
 * A table from MATLAB variables: those of one length, side by side. A matrix gives a column for
 * each line along its longer side.
 */
public final class MatlabRows implements Rows {
  private final List<Heading> headings = new ArrayList<>();
  private final List<IntToDoubleFunction> columns = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final @Nullable Interval interval;
  private final int length;
  private int row;

  /**
   * The length is that of the variables that the user has named, or else the one that most columns
   * have.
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
                        e ->
                            e.getValue().stream()
                                .filter(
                                    name ->
                                        asked.stream()
                                            .anyMatch(
                                                word ->
                                                    word.matches(
                                                        "(?i)" + Pattern.quote(name) + "(_\\w+)?")))
                                .count())
                    .thenComparingLong(
                        e ->
                            arrays.entrySet().stream()
                                .filter(a -> e.getValue().contains(a.getKey()))
                                .mapToLong(a -> width(a.getValue()))
                                .sum())
                    .thenComparing(Map.Entry::getKey))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the MATLAB file has no numeric vector or matrix of at least %d rows; objects such as timeseries, table and iddata must be saved as plain vectors"
                            .formatted(Samples.MIN_ROWS)));
    length = chosen.getKey();
    List<Line> scalars = new ArrayList<>();
    arrays.forEach(
        (name, matrix) -> {
          if (chosen.getValue().contains(name)) {
            add(name, matrix, chosen.getValue().size() == 1);
          } else if (matrix.getNumElements() == 1) {
            scalars.add(
                new Line(0, name.replaceFirst(".*\\.", "") + "\t" + value(matrix, 0, false)));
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

  private static int length(Matrix matrix) {
    return Arrays.stream(matrix.getDimensions()).max().orElse(0);
  }

  private static long width(Matrix matrix) {
    return Arrays.stream(matrix.getDimensions()).asLongStream().reduce(1, (a, b) -> a * b)
        / Math.max(1, length(matrix));
  }

  private void add(String name, Matrix matrix, boolean alone) {
    int width = (int) width(matrix);
    boolean down = matrix.getNumRows() == length;
    for (int j = 0; j < width; j++) {
      int first = down ? j * length : j, stride = down ? 1 : width;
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
