package dev.riesz.cli.internal.text;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A column's name and unit, either of which may be empty. The methods named {@code says…} guess the
 * column's role by looking up the words of its name in short lists of usual terms, in several
 * languages.
 */
public record Heading(String name, String unit) {
  static final Heading NONE = new Heading("", "");

  private static final String TIME_UNITS =
      "[mµμun]?s|[mun]?secs?|(milli|micro)?seconds?|millis|micros|min|mins|minutes?|h|hrs?|hours?|days?";
  private static final Pattern TIME_UNIT = Pattern.compile("(?i)" + TIME_UNITS);
  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)[(\\[].*[)\\]]|.{0,4}/.{1,4}|[°º].?|deg.{0,4}|[mkµμu]?(v|a|w|n|pa|hz|m|g|bar)|volts?"
              + "|amps?|rpm|rad|db|ohms?|k|c|%|-|units?|"
              + TIME_UNITS);
  private static final Pattern BRACKETED_UNIT =
      Pattern.compile("[(\\[]\\s*([^()\\[\\]]+?)\\s*[)\\]]$");

  /** A name, and what may be its unit after a slash, a comma or "in". */
  private static final Pattern DIVIDED_BY_UNIT =
      Pattern.compile("([^/,(\\[]+?)(?:[/,]| in ) ?(.+)");

  /** A circuit simulator's name for a signal, such as V(in) or U_out. Its brackets hold no unit. */
  private static final Pattern VOLTAGE_PROBE =
      Pattern.compile("(?i)[vui](?:\\(v?|[_ ])(in|out)(?:put)?\\)?(?!\\p{L})(?! \\p{L}{1,2}$)");

  private static final Pattern TIME_UNIT_SUFFIX =
      Pattern.compile("(?i)(?:^|[_/ ])(" + TIME_UNITS + ")$");
  private static final Set<String> TIME =
      words("time timestamp datetime elapsed zeit uhrzeit temps tiempo tempo tijd tid czas cas");
  private static final Set<String> INPUT =
      words("u input in vin uin dac mv pwm duty heater command stimulus eingang entree entrada");
  private static final Set<String> OUTPUT =
      words("y output out vout uout adc pv response measured measurement ausgang sortie salida");
  private static final Set<String> COUNTER =
      words("x n k i no nr index idx sample samples sequence row");

  /** Takes the unit from a row of units or, failing that, from the name. */
  public static Heading of(String cell, String unitCell) {
    String name = cell.replaceAll("[\\p{Cc}\\h]+", " ").strip();
    String given = unitCell.replaceAll("\\p{Cc}|^[(\\[]|[)\\]]$", "").strip();
    Matcher brackets = BRACKETED_UNIT.matcher(name);
    Matcher suffix = TIME_UNIT_SUFFIX.matcher(name);
    if (!given.isEmpty() || VOLTAGE_PROBE.matcher(name).matches()) {
      return new Heading(name, given);
    }
    return new Heading(
        name, brackets.find() ? brackets.group(1) : suffix.find() ? suffix.group(1) : "");
  }

  static boolean isUnit(String cell) {
    return UNIT.matcher(cell).matches();
  }

  /** Returns whether a user's word is this name, in any case and with or without the unit. */
  public boolean answersTo(String word) {
    return !name.isEmpty()
        && (fold(word).equals(fold(name)) || fold(word).equals(fold(bareName())));
  }

  /**
   * Returns the name that a formula knows the column by, which is its own without the unit: t for
   * "t (s)", "t/s", "t, s" or "t_s", and for the field "log.t" of a MATLAB structure.
   */
  public String symbol() {
    if (VOLTAGE_PROBE.matcher(name).matches()) {
      return name;
    }
    String bare =
        BRACKETED_UNIT.matcher(name.replace('（', '(').replace('）', ')')).replaceFirst("").strip();
    Matcher divided = DIVIDED_BY_UNIT.matcher(name);
    if (divided.matches() && isUnit(divided.group(2))) {
      bare = divided.group(1).strip();
    } else if (saysTime() || name.matches("t[_ ].*")) {
      // Only a time loses such a suffix, since that of k_s or V_h is a subscript.
      bare = TIME_UNIT_SUFFIX.matcher(bare).replaceFirst("");
    }
    return bare.replaceFirst("^\\w+\\.(?=\\p{L}\\w*$)", "");
  }

  public boolean saysTime() {
    return words().stream().anyMatch(TIME::contains);
  }

  /**
   * Returns whether the name is a lone t or T, with no unit other than one of time. That is weaker
   * evidence than {@link #saysTime}, since T may be a temperature.
   */
  public boolean saysT() {
    return fold(bareName()).equals("t") && (unit.isEmpty() || hasTimeUnit());
  }

  public boolean hasTimeUnit() {
    return TIME_UNIT.matcher(unit).matches();
  }

  public boolean saysInput() {
    return says(INPUT) && !says(OUTPUT);
  }

  public boolean saysOutput() {
    return says(OUTPUT) && !says(INPUT);
  }

  /** Returns whether the name is one that is given to row numbers, such as "Index". */
  public boolean saysCounter() {
    return !hasTimeUnit() && (says(COUNTER) || name.equals("#"));
  }

  /**
   * Returns whether the name or unit is that of a frequency. A lone f or w counts only without a
   * unit or in rad/s, since it may be a force. The unit rad/s alone does not count, since it may be
   * that of a speed.
   */
  public boolean saysFrequency() {
    return !saysTime()
        && (words().stream().anyMatch(w -> w.matches("freq.*|frecuencia|[kmg]?hz"))
            || unit.matches("(?i)[kmg]?hz")
            || (fold(bareName()).matches("f|w|omega|ω") && unit.matches("(?i)|rad/s(ec)?")));
  }

  /** Returns whether the heading suggests a frequency, a time, an input or an output. */
  public boolean saysRole() {
    return saysFrequency() || saysTime() || saysT() || saysInput() || saysOutput();
  }

  private boolean says(Set<String> vocabulary) {
    List<String> words = words();
    // After the first word, "in" and "mV" introduce a unit, as in "Level in mV".
    return words.stream()
        .anyMatch(w -> vocabulary.contains(w) && (w.length() > 2 || w.equals(words.get(0))));
  }

  /** Returns the name without a unit in brackets. */
  private String bareName() {
    // The field of a MATLAB structure, as in log.u, goes by its own letter.
    return BRACKETED_UNIT.matcher(name).replaceFirst("").replaceFirst("^\\w{2,}\\.(?=[tuy]$)", "");
  }

  /**
   * Splits the name into lower-case words, at non-letters and in camelCase. V(in) and V_in give the
   * one word "vin".
   */
  List<String> words() {
    Matcher probe = VOLTAGE_PROBE.matcher(name);
    if (probe.lookingAt()) {
      return Stream.concat(
              Stream.of("v" + fold(probe.group(1))),
              Stream.of(fold(name.substring(probe.end())).split("\\P{L}+", -1)))
          .toList();
    }
    return List.of(fold(bareName().replaceAll("(\\p{Ll})(\\p{Lu})", "$1 $2")).split("\\P{L}+", -1));
  }

  private static Set<String> words(String list) {
    return Set.of(list.split(" ", -1));
  }

  /** Removes accents and case, so that names can be compared. */
  private static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKD)
        .replaceAll("\\p{M}", "")
        .toLowerCase(Locale.ROOT)
        .strip();
  }
}
