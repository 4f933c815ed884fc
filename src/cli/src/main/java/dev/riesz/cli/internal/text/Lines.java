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

/**
 * Splits a stream of bytes into the lines that are not blank. It accepts UTF-8, UTF-16 and
 * Windows-1252, with LF, CRLF or CR at the ends of lines, and reads the stream only once, so that
 * it can be a pipe.
 */
public final class Lines implements Rows {
  /** The most characters in a line, which bounds the memory that a file without line ends takes. */
  public static final int MAX_LENGTH = 65_536;

  /**
   * The most lines in a file. Blank lines and comments count, so that every read comes to an end.
   */
  static final int MAX_LINES = 10_000_000;

  /**
   * The number of leading bytes from which the encoding is judged, and whether the file is text.
   */
  private static final int SNIFFED_BYTES = 4096;

  /** The most line breaks within quoted cells that one row may have. */
  private static final int MAX_JOINS = 32;

  /** The characters fetched at once, which spreads the cost of a read over many lines. */
  private static final int BUFFER_CHARS = 1 << 16;

  /**
   * Text may have one control character in this many. Random bytes have about one in eleven, and a
   * serial log may start with a few bytes of noise.
   */
  private static final int CHARS_PER_CONTROL = 50;

  private static final Pattern CLOSING_QUOTE = Pattern.compile("[^\"]+\"([,;\t]|$)");
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  private final Reader reader;

  /**
   * Whether the reader passes each byte on as one character, and leaves the rest to {@link
   * #decode}.
   */
  private final boolean decodesEachLine;

  private final char[] buffer = new char[BUFFER_CHARS];
  private final StringBuilder text = new StringBuilder();
  private int position;
  private int limit;
  private int number;
  private boolean afterReturn;

  /** A line that was read in search of a closing quote, and proved to be a row of its own. */
  private @Nullable Line pending;

  /** The lines that {@link #ahead} has shown and {@link #next} has yet to return. */
  private final Deque<Line> lookahead = new ArrayDeque<>();

  public Lines(InputStream source) throws IOException {
    var in = new PushbackInputStream(source, SNIFFED_BYTES);
    byte[] head = in.readNBytes(SNIFFED_BYTES);
    in.unread(head);
    Charset charset = charset(head);
    refuseBinary(new String(head, charset));
    decodesEachLine = charset.equals(ISO_8859_1);
    reader = new InputStreamReader(in, charset);
  }

  /** Returns up to {@code count} of the next lines without consuming them. */
  public List<Line> ahead(int count) throws IOException {
    while (lookahead.size() < count) {
      Line line = nextJoinedLine();
      if (line == null) {
        break;
      }
      lookahead.add(line);
    }
    return List.copyOf(lookahead);
  }

  @Override
  public @Nullable Line next() throws IOException {
    return lookahead.isEmpty() ? nextJoinedLine() : lookahead.remove();
  }

  private @Nullable Line nextJoinedLine() throws IOException {
    Line line = pending == null ? nextNonBlankLine() : pending;
    pending = null;
    // A spreadsheet keeps a line break inside a quoted cell. Joining only when the very next line
    // closes the quote keeps a stray quote from swallowing the data.
    for (int joins = 0; line != null && joins < MAX_JOINS && endsInQuotes(line.text()); joins++) {
      Line rest = nextNonBlankLine();
      if (rest == null || !CLOSING_QUOTE.matcher(rest.text()).lookingAt()) {
        pending = rest;
        break;
      }
      line = new Line(line.number(), line.text() + " " + rest.text());
    }
    return line;
  }

  /** Returns whether the last cell of a line opens a quote and does not close it. */
  private static boolean endsInQuotes(String text) {
    int last = text.lastIndexOf('"');
    return last >= 0
        && (last == 0 || ",;\t".indexOf(text.charAt(last - 1)) >= 0)
        && text.chars().filter(c -> c == '"').count() % 2 == 1;
  }

  private @Nullable Line nextNonBlankLine() throws IOException {
    while (readRawLine()) {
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

  /** Reads up to the next line end into {@link #text}. Returns false at the end of the stream. */
  private boolean readRawLine() throws IOException {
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
      boolean endsCrLf = afterReturn && c == '\n';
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
      } else if (!endsCrLf) {
        return true;
      }
    }
  }

  /**
   * Decodes a line as UTF-8 or, if it is not valid UTF-8, as Windows-1252, and drops any byte-order
   * mark. The choice is made for each line, because the first invalid byte may come anywhere in the
   * file.
   */
  private String decode(String raw) {
    int i = 0;
    while (i < raw.length() && raw.charAt(i) < 0x80) {
      i++;
    }
    if (i == raw.length()) {
      return raw;
    }
    String line = raw;
    if (decodesEachLine) {
      byte[] bytes = raw.getBytes(ISO_8859_1);
      line = new String(bytes, UTF_8);
      if (line.indexOf(0xFFFD) >= 0) {
        line = new String(bytes, WINDOWS);
      }
    }
    return line.replace("\uFEFF", "");
  }

  /**
   * Recognises UTF-16 by its byte-order mark, or by the zero byte that it puts beside each ASCII
   * character. For all else it returns ISO 8859-1, which maps bytes to characters without loss.
   */
  private static Charset charset(byte[] head) {
    int mark = head.length < 2 ? 0 : (head[0] & 0xFF) << 8 | (head[1] & 0xFF);
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    // In ASCII text as UTF-16, half of the bytes are zeros, all at odd or all at even positions.
    // Asking for only a third leaves room for other characters.
    if (mark == 0xFFFE || zeros[1] - zeros[0] > head.length / 3) {
      return UTF_16LE;
    }
    return mark == 0xFEFF || zeros[0] - zeros[1] > head.length / 3 ? UTF_16BE : ISO_8859_1;
  }

  private static void refuseBinary(String head) {
    long controls = head.chars().filter(c -> c < ' ' && !Character.isWhitespace(c)).count();
    boolean zipArchive = head.startsWith("PK\3\4");
    if (zipArchive || controls > 1 + head.length() / CHARS_PER_CONTROL) {
      throw new IllegalArgumentException(
          "this is a binary file, not text; export the data from its program as CSV, .xlsx or .mat"
              + " (version 5 to 7)");
    }
  }
}
