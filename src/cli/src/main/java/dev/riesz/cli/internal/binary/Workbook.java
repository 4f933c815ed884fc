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

/** One sheet of an Excel workbook (.xlsx), as the lines that it would be in a text file. */
public final class Workbook implements Rows {
  /** Sheets of numbers unpack to 5 to 20 times their size. */
  private static final int MOST_EXPANSION = 100;

  private static final long MOST_BYTES = 1L << 30;

  /** Every part but the sheets is held in memory. */
  private static final long MOST_HELD = 32 << 20;

  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+])[^]]*]|general");

  private final Iterator<Row> rows;
  private int unevaluated;

  private Workbook(Iterator<Row> rows) {
    this.rows = rows;
  }

  public static boolean isOne(byte[] head) {
    return head.length > 4 && head[0] == 'P' && head[1] == 'K' && head[2] == 3 && head[3] == 4;
  }

  public static Table read(Path path, @Nullable String sheet, int maxRows) {
    try {
      requireModestSize(path);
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
          throw isOurs(e) ? new IllegalArgumentException(e.getMessage() + hint, e) : e;
        }
      }
    } catch (IOException | RuntimeException e) {
      if (e instanceof IllegalArgumentException refusal && isOurs(e)) {
        throw refusal;
      }
      throw new IllegalArgumentException(
          "this is not a whole .xlsx workbook; open it in a spreadsheet program and save it again,"
              + " or export it as CSV",
          e);
    }
  }

  /** The parser throws the same type, with messages that are no use to the user. */
  private static boolean isOurs(Exception e) {
    return Stream.of(e.getStackTrace())
        .limit(1)
        .anyMatch(frame -> frame.getClassName().startsWith("dev.riesz"));
  }

  /** Counts what really unpacks, since the sizes that an archive states may be false. */
  private static void requireModestSize(Path path) throws IOException {
    long most = Math.min(MOST_BYTES, MOST_EXPANSION * Files.size(path) + (4 << 20)),
        total = 0,
        held = 0;
    byte[] buffer = new byte[1 << 16];
    try (var zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        boolean kept =
            !entry.getName().contains("worksheets/")
                && entry.getName().matches("(?i).*(sharedStrings|styles|workbook|Content_Types).*");
        try (InputStream in = zip.getInputStream(entry)) {
          for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
            total += n;
            held += kept ? n : 0;
            if (total > most || held > MOST_HELD) {
              throw new IllegalArgumentException(
                  "the workbook is too large: %s to more than %d MB; export the sheet as CSV"
                      .formatted(
                          total > most ? "it unpacks" : "its text and styles unpack",
                          (total > most ? most : MOST_HELD) >> 20));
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
      unevaluated +=
          (int)
              row.stream()
                  .filter(
                      cell ->
                          cell != null
                              && cell.getFormula() != null
                              && Objects.requireNonNullElse(cell.getRawValue(), "").isEmpty()
                              && !(cell.getValue() instanceof String))
                  .count();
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
   * A date or a time is a number of days, known only by its format. The formats up to 47 are built
   * in.
   */
  private static String number(double value, @Nullable Integer id, @Nullable String format) {
    String letters =
        id == null || id == 0
            ? ""
            : id >= 14 && id <= 17
                ? "d"
                : id == 22
                    ? "ds"
                    : id == 46
                        ? "[s"
                        : (id >= 18 && id <= 21) || id == 45 || id == 47
                            ? "s"
                            : format == null
                                ? ""
                                : LITERALS.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    boolean date = letters.contains("d") || letters.contains("y"),
        clock = letters.contains("h") || letters.contains("s");
    if (!(date || clock) || value < 0 || value > 1e6) {
      return value == Math.rint(value) && Math.abs(value) < 1e15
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
}
