package dev.riesz.cli.internal.binary;

import dev.riesz.cli.internal.table.Samples;
import dev.riesz.cli.internal.table.Table;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Lines;
import dev.riesz.cli.internal.text.Rows;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/**
 * Reads one sheet of an Excel workbook (.xlsx). Each row becomes a line of text with tabs between
 * its cells, so that titles, headers and units are found just as in a text file.
 */
public final class Workbook implements Rows {
  /**
   * The most that a workbook may unpack to, as a multiple of its size. Sheets of numbers unpack to
   * 5 to 20 times their size.
   */
  private static final int MAX_EXPANSION = 100;

  /** The most that a workbook of any size may unpack to. */
  private static final long MAX_UNPACKED_BYTES = 1L << 30;

  /**
   * The limit on shared strings, styles and the like. Unlike the sheets, the parser keeps them in
   * memory.
   */
  private static final long MAX_BYTES_IN_MEMORY = 32 << 20;

  /**
   * The bytes allowed beyond that multiple, so that a small file is not refused for packing well.
   */
  private static final int EXPANSION_ALLOWANCE = 4 << 20;

  /** The bytes unpacked at once while a workbook's size is measured. */
  private static final int BUFFER_BYTES = 1 << 16;

  /**
   * A larger number, which would be a date after the year 4600, is read as a number whatever its
   * format.
   */
  private static final double MAX_DATE_DAYS = 1e6;

  /**
   * Whole numbers below this, which a double holds exactly, are written without a decimal point.
   */
  private static final double MAX_WHOLE_NUMBER = 1e15;

  /**
   * The parts of a number format whose letters do not stand for a date or time: quoted or escaped
   * text, brackets such as [Red], and "General".
   */
  private static final Pattern FORMAT_LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general");

  private final Iterator<Row> rows;

  /** The formulas so far that have no saved value. A few are read as empty cells. */
  private int unevaluated;

  private Workbook(Iterator<Row> rows) {
    this.rows = rows;
  }

  /** Returns whether a file starts with the signature of a ZIP archive, as a workbook does. */
  public static boolean recognises(byte[] head) {
    return head.length > 4 && head[0] == 'P' && head[1] == 'K' && head[2] == 3 && head[3] == 4;
  }

  /**
   * Reads a sheet as a table.
   *
   * @param sheet its name or its number from 1; null for the first
   */
  public static Table read(Path path, @Nullable String sheet, int maxRows) {
    try {
      requireWithinLimits(path);
      // The options keep the format of each cell, and let a cell that cannot be parsed count as an
      // error.
      try (var book = new ReadableWorkbook(path.toFile(), new ReadingOptions(true, true));
          Stream<Row> rows = choose(book.getSheets().toList(), sheet).openStream()) {
        List<String> names = book.getSheets().map(s -> Line.quote(s.getName())).toList();
        String hint =
            sheet == null && names.size() > 1
                ? ". This is the first sheet, and --sheet takes one of " + names
                : "";
        try {
          Table table = Table.read(new Workbook(rows.iterator()), maxRows);
          table.hint = hint;
          return table;
        } catch (IllegalArgumentException e) {
          throw isThrownByRiesz(e) ? new IllegalArgumentException(e.getMessage() + hint, e) : e;
        }
      }
    } catch (IOException | RuntimeException e) {
      if (e instanceof IllegalArgumentException refusal && isThrownByRiesz(e)) {
        throw refusal;
      }
      throw new IllegalArgumentException(
          "this is not a whole .xlsx workbook; open it in a spreadsheet program and save it again,"
              + " or export it as CSV",
          e);
    }
  }

  /**
   * Tells our own refusals from the parser's exceptions, which have the same type but messages that
   * are of no use to the user.
   */
  private static boolean isThrownByRiesz(Exception e) {
    return Stream.of(e.getStackTrace())
        .limit(1)
        .anyMatch(frame -> frame.getClassName().startsWith("dev.riesz"));
  }

