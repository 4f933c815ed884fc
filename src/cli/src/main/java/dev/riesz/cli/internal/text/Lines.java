package dev.riesz.cli.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns bytes into lines, whatever the encoding and the line ends. */
public final class Lines implements Rows {
  public static final int MAX_LENGTH = 65_536;
  static final int MAX_LINES = 10_000_000;
  private static final int PROBE = 4096;
  private static final int MAX_JOINS = 32;
  private static final Pattern CLOSING = Pattern.compile("[^\"]+\"([,;\t]|$)");
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private final Reader reader;
  private final boolean bytewise;
  private final char[] buffer = new char[1 << 16];
  private final StringBuilder text = new StringBuilder();
  private int position;
  private int limit;
  private int number;
  private boolean afterReturn;
  private @Nullable Line pending;
  private final Deque<Line> seen = new ArrayDeque<>();

  public Lines(InputStream source) throws IOException {
    var in = new PushbackInputStream(source, PROBE);
    byte[] head = in.readNBytes(PROBE);
    in.unread(head);
    Charset charset = charset(head);
    refuseBinary(new String(head, charset));
    bytewise = charset.equals(ISO_8859_1);
    reader = new InputStreamReader(in, charset);
  }

  /** Returns up to so many of the lines to come, and leaves them to be read. */
  public List<Line> ahead(int count) throws IOException {
    while (seen.size() < count) {
      Line line = logical();
      if (line == null) {
        break;
      }
      seen.add(line);
    }
    return List.copyOf(seen);
  }

  @Override
  public @Nullable Line next() throws IOException {
    return seen.isEmpty() ? logical() : seen.remove();
  }

  private @Nullable Line logical() throws IOException {
    Line line = pending == null ? physical() : pending;
    pending = null;
    // A spreadsheet keeps a line break inside a quoted cell. Joining only when the very next line
    // closes the quote keeps a stray quote from swallowing the data.
    for (int joins = 0; line != null && joins < MAX_JOINS && endsInQuotes(line.text()); joins++) {
      Line rest = physical();
      if (rest == null || !CLOSING.matcher(rest.text()).lookingAt()) {
        pending = rest;
        break;
      }
      line = new Line(line.number(), line.text() + " " + rest.text());
    }
    return line;
  }

  private static boolean endsInQuotes(String text) {
    int last = text.lastIndexOf('"');
    return last >= 0
        && (last == 0 || ",;\t".indexOf(text.charAt(last - 1)) >= 0)
        && text.chars().filter(c -> c == '"').count() % 2 == 1;
  }

  private @Nullable Line physical() throws IOException {
    while (fill()) {
      if (++number > MAX_LINES) {
        throw new IllegalArgumentException("the file has more than " + MAX_LINES + " lines");
      }
      String line = decode(text.toString());
      if (!line.isBlank()) {
        return new Line(number, line);
      }
    }
    return null;
  }

  private boolean fill() throws IOException {
    text.setLength(0);
    while (true) {
      if (position == limit) {
        position = 0;
        limit = Math.max(0, reader.read(buffer));
        if (limit == 0) {
          return !text.isEmpty();
        }
      }
      char c = buffer[position++];
      boolean secondHalf = afterReturn && c == '\n';
      afterReturn = c == '\r';
      if (c != '\r' && c != '\n') {
        if (text.append(c).length() > MAX_LENGTH) {
          throw new IllegalArgumentException(
              "line "
                  + (number + 1)
                  + " is longer than the limit of "
                  + MAX_LENGTH
                  + " characters");
        }
      } else if (!secondHalf) {
        return true;
      }
    }
  }

  // Line by line, because the first byte that is not UTF-8 may come anywhere.
  private String decode(String raw) {
    int i = 0;
    while (i < raw.length() && raw.charAt(i) < 0x80) {
      i++;
    }
    if (i == raw.length()) {
      return raw;
    }
    String line = raw;
    if (bytewise) {
      byte[] bytes = raw.getBytes(ISO_8859_1);
      line = new String(bytes, UTF_8);
      if (line.indexOf(0xFFFD) >= 0) {
        line = new String(bytes, WINDOWS);
      }
    }
    return line.replace("\uFEFF", "");
  }

  /** UTF-16 shows in its byte-order mark, or in a zero byte beside each digit. */
  private static Charset charset(byte[] head) {
    int mark = head.length < 2 ? 0 : (head[0] & 0xFF) << 8 | (head[1] & 0xFF);
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if (mark == 0xFFFE || zeros[1] - zeros[0] > head.length / 3) {
      return UTF_16LE;
    }
    return mark == 0xFEFF || zeros[0] - zeros[1] > head.length / 3 ? UTF_16BE : ISO_8859_1;
  }

  private static void refuseBinary(String head) {
    // A serial log may start with a few bytes of noise.
    long controls = head.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
    if (head.startsWith("PK\3\4") || controls > 1 + head.length() / 50) {
      throw new IllegalArgumentException(
          "this is a binary file, not text; export the data from its program as CSV, .xlsx or .mat"
              + " (version 5 to 7)");
    }
  }
}
