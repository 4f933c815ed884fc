package dev.riesz.formula.internal.syntax;

import static dev.riesz.internal.Checks.format;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts a text into tokens, one at a time, and gives typographic signs their plain forms. */
final class Lexer {
  enum Kind {
    NUMBER,
    NAME,
    SIGN,
    END
  }

  /** A token, with its plain spelling. */
  record Token(Kind kind, String text, Place place) {
    boolean is(String sign) {
      return kind == Kind.SIGN && text.equals(sign);
    }

    /** How a message names it. */
    String description() {
      return kind == Kind.END ? "the end of the text" : "\"" + text + "\"";
    }
  }

  private static final Pattern NUMBER =
      Pattern.compile("(?:[0-9]++\\.?+[0-9]*+|\\.[0-9]++)(?:[eE][-+−]?[0-9]++)?");

  /** Subscripts and accents may follow a letter, as in x₀ and x̄. */
  private static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{Nd}_₀-₉]*+");

  private static final Pattern SIGN = Pattern.compile("\\*\\*|<=|>=|[-+*/^(),=<>'−–×·⋅÷≤≥′’″∞]");

  private static final Map<String, String> PLAIN =
      Map.ofEntries(
          Map.entry("**", "^"),
          Map.entry("−", "-"),
          Map.entry("–", "-"),
          Map.entry("×", "*"),
          Map.entry("·", "*"),
          Map.entry("⋅", "*"),
          Map.entry("÷", "/"),
          Map.entry("≤", "<="),
          Map.entry("≥", ">="),
          Map.entry("′", "'"),
          Map.entry("’", "'"),
          Map.entry("″", "''"));

  private final String text;
  private int offset;

  Lexer(String text) {
    this.text = text;
  }

  Token next() {
    while (offset < text.length() && isBlank(text.charAt(offset))) {
      offset++;
    }
    Place place = new Place(text, offset);
    if (offset == text.length()) {
      return new Token(Kind.END, "", place);
    }
    String found = take(NUMBER);
    if (found != null) {
      return new Token(Kind.NUMBER, found.replace('−', '-'), place);
    }
    found = take(NAME);
    if (found != null) {
      return new Token(Kind.NAME, found.equals("π") ? "pi" : found, place);
    }
    found = take(SIGN);
    if (found == null) {
      throw stray(place);
    }
    return found.equals("∞")
        ? new Token(Kind.NAME, "inf", place)
        : new Token(Kind.SIGN, PLAIN.getOrDefault(found, found), place);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }

  private @Nullable String take(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(offset, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    offset = matcher.end();
    return matcher.group();
  }

  private IllegalArgumentException stray(Place place) {
    int c = text.codePointAt(offset);
    String hint =
        switch (c) {
          case '[', ']', '{', '}' -> "; all brackets are round";
          case '²' -> "; write ^2";
          case '³' -> "; write ^3";
          case '√' -> "; write sqrt(...)";
          case '|' -> "; write abs(...)";
          case ';' -> "; give each equation as a text of its own";
          default -> "";
        };
    return place.error(
        "expected a number, a name or an operator, but found %s%s",
        Place.isInvisible(c) ? format("U+%04X", c) : "\"" + Character.toString(c) + "\"", hint);
  }
}
