package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Finds the likely cause of a failure for its report, by looking for a pattern in the error: a
 * constant factor, or a few components that account for all of it. No verdict depends on a hint.
 */
final class Hints {
  /** An error in more components than this is not attributed to single ones. */
  private static final int MOST_FAULTY = 4;

  /** A pattern explains an error if it leaves no more than this share of it. */
  static final double UNEXPLAINED = 1e-3;

  private Hints() {}

  /** Names the factor by which a result is off. */
  static String factor(double c, String guess) {
    if (Math.abs(c + 1) < UNEXPLAINED) {
      return "the sign is wrong";
    }
    if (c == 0) {
      return "the result is zero";
    }
    // A factor near 1 needs enough digits to show that it is not 1.
    int digits = (int) Math.max(4, Math.min(16, 3 - Math.log10(Math.abs(c - 1))));
    BigDecimal rounded = new BigDecimal(c, new MathContext(digits)).stripTrailingZeros();
    return format("off by the constant factor %s: %s", rounded.toPlainString(), guess);
  }

  /** Fits actual ≈ c·expected, and returns c if that explains nearly all of their difference. */
  static OptionalDouble fit(double[] actual, double[] expected) {
    return fit(EuclideanSpace.of(actual.length), actual, expected);
  }

  static <V> OptionalDouble fit(HilbertSpace<V> space, V actual, V expected) {
    return fit(space, actual, expected, UNEXPLAINED);
  }

  /**
   * Fits actual ≈ c·expected by least squares, and returns c if the fit is close enough.
   *
   * @param unexplained the largest residual, as a share of the smaller of ‖actual‖ and ‖actual −
   *     expected‖
   */
  static <V> OptionalDouble fit(HilbertSpace<V> space, V actual, V expected, double unexplained) {
    double norm = space.norm(expected);
    double c = space.inner(actual, space.scale(1 / norm, expected)) / norm;
    double left = space.norm(space.combine(1, actual, -c, expected));
    double smaller = Math.min(space.norm(actual), space.norm(space.subtract(actual, expected)));
    return left <= unexplained * smaller ? OptionalDouble.of(c) : OptionalDouble.empty();
  }

  /**
   * Finds by bisection the few components of x that cause a defect which is linear in x. Returns
   * none if the defect is spread over more.
   */
  static <V> List<Integer> faultyComponents(
      HilbertSpace<V> space, V x, ToDoubleFunction<V> defect) {
    if (space.components().isEmpty()) {
      return List.of();
    }
    Components<V> entries = space.components().get();
    double[] rest = entries.toComponents(x).clone();
    double whole = defect.applyAsDouble(x);
    double remaining = whole;
    Set<Integer> found = new TreeSet<>();
    for (int k = Math.min(MOST_FAULTY, rest.length - 1); k > 0; k--) {
      int from = 0;
      int to = rest.length;
      while (to - from > 1) {
        int middle = (from + to) >>> 1;
        double[] half = new double[rest.length];
        System.arraycopy(rest, from, half, from, middle - from);
        double share = defect.applyAsDouble(entries.fromComponents(half));
        if (Math.abs(share) >= Math.abs(remaining - share)) {
          to = middle;
          remaining = share;
        } else {
          from = middle;
          remaining -= share;
        }
      }
      found.add(from);
      rest[from] = 0;
      remaining = defect.applyAsDouble(entries.fromComponents(rest.clone()));
      if (Math.abs(remaining) < UNEXPLAINED * Math.abs(whole)) {
        return List.copyOf(found);
      }
    }
    return List.of();
  }

  /** Joins the findings that are not empty. One that ends as a question ends its sentence. */
  static String join(List<String> findings) {
    return findings.stream()
        .filter(finding -> !finding.isEmpty())
        .reduce((first, second) -> first + (first.endsWith("?") ? " Also, " : "; ") + second)
        .orElse("");
  }

  /** "component 3", or "components 0, 99". */
  static String name(List<Integer> components) {
    return (components.size() == 1 ? "component " : "components ")
        + components.stream().map(String::valueOf).collect(Collectors.joining(", "));
  }

  /** The index of the entry of the largest size. */
  static int largest(double[] x) {
    int best = 0;
    for (int i = 1; i < x.length; i++) {
      best = Math.abs(x[i]) > Math.abs(x[best]) ? i : best;
    }
    return best;
  }

  /** Explains why a second formula for the inner product differs from {@code inner}. */
  static <V> String innerProduct(
      CheckedSpace<V> checked, String formula, ToDoubleBiFunction<V, V> other) {
    List<V> v = checked.draw(4);
    OptionalDouble c =
        fit(
            Vectors.tabulate(3, k -> other.applyAsDouble(v.get(k), v.get(3))),
            Vectors.tabulate(3, k -> checked.space.inner(v.get(k), v.get(3))));
    if (c.isPresent()) {
      return formula + " is " + factor(c.getAsDouble(), "a missing quadrature weight?");
    }
    List<Integer> faulty =
        faultyComponents(
            checked.space,
            v.get(0),
            x -> other.applyAsDouble(x, v.get(1)) - checked.space.inner(x, v.get(1)));
    return faulty.isEmpty()
        ? formula + " and inner use different weights"
        : formula + " and inner disagree only in " + name(faulty) + ": a wrong weight there?";
  }
}
