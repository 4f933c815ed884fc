package dev.riesz.cli.internal.text;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What one cell of a table holds: a number, a timestamp, other text or nothing. */
public sealed interface Cell permits Cell.Numeral, Cell.Other, Stamp {
  /** The ways in which programs write a missing value, in lower case. */
  Set<String> MISSING_VALUES =
      Set.of("", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "null", "none", "-", "--", "---");

  /** Neither a number nor a time. */
  enum Other implements Cell {
    EMPTY,
    TEXT
  }

  /**
   * A number.
   *
   * @param mark the character that was read as the decimal mark, or 0
   * @param ambiguous whether the mark could also separate thousands, as in 1,234
   * @param unit what follows the digits, as in "20 °C", or an empty string
   */
  record Numeral(double value, char mark, boolean ambiguous, String unit) implements Cell {
    private static final Pattern WITH_UNIT =
        Pattern.compile("([-+.,\\deE]{0,30}\\d) ?([\\p{L}°%]\\D{0,7})");

    /**
     * A number with thousands separators, such as 1.234,5. The groups are the whole part, its
     * separator, and the fraction with its decimal mark.
     */
    private static final Pattern GROUPED =
        Pattern.compile(
            "([+-]?[1-9]\\d{0,2}([.,'’\u00A0\u202F])\\d{3}(?:\\2\\d{3}){0,5})((?!\\2)[.,]\\d+)?");

    /**
     * Reads a number with at most one decimal mark and an optional exponent. It scans by hand,
     * without a regular expression, because every cell of a file passes through it.
     */
    private static Cell plain(String text) {
      int n = text.length();
      int start = afterSign(text, 0);
      int point = afterDigits(text, start);
      char mark = point < n && ".,".indexOf(text.charAt(point)) >= 0 ? text.charAt(point) : '\0';
      int end = mark == 0 ? point : afterDigits(text, point + 1);
      int decimals = mark == 0 ? 0 : end - point - 1;
      // Around a comma both digits are needed: "1," and ",1" are a number and a separator.
      if (mark == ',' ? point == start || decimals == 0 : point == start && decimals == 0) {
        return Other.TEXT;
      }
      if (end < n) {
        int exponent = afterSign(text, end + 1);
        if ("eE".indexOf(text.charAt(end)) < 0
            || exponent == n
            || afterDigits(text, exponent) < n) {
          return Other.TEXT;
        }
      }
      double value = Double.parseDouble(text.replace(',', '.'));
      // As in 1,234 or 12.500, where the mark may separate either decimals or thousands.
      boolean ambiguous = decimals == 3 && end == n && point - start <= 3 && Math.abs(value) >= 1;
      return Double.isFinite(value) ? new Numeral(value, mark, ambiguous, "") : Other.TEXT;
    }

    private static Cell grouped(String text) {
      Matcher m = GROUPED.matcher(text);
      if (!m.matches()) {
        return Other.TEXT;
      }
      String fraction = m.group(3) == null ? "" : m.group(3);
      char mark = m.group(2).equals(".") ? ',' : m.group(2).equals(",") ? '.' : '\0';
      String digits = m.group(1).replace(m.group(2), "") + fraction.replace(',', '.');
      return new Numeral(Double.parseDouble(digits), mark, /* ambiguous= */ false, /* unit= */ "");
    }

    private static Cell withUnit(String text) {
      Matcher m = WITH_UNIT.matcher(text);
      return m.matches() && Heading.isUnit(m.group(2)) && plain(m.group(1)) instanceof Numeral n
          ? new Numeral(n.value, n.mark, n.ambiguous, m.group(2))
          : Other.TEXT;
    }

    private static int afterSign(String text, int i) {
      return i < text.length() && (text.charAt(i) == '-' || text.charAt(i) == '+') ? i + 1 : i;
    }

    private static int afterDigits(String text, int from) {
      int i = from;
      while (i < text.length() && text.charAt(i) >= '0' && text.charAt(i) <= '9') {
        i++;
      }
      return i;
    }
  }

  /** Parses the text of a cell. The commonest forms are tried first. */
  static Cell of(String text) {
    if (text.isEmpty()) {
      return Other.EMPTY;
    }
    String signed = text.replace('−', '-');
    Cell cell = Numeral.plain(signed);
    if (cell == Other.TEXT) {
      cell = Numeral.grouped(signed);
    }
    if (cell != Other.TEXT) {
      return cell;
    }
    // Replace full-width digits, typographic minus signs and no-break spaces by their ASCII forms.
    String plain = Normalizer.normalize(text, Normalizer.Form.NFKC).replace('−', '-').strip();
    if (MISSING_VALUES.contains(plain.toLowerCase(Locale.ROOT))) {
      return Other.EMPTY;
    }
    cell = Numeral.plain(plain);
    cell = cell == Other.TEXT ? Stamp.parse(plain) : cell;
    return cell == Other.TEXT ? Numeral.withUnit(plain) : cell;
  }

  /** Returns whether this is a number or a timestamp. */
  default boolean isValue() {
    return !(this instanceof Other);
  }
}
