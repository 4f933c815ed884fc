package dev.riesz.reference;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A two-point boundary value problem of Cash and Mazzia, for y(x) with a parameter e. Those named
 * 1A to 35A have the usual hardest e, and 19B to 33B are harder still.
 *
 * @param equations the differential equations and then the conditions, as text
 * @param values y at the points
 * @param referenceError the error of the values, or 0 if they come from a formula
 * @param scipySolves whether SciPy's solve_bvp solves it from a straight line
 */
public record CashMazzia(
    String name,
    List<String> equations,
    double e,
    double from,
    double to,
    List<Double> points,
    List<Double> values,
    double referenceError,
    boolean scipySolves) {

  /** Returns all 50 problems. */
  public static List<CashMazzia> all() {
    try (InputStream file =
        Objects.requireNonNull(CashMazzia.class.getResourceAsStream("cash-mazzia.json"))) {
      return new String(file.readAllBytes(), StandardCharsets.UTF_8)
          .lines()
          .filter(line -> line.startsWith("{"))
          .map(CashMazzia::parse)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static CashMazzia named(String name) {
    return all().stream()
        .filter(problem -> problem.name.equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no problem is named " + name));
  }

  /** Returns the equations and conditions as an array. */
  public String[] texts() {
    return equations.toArray(String[]::new);
  }

  /** Returns the largest error of y at the points. */
  public double error(DoubleUnaryOperator y) {
    double error = 0;
    for (int i = 0; i < points.size(); i++) {
      error = Math.max(error, Math.abs(y.applyAsDouble(points.get(i)) - values.get(i)));
    }
    return error;
  }

  /** Returns a tolerance times the largest |y| if that is over 1, plus ten reference errors. */
  public double allowance(double tolerance) {
    return tolerance * values.stream().mapToDouble(Math::abs).reduce(1, Math::max)
        + 10 * referenceError;
  }

  @Override
  public String toString() {
    return name;
  }

  /** The file has one flat object on each line, and no comma or bracket inside a string. */
  private static CashMazzia parse(String line) {
    List<Double> interval = numbers(line, "interval");
    return new CashMazzia(
        items(line, "name").get(0),
        items(line, "equations"),
        numbers(line, "e").get(0),
        interval.get(0),
        interval.get(1),
        numbers(line, "x"),
        numbers(line, "y"),
        numbers(line, "referenceError").get(0),
        Boolean.parseBoolean(items(line, "scipySolves").get(0)));
  }

  private static List<Double> numbers(String line, String key) {
    return items(line, key).stream().map(Double::valueOf).toList();
  }

  private static List<String> items(String line, String key) {
    Matcher field = Pattern.compile('"' + key + "\": (\\[[^]]*|[^,}]*)").matcher(line);
    if (!field.find()) {
      throw new IllegalStateException("there is no " + key + " in " + line);
    }
    return Arrays.asList(field.group(1).replaceAll("[\\[\"]", "").split(", ", -1));
  }
}
