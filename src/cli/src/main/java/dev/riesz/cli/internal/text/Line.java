package dev.riesz.cli.internal.text;

import java.util.regex.Pattern;

/** A line that is not blank, with its number in the file, from 1. */
public record Line(int number, String text) {

  /** The characters that a message quotes: enough to find the place, but less than a line. */
  private static final int MAX_QUOTED_LENGTH = 60;

  private static final Pattern NUMBERED = Pattern.compile("\\s*#\\d+[,;|\\s]");

  /** Returns whether the line begins as a comment does. {@link Layout#isComment} decides. */
  boolean hasCommentMark() {
    String start = text.stripLeading();
    return start.startsWith("%")
        || start.startsWith("//")
        || start.startsWith("```")
        // A spreadsheet's error value, such as #N/A or #REF!, is a cell.
        || (start.startsWith("#") && !start.matches("#(N/A|NV|[A-Z/0]+[!?])[,;\t].*"));
  }

  /** Returns whether the first cell may be the number of a sample, such as #12. */
  boolean isNumbered() {
    return NUMBERED.matcher(text).lookingAt();
  }

  /** Returns the text after any mark of a comment. */
  String uncommented() {
    return text.replaceFirst("^ *(#+|%+|//) *(?=[^,;\t ])", "");
  }

  /** Returns text from a file in a form that is short and safe to print. */
  public static String quote(String text) {
    String plain = text.replaceAll("\\p{Cc}", " ").strip();
    return '"'
        + (plain.length() > MAX_QUOTED_LENGTH
            ? plain.substring(0, MAX_QUOTED_LENGTH) + "..."
            : plain)
        + '"';
  }
}
