package dev.riesz.cli.internal.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds where the table lies in a file, from the file's first lines, which are called its head.
 *
 * <p>Titles and settings may come before the data, so the last lines of the head are the surest to
 * be data. They decide the dialect and which columns hold values. The first run of rows with no
 * text in those columns then locates the table, and the header is sought above it.
 */
public final class Layout {
  /** The number of lines in the head. The data must begin early enough to fill its last rows. */
  public static final int HEAD_LINES = 1000;

  /**
   * The number of rows, at the end of the head, that decide the dialect and the columns. More would
   * outvote more faulty rows, but leave less room above the data.
   */
  private static final int SAMPLE_ROWS = 60;

  /** This many rows of data in succession locate the table. One alone may be a line of settings. */
  private static final int RUN_LENGTH = 3;

  /**
   * The most lines of names that are compared as the header. The nearest to the data may hold units
   * or settings, and distant ones are unlikely to describe the columns.
   */
  private static final int MAX_HEADER_CANDIDATES = 3;

  /** The most warnings about skipped lines, so that a long header does not bury the report. */
  private static final int MAX_WARNINGS = 3;

  public final Dialect dialect;

  /** The columns that hold a value in most rows. */
  public final BitSet filled = new BitSet();

  /** The index in the head of the first row of data. */
  public final int start;

  public final List<String> warnings = new ArrayList<>();

  /** Warnings of a line that may as well be a setting as a faulty first row. */
  public final List<String> doubts = new ArrayList<>();

  private final List<Line> head;

  /** Whether the first column holds no numbers, so that #12 in it is a label and no comment. */
  private final boolean startsWithLabels;

  private List<String> names = List.of();
  private List<String> units = List.of();

  /**
   * Finds the layout of a file's head.
   *
   * @param stated the headings if the format states them, in which case the lines are data alone,
   *     with tabs between the cells; otherwise empty
   */
  public Layout(List<Line> head, List<Heading> stated) {
    this.head = head;
    List<Line> rows =
        head.stream()
            .filter(l -> !l.hasCommentMark() || l.isNumbered())
            .filter(l -> l.text().chars().anyMatch(Character::isDigit))
            .toList();
    List<Line> sample = rows.subList(Math.max(0, rows.size() - SAMPLE_ROWS), rows.size());
    dialect = stated.isEmpty() ? Dialect.of(sample) : Dialect.separatedBy('\t');
    startsWithLabels =
        sample.stream()
            .noneMatch(l -> Cell.of(at(List.of(dialect.splitOrEmpty(l.text())), 0)).isValue());
    findFilledColumns(sample.stream().filter(l -> !isComment(l)).toList());
    if (!stated.isEmpty()) {
      names = stated.stream().map(Heading::name).toList();
      units = stated.stream().map(Heading::unit).toList();
      start = 0;
      return;
    }
    int firstRun = findFirstRun();
    if (head.size() == HEAD_LINES && firstRun > HEAD_LINES - SAMPLE_ROWS) {
      throw tooFarDown();
    }
    int header = findHeader(firstRun);
    start = firstRow(header, firstRun);
    nameFromLabels(head.get(firstRun));
    warnOfSkippedLines(header);
  }

  /** Returns the refusal of a file whose data begin too late to be found in the head. */
  public static IllegalArgumentException tooFarDown() {
    return new IllegalArgumentException(
        "no table of numbers begins within the limit of %d lines above the data; remove some of those lines"
            .formatted(HEAD_LINES - SAMPLE_ROWS));
  }

  /** Returns the heading of a column, counted from 0. It is empty if the file gives none. */
  public Heading heading(int column) {
    return Heading.of(at(names, column), at(units, column));
  }

  /** Returns the number of cells in the header, or 0 if there is none. */
  public int namedWidth() {
    return names.size();
  }

  /** Returns whether the header names a column, counted from 0. */
  public boolean isNamed(int column) {
    return !at(names, column).isEmpty();
  }

  /**
   * Returns whether a row has no text, and a value in a named column. It is then data even if the
   * columns that most rows fill are empty, as where two experiments share a file.
   */
  public boolean fillsOtherColumns(String[] cells) {
    return Arrays.stream(cells).noneMatch(c -> Cell.of(c) == Cell.Other.TEXT)
        && IntStream.range(0, cells.length)
            .anyMatch(j -> isNamed(j) && Cell.of(cells[j]).isValue());
  }

  public boolean isComment(Line line) {
    return line.hasCommentMark() && !(startsWithLabels && line.isNumbered());
  }

  /** Returns whether a comment has the cells of a row of data, with or without its mark. */
  public boolean resemblesRow(Line comment) {
    return Stream.of(comment.text(), comment.uncommented())
        .map(text -> List.of(dialect.splitOrEmpty(text)))
        .anyMatch(
            cells ->
                cells.size() >= filled.length()
                    && count(cells, c -> Cell.of(c).isValue()) > 0
                    && filled.stream()
                        .noneMatch(j -> j > 0 && Cell.of(cells.get(j)) == Cell.Other.TEXT));
  }

