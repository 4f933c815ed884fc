package dev.riesz.cli.internal.text;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The time between rows as a file's header states it, for files that have no column of times.
 * Instruments write it as a period or a rate, under many names, which {@link #find} looks for.
 *
 * @param start the time of the row numbered 0, in seconds
 * @param step the time between rows, in seconds
 * @param source the header's name for it, such as "Sample Rate"
 */
public record Interval(double start, double step, String source) {
  private static final String PERIOD_KEYS =
      "sampl(?:e|ing)[ _]?(?:interval|period|time)|time[ _]?(?:interval|step|increment)|[xt]["
          + " _]?inc(?:r|rement)?|increment|delta[ _]?[xt]|hresolution|interval|dt|ts";
  private static final String RATE_KEYS = "(?:sampl(?:e|ing)|scan)[ _]?(?:rate|freq(?:uency)?)|fs";
  private static final String START_KEYS = "start|t0|x0|x[ _]?origin|xzero";
  private static final Pattern AXIS_UNIT =
      Pattern.compile("(?i)\\W*(?:horizontal|time|x)[ _]?units?\\W+(\\p{L}+)");

  /** A number, perhaps after a channel's name, and whatever follows it as its unit. */
  private static final Pattern QUANTITY =
      Pattern.compile("(?:(?i:CH\\d)\\s*:\\s*)?([-+]?[\\d.,]+(?:[eE][-+]?\\d+)?)\\s*(\\S*)");

  /** Seconds or a rate per second. Group 1 is the SI prefix. */
  private static final Pattern PREFIXED_UNIT =
      Pattern.compile("([pnumkKMG]?)(?i:s|secs?|seconds?|hz|sa?/s|sps|samples/s)");

  /** The SI prefixes in steps of 1000, with a space for the factor 1. */
  private static final String PREFIXES = "pnum kMG";

  /**
   * A period below this is taken as seconds, whatever unit the header gives for the time axis. Some
   * oscilloscopes name the unit of their screen, and still give the period in seconds.
   */
  private static final double MIN_PERIOD_IN_AXIS_UNITS = 0.01;

  /** Returns where the times come from, for a report. */
  public String describe() {
    return "steps of %s, from %s in the file"
        .formatted(Float.toString((float) step).toLowerCase(Locale.ROOT), Line.quote(source));
  }

  /** Returns what the lines above the data state, or null. */
  public static @Nullable Interval find(List<Line> lines, Dialect dialect) {
    Setting period = findSetting(lines, dialect, PERIOD_KEYS),
        rate = findSetting(lines, dialect, RATE_KEYS),
        start = findSetting(lines, dialect, START_KEYS);
    double scale =
        lines.stream()
            .map(line -> AXIS_UNIT.matcher(line.text()))
            .filter(Matcher::lookingAt)
            .flatMapToDouble(m -> factor(m.group(1)).stream())
            .findFirst()
            .orElse(1);
    scale = period != null && period.value < MIN_PERIOD_IN_AXIS_UNITS ? 1 : scale;
    double first = start == null ? 0 : start.inUnitsOf(scale);
    if (period != null && period.value > 0) {
      return new Interval(first, period.inUnitsOf(scale), period.key);
    }
    return rate != null && rate.value > 0 ? new Interval(first, 1 / rate.value, rate.key) : null;
  }

  /**
   * A key and its value in a header. A value with a unit is already in seconds or hertz.
   *
   * @param unitless whether the value came without a unit, so that the time axis's unit applies
   */
  private record Setting(String key, double value, boolean unitless) {
    double inUnitsOf(double axis) {
      return unitless ? axis * value : value;
    }
  }

  /**
   * Returns the first setting whose key matches the regular expression {@code keys}, or null. The
   * value follows its key in the same cell or the next, or stands below it.
   */
  private static @Nullable Setting findSetting(List<Line> lines, Dialect dialect, String keys) {
    Pattern key =
        Pattern.compile(
            "(?i)[#%/\\s]*("
                + keys
                + ")\\s*(?:[(\\[]([^)\\]]*)[)\\]])?\\s*(?:[:=]\\s*|(?<=\\s)(?=[-+.\\d])|$)(.*)");
    for (int i = 0; i < lines.size(); i++) {
      String[] cells = cells(lines.get(i), dialect),
          below = i + 1 < lines.size() ? cells(lines.get(i + 1), dialect) : new String[0];
      for (int j = 0; j < cells.length; j++) {
        Matcher m = key.matcher(cells[j]);
        if (m.matches()) {
          String unit = Objects.requireNonNullElse(m.group(2), "");
          String afterKey = m.group(3);
          // The unit may have a cell of its own, after that of the value.
          OptionalDouble value = quantity(afterKey, unit + at(cells, j + 1), unit);
          if (value.isEmpty() && afterKey.isEmpty()) {
            value = quantity(at(cells, j + 1), unit + at(cells, j + 2), unit);
          }
          if (value.isEmpty() && afterKey.isEmpty() && cells.length > 2) {
            value = quantity(at(below, j), unit);
          }
          if (value.isPresent() && Double.isFinite(value.getAsDouble())) {
            String following = afterKey + at(cells, j + 1) + at(cells, j + 2);
            boolean unitless = unit.isEmpty() && following.matches("(?i)(CH\\d:|[-+.,\\de ])*");
            return new Setting(m.group(1), value.getAsDouble(), unitless);
          }
        }
      }
    }
    return null;
  }

  /**
   * Splits a line of the header. Where spaces separate the data, a line stays whole so that a key
   * such as "Sample Rate" does, unless it is the row "Start Increment" or a row of numbers.
   */
  private static String[] cells(Line line, Dialect dialect) {
    String text = line.text().strip();
    // A lone "key: value" may have a decimal comma whatever separates the data.
    boolean whole =
        dialect.isSpaces()
            ? !text.matches("(?i).*(start +increment|[-+.,\\de]+ +[-+.,\\de]+)")
            : !dialect.isComma() && text.matches("[^\t;|]*");
    return whole ? new String[] {text} : dialect.splitOrEmpty(line.text());
  }

  /**
   * Reads "2e-5", "2.0 us", "100 MSa/s" or "CH1:0.001" as seconds or hertz. The result is empty for
   * any other text or an unknown unit.
   *
   * @param units candidates for the unit if the text has none, of which the first known one is used
   */
  private static OptionalDouble quantity(String text, String... units) {
    Matcher m = QUANTITY.matcher(text.strip().replaceFirst("(?i)\\s+CH\\d\\s*:.*", ""));
    if (!m.matches() || !(Cell.of(m.group(1)) instanceof Cell.Numeral numeral)) {
      return OptionalDouble.empty();
    }
    Stream<String> candidates = m.group(2).isEmpty() ? Stream.of(units) : Stream.of(m.group(2));
    return candidates
        .flatMapToDouble(unit -> factor(unit).stream())
        .map(factor -> numeral.value() * factor)
        .findFirst();
  }

  /** Returns a unit's size in seconds or hertz: 1 for no unit, and nothing for an unknown one. */
  private static OptionalDouble factor(String unit) {
    Matcher m = PREFIXED_UNIT.matcher(unit.replaceAll("[µμ]", "u"));
    if (m.matches() && !m.group(1).isEmpty()) {
      int power = PREFIXES.indexOf(m.group(1).replace('K', 'k')) - PREFIXES.indexOf(' ');
      return OptionalDouble.of(Math.pow(1000, power));
    } else if (m.matches() || unit.isEmpty()) {
      return OptionalDouble.of(1);
    } else if (unit.matches("(?i)min(ute)?s?")) {
      return OptionalDouble.of(60);
    }
    return unit.matches("(?i)h|hours?") ? OptionalDouble.of(3600) : OptionalDouble.empty();
  }

  private static String at(String[] cells, int j) {
    return j < cells.length ? cells[j] : "";
  }
}
