package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Stamp;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Turns a column of stamps into seconds from its first. */
final class Timeline {
  private static final double DAY = 86_400;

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

  /** Returns the clock's seconds since the first stamp, or NaN for a stamp of another kind. */
  double add(int row, Stamp stamp, String text) {
    // Spreadsheets leave out a time of 00:00:00.
    if (stamp.kind() != kind() && !(stamp.kind() == Stamp.Kind.DATE && isDated())) {
      return Double.NaN;
    }
    if (Double.compare(stamp.dayFirst(), last.dayFirst()) != 0
        || Double.compare(stamp.monthFirst(), last.monthFirst()) != 0) {
      dates.put(row, stamp);
    }
    last = stamp;
    fractions |= text.contains(".") || text.contains(",");
    return (stamp.nanos() - first.nanos()) / 1e9;
  }

  boolean isWhole() {
    return !fractions;
  }

  boolean isDated() {
    return kind() == Stamp.Kind.DATE || kind() == Stamp.Kind.DATE_TIME;
  }

  /** Undoes a clock's return to zero, where that makes a step of under a quarter of its period. */
  void unwrap(double[] seconds, List<String> warnings) {
    boolean minutes = kind() == Stamp.Kind.MINUTES;
    if (minutes && !fractions) {
      warnings.add(
          "times such as 12:30 were read as minutes and seconds; if they are hours and minutes, the"
              + " model's times are in minutes");
    }
    double period = minutes ? 3600 : DAY;
    double shift = 0;
    double previous = Double.NaN;
    for (int i = 0; i < seconds.length; i++) {
      double fall = previous - seconds[i];
      shift += fall > 0.75 * period && fall < period ? period : 0;
      previous = Double.isNaN(seconds[i]) ? previous : seconds[i];
      seconds[i] += shift;
    }
  }

  /** Adds the days since the first date, in the order of day and month that the dates allow. */
  void addDays(double[] seconds, List<String> warnings) {
    double byDay = span(Stamp::dayFirst);
    double byMonth = span(Stamp::monthFirst);
    boolean dayFirst = byDay <= byMonth || Double.isNaN(byMonth);
    if (Double.isNaN(byDay) && Double.isNaN(byMonth)) {
      throw new IllegalArgumentException(
          "the dates put the day first in some rows and the month in others; write them as"
              + " 2024-12-31");
    }
    if (Double.isFinite(byDay + byMonth) && byDay != byMonth) {
      warnings.add(
          "the dates were read with the %s first, which gives the shorter record"
              .formatted(dayFirst ? "day" : "month"));
    }
    ToDoubleFunction<Stamp> day = dayFirst ? Stamp::dayFirst : Stamp::monthFirst;
    Stamp date = first;
    for (int i = 0; i < seconds.length; i++) {
      date = dates.getOrDefault(i, date);
      seconds[i] += DAY * (day.applyAsDouble(date) - day.applyAsDouble(first));
    }
  }

  /** Returns the days travelled, forwards or backwards, or NaN if a date is impossible. */
  private double span(ToDoubleFunction<Stamp> day) {
    var stamps = new ArrayList<>(dates.values());
    double span = 0;
    for (int i = 0; i < stamps.size(); i++) {
      span +=
          Math.abs(
              day.applyAsDouble(stamps.get(i)) - day.applyAsDouble(stamps.get(Math.max(0, i - 1))));
    }
    return span;
  }
}
