package dev.riesz.cli.internal.text;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One way to split a line into cells: a separator, and whether each value carries a label, as in
 * the serial log "t:0.5,y:2". A file's dialect is found by trying them all on some of its rows. Not
 * safe to share between threads.
 */
public final class Dialect {
  public static final int MAX_COLUMNS = 256;
  private static final List<Character> SEPARATORS = List.of('\t', ';', ',', '|', ' ');
  private static final Pattern SPACES = Pattern.compile("\\s+");
  // The Arduino serial monitor puts "12:00:01.250 -> " before each line.
  private static final Pattern ARDUINO_PREFIX = Pattern.compile("^([\\d:.]{8,}) -> ");

  /** A name, perhaps with a unit in brackets, and then ":" or "=". Group 1 is the name and unit. */
  private static final Pattern LABEL =
      Pattern.compile(
          "(?<![^\\s,;|])(\\p{L}[\\p{L}\\d_]{0,40}+(?: ?[(\\[][^)\\]]{1,12}[)\\]])?) ?[:=] *");

  private final char separator;
  private final boolean labelled;
  private final CsvParser parser;

  private Dialect(char separator, boolean labelled) {
    this.separator = separator;
    this.labelled = labelled;
    var settings = new CsvParserSettings();
    settings.getFormat().setDelimiter(separator);
    settings.getFormat().setLineSeparator("\n");
    settings.setCommentProcessingEnabled(false);
    settings.setNullValue("");
    settings.setEmptyValue("");
    settings.trimQuotedValues(true);
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(MAX_COLUMNS + 1);
    parser = new CsvParser(settings);
  }

  public static Dialect separatedBy(char separator) {
    return new Dialect(separator, /* labelled= */ false);
  }

  /** Returns the dialect that reads most of the digits in some rows of data as numbers. */
  static Dialect of(List<Line> sample) {
    List<Line> rows = withoutHeader(sample);
    Dialect best = new Dialect(',', /* labelled= */ false);
    long bestScore = 0;
    for (boolean labelled : new boolean[] {false, true}) {
      for (char separator : SEPARATORS) {
        var dialect = new Dialect(separator, labelled);
        long score = rows.stream().mapToLong(dialect::score).sum();
        if (score > bestScore) {
          best = dialect;
          bestScore = score;
        }
      }
    }
    return best;
  }

  /**
   * Drops the leading lines that hold text in every dialect, unless most rows do. The rows "1,2"
   * and "2,4" have as many digits with a decimal comma, so the 1 in "Time,Level 1" would decide.
   */
  private static List<Line> withoutHeader(List<Line> sample) {
    List<Dialect> all = SEPARATORS.stream().map(Dialect::separatedBy).toList();
    List<Line> rest =
        sample.stream().dropWhile(line -> all.stream().allMatch(d -> d.findsText(line))).toList();
    return 2 * rest.size() >= sample.size() ? rest : sample;
  }

  private boolean findsText(Line line) {
    return Stream.of(splitOrEmpty(line.text())).anyMatch(c -> Cell.of(c) == Cell.Other.TEXT);
  }

  /**
   * Rates how well this dialect splits a row, by the digits that end up in numbers or timestamps. A
   * digit weighs as much as the greatest number of cells, so that the count of cells only breaks
   * ties.
   */
  private long score(Line row) {
    long score = 0;
    int numerals = 0;
    for (String text : splitOrEmpty(row.text())) {
      Cell cell = Cell.of(text);
      numerals += cell instanceof Cell.Numeral ? 1 : 0;
      if (cell.isValue()) {
        score += 1 + MAX_COLUMNS * text.chars().filter(Character::isDigit).count();
      }
    }
    if (labelled) {
      // Labels count only if every number has one; otherwise they belong to a note.
      return numerals > 0 && numerals == labels(row).size() ? score + 1 : 0;
    }
    return score;
  }

  boolean isComma() {
    return separator == ',';
  }

  public boolean isSpaces() {
    return separator == ' ';
  }

  /** Returns the names in a row such as "t:0.5,y:2", or none if rows carry no names. */
  public List<String> labels(Line row) {
    return labelled ? LABEL.matcher(row.text()).results().map(m -> m.group(1)).toList() : List.of();
  }

  public String[] split(Line line) {
    String[] cells = splitOrEmpty(line.text());
    if (cells.length == 0 || cells.length > MAX_COLUMNS) {
      throw new IllegalArgumentException(
          "line " + line.number() + " has more than the limit of " + MAX_COLUMNS + " columns");
    }
    return cells;
  }

  /** Returns the cells, or none if there are too many. */
  String[] splitOrEmpty(String line) {
    String text = labelled ? LABEL.matcher(line).replaceAll("") : line;
    if (text.contains(" -> ")) {
      Matcher arrow = ARDUINO_PREFIX.matcher(text);
      text = arrow.replaceFirst("$1" + separator);
    }
    if (isSpaces()) {
      text = SPACES.matcher(text.strip()).replaceAll(" ");
    }
    if (text.indexOf('"') < 0) {
      return splitUnquoted(text);
    }
    try {
      String[] cells = parser.parseLine(text);
      return cells == null ? new String[] {""} : cells;
    } catch (TextParsingException e) {
      return new String[0];
    }
  }

  /** Splits a line as the parser would, but without its cost of setting up for each line. */
  private String[] splitUnquoted(String text) {
    int count = 1;
    for (int i = text.indexOf(separator); i >= 0; i = text.indexOf(separator, i + 1)) {
      count++;
    }
    String[] cells = new String[count > MAX_COLUMNS + 1 ? 0 : count];
    for (int j = 0, start = 0; j < cells.length; j++) {
      int end = j == count - 1 ? text.length() : text.indexOf(separator, start);
      cells[j] = text.substring(start, end).trim();
      start = end + 1;
    }
    return cells;
  }
}
