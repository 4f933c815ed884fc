package dev.riesz.cli.internal.command;

import java.util.regex.Pattern;

/** Keeps text from a file or an argument from steering the terminal that shows it. */
public final class Terminal {
  /** Control characters other than line ends, and the marks that reverse the direction of text. */
  private static final Pattern CONTROLS =
      Pattern.compile("(?!\r?\n)[\\p{Cc}\\u202A-\\u202E\\u2066-\\u2069]");

  private Terminal() {}

  /** Puts a space for each such character, so that a pointer under a line keeps its place. */
  public static String safe(Object text) {
    return CONTROLS.matcher(text.toString()).replaceAll(" ");
  }
}
