package dev.riesz.cli.internal.text;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A column's name and unit, either of which may be empty, and what they say of its role. */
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
  private static final Pattern BRACKETS = Pattern.compile("[(\\[]\\s*([^()\\[\\]]+?)\\s*[)\\]]$");
  private static final Pattern PROBE =
      Pattern.compile("(?i)[vui](?:\\(v?|[_ ])(in|out)(?:put)?\\)?(?!\\p{L})(?! \\p{L}{1,2}$)");
  private static final Pattern SUFFIX = Pattern.compile("(?i)(?:^|[_/ ])(" + TIME_UNITS + ")$");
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
    Matcher brackets = BRACKETS.matcher(name);
    Matcher suffix = SUFFIX.matcher(name);
    if (!given.isEmpty() || PROBE.matcher(name).matches()) {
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
    return !name.isEmpty() && (fold(word).equals(fold(name)) || fold(word).equals(fold(bare())));
  }

  public boolean saysTime() {
    return words().stream().anyMatch(TIME::contains);
  }

  /** A lone t may be a time or a temperature. */
  public boolean saysT() {
    return fold(bare()).equals("t") && (unit.isEmpty() || hasTimeUnit());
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

  public boolean saysCounter() {
    return !hasTimeUnit() && (says(COUNTER) || name.equals("#"));
  }

  /** A lone f or w may be a force or a speed, and so may a unit alone. */
  public boolean saysFrequency() {
    return !saysTime()
        && (words().stream().anyMatch(w -> w.matches("freq.*|frecuencia|[kmg]?hz"))
            || unit.matches("(?i)[kmg]?hz")
            || (fold(bare()).matches("f|w|omega|ω") && unit.matches("(?i)|rad/s(ec)?")));
  }

  public boolean saysRole() {
    return saysFrequency() || saysTime() || saysT() || saysInput() || saysOutput();
  }

  private boolean says(Set<String> vocabulary) {
    List<String> words = words();
    // After the first word, "in" and "mV" introduce a unit, as in "Level in mV".
    return words.stream()
        .anyMatch(w -> vocabulary.contains(w) && (w.length() > 2 || w.equals(words.get(0))));
  }

  private String bare() {
    // The field of a MATLAB structure, as in log.u, goes by its own letter.
    return BRACKETS.matcher(name).replaceFirst("").replaceFirst("^\\w{2,}\\.(?=[tuy]$)", "");
  }

  /** V(in) and V_in are the one word Vin. */
  List<String> words() {
    Matcher probe = PROBE.matcher(name);
    if (probe.lookingAt()) {
      return Stream.concat(
              Stream.of("v" + fold(probe.group(1))),
              Stream.of(fold(name.substring(probe.end())).split("\\P{L}+", -1)))
          .toList();
    }
    return List.of(fold(bare().replaceAll("(\\p{Ll})(\\p{Lu})", "$1 $2")).split("\\P{L}+", -1));
  }

  private static Set<String> words(String list) {
    return Set.of(list.split(" ", -1));
  }

  private static String fold(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKD)
        .replaceAll("\\p{M}", "")
        .toLowerCase(Locale.ROOT)
        .strip();
  }
}
