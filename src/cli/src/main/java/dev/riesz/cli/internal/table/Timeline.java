package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Stamp;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Turns a column of timestamps into seconds from its first. While the file is read, each row yields
 * only the difference in clock time. Whole days are added afterwards: from the dates by {@link
 * #addDays}, or without dates by {@link #unwrap}.
 */
final class Timeline {
  private static final double DAY = 86_400;

  /**
   * A clock that falls by more than this fraction of its period has passed zero. A smaller fall is
   * left in place, to be reported as time running backwards.
   */
  private static final double WRAP_FRACTION = 0.75;

  private final Stamp first;

  /**
   * The rows where the date changes. Which of day and month comes first is known only at the end.
   */
  private final TreeMap<Integer, Stamp> dates = new TreeMap<>();

  private Stamp last;
  private boolean fractions;

  Timeline(Stamp first) {
    this.first = first;
    last = first;
    dates.put(0, first);
  }

  Stamp.Kind kind() {
    return first.kind();
  }

  /** Returns whether a timestamp is of the same kind as the column's first. */
  boolean accepts(Stamp stamp) {
    // Spreadsheets leave out a time of 00:00:00.
    return stamp.kind() == kind() || (stamp.kind() == Stamp.Kind.DATE && isDated());
  }

  /**
   * Notes an accepted timestamp's date, and returns its clock time less the first's, in seconds.
   */
  double add(int row, Stamp stamp, String text) {
    if (!stamp.dayFirst().equals(last.dayFirst())
        || !stamp.monthFirst().equals(last.monthFirst())) {
      dates.put(row, stamp);
    }
    last = stamp;
    fractions |= text.contains(".") || text.contains(",");
    return (stamp.nanos() - first.nanos()) / 1e9;
  }

  boolean hasNoFractions() {
    return !fractions;
  }

  boolean isDated() {
    return kind() == Stamp.Kind.DATE || kind() == Stamp.Kind.DATE_TIME;
  }

  /**
   * Adds a period, a day or for minutes and seconds an hour, each time that the clock passes zero.
   */
  void unwrap(double[] seconds, List<String> warnings) {
    boolean minutes = kind() == Stamp.Kind.MINUTES;
    if (minutes && !fractions) {
      warnings.add(
          "times such as 12:30 were read as minutes and seconds; if they are hours and minutes, the"
              + " model's times are in minutes");
    }
    double period = period();
    double shift = 0;
    double previous = 0; // The first timestamp is the origin.
    for (int i = 0; i < seconds.length; i++) {
      double fall = previous - seconds[i];
      shift += fall > WRAP_FRACTION * period && fall < period ? period : 0;
      previous = Double.isNaN(seconds[i]) ? previous : seconds[i];
      seconds[i] += shift;
    }
  }

  /**
   * Unwraps the clock if the rows then are in the order of time. Otherwise nothing tells where it
   * passed zero, and all times are taken to lie in one period.
   */
  void unwrapIfOrdered(double[] seconds, List<String> warnings) {
    double[] unwrapped = seconds.clone();
    unwrap(unwrapped, warnings);
    double[] known = Arrays.stream(unwrapped).filter(Double::isFinite).toArray();
    if (IntStream.range(1, known.length).allMatch(i -> known[i] >= known[i - 1])) {
      System.arraycopy(unwrapped, 0, seconds, 0, seconds.length);
      return;
    }
    DoubleSummaryStatistics range =
        Arrays.stream(seconds).filter(Double::isFinite).summaryStatistics();
    if (range.getMax() - range.getMin() > WRAP_FRACTION * period()) {
      warnings.add(
          "the clock times are not in order, so they were taken not to pass 00:00; if they do, add"
              + " the dates");
    }
  }

  private double period() {
    return kind() == Stamp.Kind.MINUTES ? 3600 : DAY;
  }

  /**
   * Adds the days since the first date. If the dates are valid both with the day first and with the
   * month first, it takes the order that gives the shorter span of time.
   */
  void addDays(double[] seconds, List<String> warnings) {
    OptionalLong byDay = span(Stamp::dayFirst);
    OptionalLong byMonth = span(Stamp::monthFirst);
    // An order in which some date is invalid has no span, and so loses.
    boolean dayFirst = byDay.orElse(Long.MAX_VALUE) <= byMonth.orElse(Long.MAX_VALUE);
    if (byDay.isEmpty() && byMonth.isEmpty()) {
      throw new IllegalArgumentException(
          "the dates put the day first in some rows and the month in others; write them as"
              + " 2024-12-31");
    }
    if (byDay.isPresent() && byMonth.isPresent() && !byDay.equals(byMonth)) {
      warnings.add(
          "the dates were read with the %s first, which gives the shorter record"
              .formatted(dayFirst ? "day" : "month"));
    }
    Function<Stamp, OptionalLong> day = dayFirst ? Stamp::dayFirst : Stamp::monthFirst;
    Stamp date = first;
    for (int i = 0; i < seconds.length; i++) {
      date = dates.getOrDefault(i, date);
      seconds[i] += DAY * (day.apply(date).orElseThrow() - day.apply(first).orElseThrow());
    }
  }

  /**
   * Returns the sum of the distances between successive dates, in days, or nothing if a date is
   * invalid in this reading.
   */
  private OptionalLong span(Function<Stamp, OptionalLong> day) {
    if (dates.values().stream().anyMatch(date -> day.apply(date).isEmpty())) {
      return OptionalLong.empty();
    }
    long[] days =
        dates.values().stream().mapToLong(date -> day.apply(date).orElseThrow()).toArray();
    long span = 0;
    for (int i = 1; i < days.length; i++) {
      span += Math.abs(days[i] - days[i - 1]);
    }
    return OptionalLong.of(span);
  }
}
