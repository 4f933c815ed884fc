package dev.riesz.cli.internal.equations;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Text such as dy/dt or d2y/dt2, which the language reads as a quotient of two names, though it may
 * be meant as a derivative.
 */
public record Quotient(String text, String function, String variable, int order) {
  private static final Pattern LEIBNIZ =
      Pattern.compile(
          "(?<![\\p{L}\\d_])d(?:\\^?([2-9]))?\\(?(\\p{L}[\\p{L}\\d_]*+)\\)?\\s*+/\\s*+d(\\p{L}[\\p{L}_]*+)(?:\\^?\\1)?(?![\\d_])");

  /** Returns those in some equations. */
  public static List<Quotient> in(List<String> texts) {
    return texts.stream()
        .flatMap(text -> LEIBNIZ.matcher(text).results())
        .map(
            m ->
                new Quotient(
                    m.group(),
                    m.group(2),
                    m.group(3),
                    m.group(1) == null ? 1 : Integer.parseInt(m.group(1))))
        .toList();
  }

  /** Returns the name below the line, such as dt. */
  public String denominator() {
    return text.substring(text.indexOf('/') + 1).strip().split("\\^", -1)[0];
  }

  public String advice() {
    return "%s is no derivative here: write %s%s for that"
        .formatted(text, function, "'".repeat(order));
  }
}
