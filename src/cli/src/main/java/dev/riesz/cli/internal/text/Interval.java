package dev.riesz.cli.internal.text;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The time between rows as a header states it, in seconds.
 *
 * @param start the time of the row numbered 0
 * @param source the header's word for it
 */
public record Interval(double start, double step, String source) {
  private static final String PERIODS =
      "sampl(?:e|ing)[ _]?(?:interval|period|time)|time[ _]?(?:interval|step|increment)|[xt]["
          + " _]?inc(?:r|rement)?|increment|delta[ _]?[xt]|hresolution|interval|dt|ts";
  private static final String RATES = "(?:sampl(?:e|ing)|scan)[ _]?(?:rate|freq(?:uency)?)|fs";
  private static final String STARTS = "start|t0|x0|x[ _]?origin|xzero";
  private static final Pattern AXIS_UNIT =
      Pattern.compile("(?i)\\W*(?:horizontal|time|x)[ _]?units?\\W+(\\p{L}+)");
  private static final String PREFIXES = "pnum kMG";

  /** Returns what the lines above the data state, or null. */
  public static @Nullable Interval find(List<Line> lines, Dialect dialect) {
    Stated period = stated(lines, dialect, PERIODS),
        rate = stated(lines, dialect, RATES),
        start = stated(lines, dialect, STARTS);
    double scale =
        lines.stream()
            .map(line -> AXIS_UNIT.matcher(line.text()))
            .filter(Matcher::lookingAt)
            .mapToDouble(m -> factor(m.group(1)))
            .filter(Double::isFinite)
            .findFirst()
            .orElse(1);
    // Some oscilloscopes name the unit of their screen, and still give the interval in seconds.
    scale = period != null && period.value < 0.01 ? 1 : scale;
    double first = start == null ? 0 : start.inUnitsOf(scale);
    if (period != null && period.value > 0) {
      return new Interval(first, period.inUnitsOf(scale), period.key);
    }
    return rate != null && rate.value > 0 ? new Interval(first, 1 / rate.value, rate.key) : null;
  }

  private record Stated(String key, double value, boolean bare) {
    double inUnitsOf(double axis) {
      return bare ? axis * value : value;
    }
  }

  /** The value follows its key in the same cell or the next, or stands below it. */
  private static @Nullable Stated stated(List<Line> lines, Dialect dialect, String keys) {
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
          // The unit may have a cell of its own. Spaces put a whole line in one cell.
          double value = quantity(m.group(3), unit + at(cells, j + 1), unit);
          value =
              Double.isNaN(value) && m.group(3).isEmpty()
                  ? quantity(at(cells, j + 1), unit + at(cells, j + 2), unit)
                  : value;
          value =
              Double.isNaN(value) && m.group(3).isEmpty() && cells.length > 2
                  ? quantity(at(below, j), unit)
                  : value;
          if (Double.isFinite(value)) {
            return new Stated(
                m.group(1),
                value,
                unit.isEmpty()
                    && (m.group(3) + at(cells, j + 1) + at(cells, j + 2))
                        .matches("(?i)(CH\\d:|[-+.,\\de ])*"));
          }
        }
      }
    }
    return null;
  }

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
   * Reads "2e-5", "2.0 us", "100 MSa/s" or "CH1:0.001", in the first of the units that is one if it
   * has none. NaN for anything else.
   */
  private static double quantity(String text, String... units) {
    Matcher m =
        Pattern.compile("(?:(?i:CH\\d)\\s*:\\s*)?([-+]?[\\d.,]+(?:[eE][-+]?\\d+)?)\\s*(\\S*)")
            .matcher(text.strip().replaceFirst("(?i)\\s+CH\\d\\s*:.*", ""));
    if (!m.matches() || !(Cell.of(m.group(1)) instanceof Cell.Numeral numeral)) {
      return Double.NaN;
    }
    Stream<String> candidates = m.group(2).isEmpty() ? Stream.of(units) : Stream.of(m.group(2));
    return numeral.value()
        * candidates
            .mapToDouble(Interval::factor)
            .filter(Double::isFinite)
            .findFirst()
            .orElse(Double.NaN);
  }

  private static double factor(String unit) {
    Matcher m =
        Pattern.compile("([pnumkKMG]?)(?i:s|secs?|seconds?|hz|sa?/s|sps|samples/s)")
            .matcher(unit.replaceAll("[µμ]", "u"));
    if (m.matches()) {
      return m.group(1).isEmpty()
          ? 1
          : Math.pow(1000, PREFIXES.indexOf(m.group(1).replace('K', 'k')) - 4);
    }
    return unit.isEmpty()
        ? 1
        : unit.matches("(?i)min(ute)?s?") ? 60 : unit.matches("(?i)h|hours?") ? 3600 : Double.NaN;
  }

  private static String at(String[] cells, int j) {
    return j < cells.length ? cells[j] : "";
  }
}