  /**
   * Refuses a workbook that unpacks to too much. It counts the bytes themselves, since the sizes
   * that an archive states may be false.
   */
  private static void requireWithinLimits(Path path) throws IOException {
    long
        limit =
            Math.min(MAX_UNPACKED_BYTES, MAX_EXPANSION * Files.size(path) + EXPANSION_ALLOWANCE),
        total = 0,
        held = 0;
    byte[] buffer = new byte[BUFFER_BYTES];
    try (var zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        boolean inMemory =
            !entry.getName().contains("worksheets/")
                && entry.getName().matches("(?i).*(sharedStrings|styles|workbook|Content_Types).*");
        try (InputStream in = zip.getInputStream(entry)) {
          for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
            total += n;
            held += inMemory ? n : 0;
            if (total > limit || held > MAX_BYTES_IN_MEMORY) {
              throw new IllegalArgumentException(
                  "the workbook is too large: %s to more than %d MB; export the sheet as CSV"
                      .formatted(
                          total > limit ? "it unpacks" : "its text and styles unpack",
                          (total > limit ? limit : MAX_BYTES_IN_MEMORY) >> 20));
            }
          }
        }
      }
    }
  }

  private static Sheet choose(List<Sheet> sheets, @Nullable String word) {
    return Stream.concat(
            sheets.stream().filter(s -> word == null || s.getName().equalsIgnoreCase(word)),
            sheets.stream().filter(s -> Integer.toString(sheets.indexOf(s) + 1).equals(word)))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no such sheet; --sheet takes one of "
                        + sheets.stream().map(s -> Line.quote(s.getName())).toList()));
  }

  @Override
  public @Nullable Line next() {
    while (rows.hasNext()) {
      Row row = rows.next();
      unevaluated += (int) row.stream().filter(Workbook::isUnevaluated).count();
      if (unevaluated >= Samples.MIN_ROWS) {
        throw new IllegalArgumentException(
            "row "
                + row.getRowNum()
                + " and others hold formulas with no saved values; open the workbook in a"
                + " spreadsheet program and save it");
      }
      String text =
          row.stream().map(Workbook::text).collect(Collectors.joining("\t")).stripTrailing();
      if (text.length() > Lines.MAX_LENGTH) {
        throw new IllegalArgumentException(
            "row "
                + row.getRowNum()
                + " is longer than the limit of "
                + Lines.MAX_LENGTH
                + " characters");
      }
      if (!text.isBlank()) {
        return new Line(row.getRowNum(), text);
      }
    }
    return null;
  }

  private static boolean isUnevaluated(org.dhatim.fastexcel.reader.@Nullable Cell cell) {
    return cell != null
        && cell.getFormula() != null
        && Objects.requireNonNullElse(cell.getRawValue(), "").isEmpty()
        && !(cell.getValue() instanceof String);
  }

  private static String text(org.dhatim.fastexcel.reader.@Nullable Cell cell) {
    if (cell == null || cell.getType() == CellType.EMPTY) {
      return "";
    }
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return number(number.doubleValue(), cell.getDataFormatId(), cell.getDataFormatString());
    }
    if (value instanceof Boolean on) {
      return on ? "1" : "0";
    }
    String text =
        value == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : value.toString();
    return text.replaceAll("\\p{Cc}", " ").replace('"', '\'');
  }

  /**
   * Writes a numeric cell as text. Excel stores a date or a time as a number of days since 30
   * December 1899, and only the cell's format tells it from other numbers.
   */
  private static String number(double value, @Nullable Integer id, @Nullable String format) {
    String letters = formatLetters(id, format);
    boolean date = letters.contains("d") || letters.contains("y"),
        clock = letters.contains("h") || letters.contains("s");
    if (!(date || clock) || value < 0 || value > MAX_DATE_DAYS) {
      return value == Math.rint(value) && Math.abs(value) < MAX_WHOLE_NUMBER
          ? Long.toString((long) value)
          : Double.toString(value);
    }
    LocalDateTime time =
        LocalDateTime.of(1899, 12, 30, 0, 0)
            .plus(Duration.ofMillis(Math.round(value * 86_400_000)));
    return time.format(
        date || letters.contains("[")
            ? DateTimeFormatter.ISO_LOCAL_DATE_TIME
            : DateTimeFormatter.ISO_LOCAL_TIME);
  }

  /**
   * Returns the letters of a number format that show what it displays: d or y for a date, h or s
   * for a clock time, and "[" for an elapsed time, which may exceed a day. Excel's built-in formats
   * are known by their number.
   */
  private static String formatLetters(@Nullable Integer id, @Nullable String format) {
    if (id == null) {
      return "";
    }
    return switch (id) {
      case 0 -> "";
      case 14, 15, 16, 17 -> "d";
      case 18, 19, 20, 21, 45, 47 -> "s";
      case 22 -> "ds";
      case 46 -> "[s";
      default ->
          format == null
              ? ""
              : FORMAT_LITERALS.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    };
  }
}