  private void findFilledColumns(List<Line> sample) {
    int[] valueCount = new int[Dialect.MAX_COLUMNS];
    for (Line line : sample) {
      String[] cells = dialect.split(line);
      for (int j = 0; j < cells.length; j++) {
        valueCount[j] += Cell.of(cells[j]).isValue() ? 1 : 0;
      }
    }
    int most = Arrays.stream(valueCount).max().orElse(0);
    if (most == 0 && head.size() == HEAD_LINES) {
      throw tooFarDown();
    } else if (most == 0) {
      throw new IllegalArgumentException(
          "no rows of numbers were found; line %d is %s"
              .formatted(
                  head.get(head.size() - 1).number(),
                  Line.quote(head.get(head.size() - 1).text())));
    }
    for (int j = 0; j < valueCount.length; j++) {
      filled.set(j, 2 * valueCount[j] > most);
    }
  }

  /**
   * Returns the index at which the first run of rows of data starts, or else that of the first such
   * row.
   */
  private int findFirstRun() {
    int first = -1;
    for (int i = 0, run = 0; i < head.size(); i++) {
      run = isData(i) ? run + 1 : 0;
      if (run == RUN_LENGTH) {
        return i - (RUN_LENGTH - 1);
      }
      first = first < 0 && run > 0 ? i : first;
    }
    if (first < 0) {
      throw head.size() == HEAD_LINES
          ? tooFarDown()
          : new IllegalArgumentException("no row of numbers is free of text in its columns");
    }
    return first;
  }

  /**
   * Sets the names and units, and returns the index of the header, or −1. A candidate is a line
   * above the data with a name for each filled column. The one that names the most roles, such as
   * time or input, wins. A tie goes to a line that is not one of units, and then to the nearest.
   */
  private int findHeader(int firstRun) {
    int header = -1;
    long best = Long.MIN_VALUE;
    for (int i = firstRun - 1, candidates = 0; i >= 0 && candidates < MAX_HEADER_CANDIDATES; i--) {
      List<String> cells = headerCells(i);
      int named =
          namesChannels(cells, i, firstRun) ? filled.cardinality() : count(cells, Layout::isName);
      // An index column often has no name.
      int unnamed = cells.size() > 1 && at(cells, 0).isEmpty() && filled.get(0) ? 1 : 0;
      if (named > 0 && named + unnamed == filled.cardinality()) {
        candidates++;
        int score = 2 * count(cells, c -> Heading.of(c, "").saysRole()) - (isUnits(cells) ? 1 : 0);
        if (score > best) {
          best = score;
          header = i;
          names = cells;
        }
      }
    }
    if (header >= 0 && header + 1 < firstRun && isUnits(headerCells(header + 1))) {
      units = headerCells(header + 1);
    }
    return header;
  }

  /**
   * Returns whether line i is a header although it holds numbers, as in "x-axis,1,2". Oscilloscopes
   * name their channels by number, after the name of the time and often above a row of units.
   */
  private boolean namesChannels(List<String> cells, int i, int firstRun) {
    String first = at(cells, filled.nextSetBit(0));
    return Cell.of(first) == Cell.Other.TEXT
        && count(cells, c -> c.matches("\\d") || Cell.of(c) == Cell.Other.TEXT)
            == filled.cardinality()
        && filled.stream().mapToObj(j -> at(cells, j)).distinct().count() == filled.cardinality()
        && (i + 1 < firstRun
            ? isUnits(headerCells(i + 1))
                && count(cells, c -> c.matches("\\d")) > 0
                && first.matches("(?i)x.?axis|t|time.*")
            : Heading.of(first, "").saysTime() || Heading.of(first, "").saysT());
  }

  /**
   * Returns whether a cell can be a name. Programs write NA for a missing value, but Na is sodium.
   */
  private static boolean isName(String cell) {
    return Cell.of(cell) == Cell.Other.TEXT || cell.equals("Na");
  }

  private static boolean isInfinity(String cell) {
    return cell.matches("(?i)[-+−]?(inf|infinity|∞)");
  }

  /** Splits a line as a header, which may be a comment and may be punctuated unlike the data. */
  private List<String> headerCells(int i) {
    String text = head.get(i).uncommented();
    List<String> cells = List.of(dialect.splitOrEmpty(text));
    int width = filled.length();
    if (dialect.isSpaces() || cells.size() < width) {
      String punctuation = "\\s*[,;\t]\\s*";
      String wideSpace = "\\s{2,}";
      String spaceNotBeforeUnit = "\\s+(?![\\s(\\[])";
      for (String gap : List.of(punctuation, wideSpace, spaceNotBeforeUnit)) {
        String[] words = text.strip().replace("\"", "").split(gap, -1);
        // Single spaces may as well belong to a title.
        if (words.length == width && (dialect.isSpaces() || !gap.equals(spaceNotBeforeUnit))) {
          return List.of(words);
        }
      }
    }
    return dialect.isSpaces() && cells.size() != width && filled.cardinality() == width
        ? List.of()
        : cells;
  }

