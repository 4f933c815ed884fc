package dev.riesz.cli.internal.solve;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.equations.EquationOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The variable and the interval that --on gives. The right end may be infinite. */
record Span(String variable, double from, double to) {
  private static final Pattern FORM = Pattern.compile("\\s*(\\p{L}[\\p{L}\\d_]*)\\s*=(.*)");

  /** Reads x=A..B. Three dots are refused, since 0...5 may end at 5 or at 0.5. */
  static Span parse(String text, EquationOptions options) {
    Matcher form = FORM.matcher(text);
    String[] ends = form.matches() ? form.group(2).split("\\.\\.", -1) : new String[0];
    if (ends.length != 2 || ends[0].isBlank() || ends[1].isBlank() || text.contains("...")) {
      throw new IllegalArgumentException(
          "--on takes a variable and its interval, as in x=0..1 or t=0..inf, but got " + text);
    }
    var span =
        new Span(
            form.group(1), options.constant("--on", ends[0]), options.constant("--on", ends[1]));
    if (!(Double.isFinite(span.from) && span.from < span.to)) {
      throw new IllegalArgumentException(
          "--on must run from a finite point to a greater one, but gives " + span);
    }
    return span;
  }

  /** Reads the lists of --at, whose points must lie in the interval. */
  double[] points(List<String> lists, EquationOptions options) {
    return lists.stream()
        .flatMap(list -> items(list).stream())
        .mapToDouble(
            item -> {
              if (item.isBlank()) {
                throw new IllegalArgumentException(
                    "--at takes points such as 0,pi/2, but one is empty");
              }
              double x = options.constant("--at", item);
              if (x < from || x > to) {
                throw new IllegalArgumentException(
                    "--at %s lies outside the interval, %s".formatted(item.strip(), this));
              }
              return x;
            })
        .toArray();
  }

  /** Splits at the commas outside parentheses, which leaves max(a, b) whole. */
  private static List<String> items(String list) {
    List<String> items = new ArrayList<>();
    int start = 0;
    for (int i = 0, depth = 0; i < list.length(); i++) {
      char c = list.charAt(i);
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (c == ',' && depth == 0) {
        items.add(list.substring(start, i));
        start = i + 1;
      }
    }
    items.add(list.substring(start));
    return items;
  }

  /** Writes a point with the digits that tell it from others in the interval. */
  String place(double x) {
    double farness = Math.abs(from) / (to - from);
    int digits = 10 + (farness > 1 ? (int) Math.log10(farness) : 0);
    return Double.isInfinite(x) ? x > 0 ? "inf" : "-inf" : ModelText.number(x, digits);
  }

  @Override
  public String toString() {
    return "%s from %s to %s".formatted(variable, place(from), place(to));
  }
}
