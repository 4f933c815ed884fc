package dev.riesz.laws;

import java.util.Arrays;
import java.util.stream.Collectors;

/** Numbers as Java source. */
final class Code {
  /** Beyond this dimension a case prints its structure, not its numbers. */
  static final int MOST_SHOWN = 6;

  private Code() {}

  static String numbers(double[] values) {
    return Arrays.stream(values)
        .mapToObj(
            v ->
                v == Math.rint(v) && Math.abs(v) < 1e6
                    ? Integer.toString((int) v)
                    : Double.toString(v))
        .collect(Collectors.joining(", "));
  }

  static String rows(double[][] rows) {
    return Arrays.stream(rows)
        .map(row -> "{" + numbers(row) + "}")
        .collect(Collectors.joining(", ", "new double[][] {", "}"));
  }
}
