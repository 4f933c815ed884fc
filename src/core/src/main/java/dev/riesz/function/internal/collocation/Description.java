package dev.riesz.function.internal.collocation;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Real;
import dev.riesz.function.Unknown;
import dev.riesz.function.Values;
import dev.riesz.internal.Checks;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * An equation for functions as the user gave it, with no mesh. It is filled in before its equation
 * is made, and never changed after.
 */
public final class Description {
  /** A condition u(point) = value, from which a start can be made. */
  public record GivenValue(Unknown function, double point, double value) {}

  /** A point may lie this many ulp outside the interval, as 3·0.1 does beyond 0.3. */
  private static final double SLACK_IN_ULPS = 8;

  public final double from;

  /** May be infinite. */
  public final double to;

  /** The functions, and after them the numbers. */
  public final List<Unknown> unknowns;

  public final int functionCount;
  public final List<Function<Values, Real>> equations = new ArrayList<>();
  public final List<Function<Values, Real>> conditions = new ArrayList<>();
  public final List<GivenValue> givenValues = new ArrayList<>();
  public final Map<Unknown, DoubleUnaryOperator> starts = new HashMap<>();

  /** The points inside the interval at which every mesh has a break. */
  public final NavigableSet<Double> breaks = new TreeSet<>();

  public Description(double from, double to, List<Unknown> unknowns) {
    this.from = from;
    this.to = to;
    this.unknowns = unknowns.stream().sorted(Comparator.comparing(u -> !u.isFunction())).toList();
    functionCount = (int) unknowns.stream().filter(Unknown::isFunction).count();
  }

  public Description copy() {
    Description copy = new Description(from, to, unknowns);
    copy.equations.addAll(equations);
    copy.conditions.addAll(conditions);
    copy.givenValues.addAll(givenValues);
    copy.starts.putAll(starts);
    copy.breaks.addAll(breaks);
    return copy;
  }

  public boolean isUnbounded() {
    return Double.isInfinite(to);
  }

  /** Whether a point lies in the interval, or only a rounding error beyond it. */
  public boolean holds(double point) {
    double size = Math.max(Math.abs(from), isUnbounded() ? 0 : Math.abs(to));
    return point >= from - SLACK_IN_ULPS * Math.ulp(size)
        && point <= to + SLACK_IN_ULPS * Math.ulp(size);
  }

  /** Returns the position of an unknown, or of a derivative's function. */
  public int indexOf(Unknown unknown) {
    for (int k = 0; k < unknowns.size(); k++) {
      Unknown own = unknowns.get(k);
      if (own.name().equals(unknown.name())
          && own.order() == unknown.order()
          && own.isFunction() == unknown.isFunction()) {
        return k;
      }
    }
    throw new IllegalArgumentException(
        Checks.format(
            "%s is not one of this equation's unknowns, which are %s", unknown, unknowns));
  }

  /** Refuses a wrong count of equations or conditions, when some numbers are parameters. */
  public void requireDetermined(int parameters) {
    require(
        equations.size() == functionCount,
        "each unknown function needs one equation, but there %s for %s",
        counted(equations.size(), "equation"),
        unknowns.subList(0, functionCount).stream()
            .map(Unknown::name)
            .collect(Collectors.joining(", ")));
    int needed = unknowns.stream().mapToInt(Unknown::order).sum();
    needed += unknowns.size() - functionCount - parameters;
    require(
        conditions.size() == needed,
        "there %s, but %d %s needed: %s%s",
        counted(conditions.size(), "condition"),
        needed,
        needed == 1 ? "is" : "are",
        unknowns.stream()
            .map(
                u ->
                    u.isFunction() ? u.order() + " for the function " + u : "1 for the number " + u)
            .collect(Collectors.joining(", ")),
        parameters > 0 ? ", and 1 less for each parameter" : "");
  }

  private static String counted(int count, String noun) {
    return count == 1 ? "is 1 " + noun : "are " + count + " " + noun + "s";
  }

  /**
   * Returns the start of an unknown. By default a number is 1, and a function is the line through
   * its given end values, or its one given value, or 0. Towards a value at infinity it decays.
   */
  public DoubleUnaryOperator startOf(Unknown unknown) {
    DoubleUnaryOperator own = starts.get(unknown);
    if (own != null || !unknown.isFunction()) {
      return own != null ? own : x -> 1;
    }
    List<GivenValue> given =
        givenValues.stream()
            .filter(g -> g.function.equals(unknown))
            .sorted(Comparator.comparingDouble(GivenValue::point))
            .toList();
    if (given.isEmpty()) {
      return x -> 0;
    }
    GivenValue a = given.get(0), b = given.get(given.size() - 1);
    if (a.point == b.point) {
      return x -> a.value;
    }
    return Double.isInfinite(b.point)
        ? x -> b.value + (a.value - b.value) * Math.exp(Math.min(0, a.point - x))
        : x -> a.value + (b.value - a.value) * ((x - a.point) / (b.point - a.point));
  }
}
