package dev.riesz.cli.internal.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A timestamp: a date, a clock time or both. One cell cannot tell whether 01/02/2024 is in January
 * or February, so both readings are kept until the whole column is known.
 *
 * @param dayFirst the days since 1970 if the day is written before the month; empty if that gives
 *     no valid date, and 0 if the cell has no date
 * @param monthFirst the same if the month is written before the day
 * @param nanos the nanoseconds since that day's midnight, less any offset from UTC
 */
public record Stamp(Kind kind, OptionalLong dayFirst, OptionalLong monthFirst, long nanos)
    implements Cell {
  public enum Kind {
    DATE,
    CLOCK,
    /** Two fields without a date, such as 12:30, which are read as minutes and seconds. */
    MINUTES,
    DATE_TIME
  }

  private static final String MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";

  /** Three fields with one kind of separator. The fields are groups 1, 3 and 4. */
  private static final Pattern DATE =
      Pattern.compile("(\\d{1,4})([-/.])(\\d{1,2}|[A-Za-z]{3})\\2(\\d{1,4})(?:$|[T_]|,? +)");

  /**
   * A clock time. Groups 1 to 3 are its two or three fields, 4 is the fraction of a second, 5 the
   * "a" or "p" of AM or PM, and 6 the offset from UTC.
   */
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(\\d{1,4}):([0-5]\\d)(?::([0-5]\\d))?(?:[.,:](\\d{1,9})\\d*)?"
              + " ?(?:([ap])m)? ?(?:Z|UTC|GMT)?([+-]\\d\\d(?::?\\d\\d)?)?");

  private static final Pattern NAMED_MONTH_FIRST =
      Pattern.compile("^([A-Za-z]{3})[a-z]*\\.? (\\d\\d?),? (\\d{4})");
  private static final Pattern NAMED_MONTH_SECOND =
      Pattern.compile("^(\\d\\d?)\\.? ([A-Za-z]{3})[a-z]*\\.?,? (\\d{4})");

  /** Returns the timestamp in a cell, or {@code TEXT} if it holds none. */
  static Cell parse(String cell) {
    // Rewrite "Dec 31, 2024" and "31 Dec 2024" as "31-Dec-2024".
    String text =
        NAMED_MONTH_SECOND
            .matcher(NAMED_MONTH_FIRST.matcher(cell).replaceFirst("$2-$1-$3"))
            .replaceFirst("$1-$2-$3");
    Matcher date = DATE.matcher(text);
    boolean dated = date.lookingAt();
    OptionalLong dayFirst = dated ? day(date, /* dayFirst= */ true) : OptionalLong.of(0);
    OptionalLong monthFirst = dated ? day(date, /* dayFirst= */ false) : OptionalLong.of(0);
    if (dayFirst.isEmpty() && monthFirst.isEmpty()) {
      return Other.TEXT;
    }
    if (dated && date.end() == text.length()) {
      return new Stamp(Kind.DATE, dayFirst, monthFirst, 0);
    }
    Matcher clock = CLOCK.matcher(text).region(dated ? date.end() : 0, text.length());
    if (!clock.matches()) {
      return Other.TEXT;
    }
    long first = Long.parseLong(clock.group(1));
    String fraction = clock.group(4);
    boolean twoParts = clock.group(3) == null;
    if (clock.group(5) != null) {
      first = first % 12 + (clock.group(5).equalsIgnoreCase("p") ? 12 : 0);
    }
    long seconds = first * 60 + Long.parseLong(clock.group(2));
    // Two fields are hours and minutes only with AM or PM, or after a date and with no fraction.
    boolean minutes = twoParts && clock.group(5) == null && (!dated || fraction != null);
    if (!minutes) {
      seconds = seconds * 60 + (twoParts ? 0 : Long.parseLong(clock.group(3)));
    }
    try {
      seconds -= clock.group(6) == null ? 0 : ZoneOffset.of(clock.group(6)).getTotalSeconds();
    } catch (DateTimeException e) {
      return Other.TEXT;
    }
    long nanos = fraction == null ? 0 : Long.parseLong((fraction + "00000000").substring(0, 9));
    Kind kind = dated ? Kind.DATE_TIME : minutes ? Kind.MINUTES : Kind.CLOCK;
    return new Stamp(kind, dayFirst, monthFirst, seconds * 1_000_000_000 + nanos);
  }

  /**
   * Returns a date as days since 1970, or nothing if there is no such date. A leading year, a
   * month's name or points as separators settle the order of the fields, whatever {@code dayFirst}
   * says.
   */
  private static OptionalLong day(Matcher date, boolean dayFirst) {
    int a = Integer.parseInt(date.group(1));
    int c = Integer.parseInt(date.group(4));
    String middle = date.group(3).toLowerCase(Locale.ROOT);
    boolean named = Character.isLetter(middle.charAt(0));
    int b = named ? (MONTHS.indexOf(middle) + 4) / 4 : Integer.parseInt(middle);
    int year = c < 100 ? 2000 + c : c;
    try {
      if (date.group(1).length() == 4) {
        return OptionalLong.of(LocalDate.of(a, b, c).toEpochDay());
      }
      boolean european = dayFirst || named || date.group(2).equals(".");
      return OptionalLong.of(LocalDate.of(year, european ? b : a, european ? a : b).toEpochDay());
    } catch (DateTimeException e) {
      return OptionalLong.empty();
    }
  }
}
