package dev.riesz.formula.internal.syntax;

import static dev.riesz.internal.Checks.format;

/** A position in one of the user's texts, counted in chars from 0. */
public record Place(String text, int offset) {
  /** The characters shown on each side of the place, so that a long text fits on one line. */
  private static final int CONTEXT = 70;

  /** Returns the error to throw: the cause, then the text with a caret under this place. */
  public IllegalArgumentException error(String template, Object... values) {
    int[] before = text.substring(0, offset).codePoints().toArray();
    int[] after = text.substring(offset).codePoints().limit(CONTEXT + 1).toArray();
    int skipped = Math.max(0, before.length - CONTEXT);
    String left = (skipped > 0 ? "..." : "") + printable(before, skipped, before.length);
    String right =
        printable(after, 0, Math.min(CONTEXT, after.length))
            + (after.length > CONTEXT ? "..." : "");
    return new IllegalArgumentException(
        format(
            "%s, at character %d of\n  %s%s\n  %s^",
            format(template, values),
            before.length + 1,
            left,
            right,
            " ".repeat(left.codePoints().map(Place::width).sum())));
  }

  /** Control characters would move a terminal's cursor, so each is shown as a blank or a mark. */
  private static String printable(int[] codePoints, int from, int to) {
    StringBuilder shown = new StringBuilder();
    for (int k = from; k < to; k++) {
      int c = codePoints[k];
      shown.appendCodePoint(Character.isWhitespace(c) ? ' ' : isInvisible(c) ? '\uFFFD' : c);
    }
    return shown.toString();
  }

  static boolean isInvisible(int c) {
    int type = Character.getType(c);
    return type == Character.CONTROL || type == Character.FORMAT || type == Character.SURROGATE;
  }

  /** The columns that a character takes on a terminal. */
  private static int width(int c) {
    if (Character.getType(c) == Character.NON_SPACING_MARK) {
      return 0;
    }
    return switch (Character.UnicodeScript.of(c)) {
      case HAN, HIRAGANA, KATAKANA, HANGUL -> 2;
      default -> 1;
    };
  }
}