  /**
   * Returns the index of the first row of data. That may come before the first run, since an early
   * row with a faulty cell must be reported and not skipped.
   */
  private int firstRow(int header, int firstRun) {
    for (int i = header + 1; i < firstRun; i++) {
      // Under a header, "Range,10,10" is metadata, but "ca. 0.1,10,10" is a faulty row.
      String first = at(cells(i), filled.nextSetBit(0));
      boolean labelled = (first.matches("\\D+") && !isInfinity(first)) || isComment(head.get(i));
      if (isData(i)
          || (header >= 0 && valueCount(i) > 0 && !labelled)
          || fillsOtherColumns(dialect.splitOrEmpty(head.get(i).text()))) {
        return i;
      }
    }
    return firstRun;
  }

  /**
   * Takes the names from a row such as "t:0.5,y:2". Leading columns without labels stay unnamed.
   */
  private void nameFromLabels(Line row) {
    List<String> labels = dialect.labels(row);
    if (!labels.isEmpty() && labels.size() <= filled.length()) {
      names = new ArrayList<>(labels);
      while (names.size() < filled.length()) {
        names.add(0, "");
      }
    }
  }

  /**
   * Warns of lines above the first row that look like data, or like a header that does not match
   * the columns. Where commas separate the cells, such a header is refused, since decimal commas
   * may have split each number in two.
   */
  private void warnOfSkippedLines(int header) {
    // Without a header, the table may begin as far up as the lines are shaped like its rows.
    int top = header < 0 ? start : header + 1;
    while (header < 0
        && top > 0
        && hasWidthOfRows(top - 1)
        && (valueCount(top - 1) > 0 || isHiddenRow(top - 1))) {
      top--;
    }
    for (int i = 0; i < start; i++) {
      boolean near = header < 0 ? i == start - 1 : i > header;
      boolean data =
          isData(i) || (near && 2 * valueCount(i) > (header < 0 ? filled.cardinality() : 0));
      boolean unusedHeader =
          names.isEmpty()
              && near
              && Arrays.stream(head.get(i).text().split("[,;\t ]", -1))
                      .filter(word -> Heading.of(word, "").saysRole())
                      .count()
                  > 1;
      String line = "line " + head.get(i).number() + ", " + Line.quote(head.get(i).text());
      if (unusedHeader && dialect.isComma() && cells(i).size() > 1) {
        throw new IllegalArgumentException(
            "the header on %s, does not match the %d columns of numbers below it; if they have decimal commas, save the file with semicolons"
                .formatted(line, filled.cardinality()));
      } else if (unusedHeader) {
        warnings.add(line + ", does not have one name for each column, so it was not used");
      } else if (data) {
        warnings.add(line + ", was skipped as part of the header");
      } else if (i >= top && isHiddenRow(i)) {
        (header < 0 ? doubts : warnings).add(line + ", was skipped as a comment");
      } else if (i >= top
          && hasWidthOfRows(i)
          && !isComment(head.get(i))
          && !isUnits(headerCells(i))
          && count(cells(i), c -> !c.isEmpty()) > 0) {
        doubts.add(line + ", was skipped as part of the header");
      }
    }
    shorten(warnings);
    shorten(doubts);
  }

  private boolean hasWidthOfRows(int i) {
    return cells(i).size() == cells(start).size() || isHiddenRow(i);
  }

  private boolean isHiddenRow(int i) {
    return isComment(head.get(i)) && resemblesRow(head.get(i));
  }

  private static void shorten(List<String> skipped) {
    int more = skipped.size() - MAX_WARNINGS;
    if (more > 1) {
      skipped.subList(MAX_WARNINGS, skipped.size()).clear();
      skipped.add(more + " more such lines above the data were skipped");
    }
  }

  /** Returns whether most of a line's cells that are not empty are units. */
  private boolean isUnits(List<String> cells) {
    return 2 * count(cells, Heading::isUnit) > count(cells, c -> !c.isEmpty());
  }

  /** Returns whether line i has a value and no text in the filled columns. */
  private boolean isData(int i) {
    return valueCount(i) > 0 && count(cells(i), c -> Cell.of(c) == Cell.Other.TEXT) == 0;
  }

  private int valueCount(int i) {
    return isComment(head.get(i)) ? 0 : count(cells(i), c -> Cell.of(c).isValue());
  }

  private List<String> cells(int i) {
    return List.of(dialect.splitOrEmpty(head.get(i).text()));
  }

  /** Counts the cells in the filled columns that pass a test. */
  private int count(List<String> cells, Predicate<String> test) {
    return (int) filled.stream().filter(j -> test.test(at(cells, j))).count();
  }

  private static String at(List<String> cells, int j) {
    return j < cells.size() ? cells.get(j) : "";
  }
}
