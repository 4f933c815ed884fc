package dev.riesz.cli.internal.equations;

import dev.riesz.solve.StopReason;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Rewords a solver's message for one who wrote text and no program. Unknowns get their names, and
 * remedies in Java give way to those that the command line has.
 */
final class Wording {
  private static final Pattern SENTENCE_END = Pattern.compile("(?<=\\.) (?=[A-Z])");
  private static final Pattern COMPONENT = Pattern.compile("\\bx\\[(\\d{1,9})]");

  private static final Pattern RESIDUAL = Pattern.compile("its component (\\d{1,10})");

  /** A method such as withTolerance or Laws.check, or a choice that only a program can make. */
  private static final Pattern JAVA =
      Pattern.compile("\\b(?:with|is)[A-Z]\\w+|\\b[A-Z]\\w+\\.[a-z]\\w+|\\w\\(\\)|\\broute\\b");

  private Wording() {}

  static String of(StopReason reason, String message, List<String> unknowns) {
    List<String> sentences = SENTENCE_END.splitAsStream(message).toList();
    // The first sentence gives the cause, and stays.
    String kept =
        sentences.stream()
            .skip(1)
            .filter(JAVA.asPredicate().negate())
            .map(sentence -> " " + sentence)
            .collect(
                Collectors.joining(
                    "", sentences.get(0).replace(" (isDefinedAt is false)", ""), ""));
    String named =
        COMPONENT
            .matcher(kept)
            .replaceAll(
                m -> {
                  int j = Integer.parseInt(m.group(1));
                  return Matcher.quoteReplacement(
                      j < unknowns.size() ? unknowns.get(j) : m.group());
                });
    // Users count from 1.
    named = RESIDUAL.matcher(named).replaceAll(m -> "residual " + (Long.parseLong(m.group(1)) + 1));
    return kept.equals(message) || reason.converged()
        ? named
        : named.replaceFirst("\\.?$", ". ") + remedy(reason, message);
  }

  private static String remedy(StopReason reason, String message) {
    if (message.contains("withTimeLimit")) {
      return "Raise --time-limit";
    }
    return reason == StopReason.LIMIT_REACHED
        ? "To go on, give these values with --start"
        : "Try another --start, or bounds with --where";
  }
}
