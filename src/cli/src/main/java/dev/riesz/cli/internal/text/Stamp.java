package dev.riesz.cli.internal.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A date, a clock time or both.
 *
 * @param dayFirst days since 1970 if 01/02 is in February: NaN if it cannot be, 0 without a date
 * @param monthFirst the same if 01/02 is in January
 * @param nanos the time since that day's midnight
 */
public record Stamp(Kind kind, double dayFirst, double monthFirst, long nanos) implements Cell {
  public enum Kind {
    DATE,
    CLOCK,
    MINUTES,
    DATE_TIME
  }

  private static final String MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";
  private static final Pattern DATE =
      Pattern.compile("(\\d{1,4})([-/.])(\\d{1,2}|[A-Za-z]{3})\\2(\\d{1,4})(?:$|[T_]|,? +)");
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?i)(\\d{1,4}):([0-5]\\d)(?::([0-5]\\d))?(?:[.,:](\\d{1,9})\\d*)?"
              + " ?(?:([ap])m)? ?(?:Z|UTC|GMT)?([+-]\\d\\d(?::?\\d\\d)?)?");

  private static final Pattern MONTH_FIRST =
      Pattern.compile("^([A-Za-z]{3})[a-z]*\\.? (\\d\\d?),? (\\d{4})");
  private static final Pattern DAY_FIRST =
      Pattern.compile("^(\\d\\d?)\\.? ([A-Za-z]{3})[a-z]*\\.?,? (\\d{4})");

  static Cell parse(String cell) {
    String text =
        DAY_FIRST
            .matcher(MONTH_FIRST.matcher(cell).replaceFirst("$2-$1-$3"))
            .replaceFirst("$1-$2-$3");
    Matcher date = DATE.matcher(text);
    boolean dated = date.lookingAt();
    double dayFirst = dated ? day(date, true) : 0;
    double monthFirst = dated ? day(date, false) : 0;
    if (Double.isNaN(dayFirst) && Double.isNaN(monthFirst)) {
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

  private static double day(Matcher date, boolean dayFirst) {
    int a = Integer.parseInt(date.group(1));
    int c = Integer.parseInt(date.group(4));
    String middle = date.group(3).toLowerCase(Locale.ROOT);
    boolean named = Character.isLetter(middle.charAt(0));
    int b = named ? (MONTHS.indexOf(middle) + 4) / 4 : Integer.parseInt(middle);
    int year = c < 100 ? 2000 + c : c;
    try {
      if (date.group(1).length() == 4) {
        return (double) LocalDate.of(a, b, c).toEpochDay();
      }
      boolean european = dayFirst || named || date.group(2).equals(".");
      return (double) LocalDate.of(year, european ? b : a, european ? a : b).toEpochDay();
    } catch (DateTimeException e) {
      return Double.NaN;
    }
  }
}
