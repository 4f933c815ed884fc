package dev.riesz.cli.internal.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;

/** Where the table lies in a file, judged from its first lines: dialect, header and first row. */
public final class Layout {
  /** The data must begin within this many lines. */
  public static final int HEAD = 1000;

  private static final int PROBE = 60;

  public final Dialect dialect;

  /** The columns that hold a value in most rows. */
  public final BitSet filled = new BitSet();

  /** The index in the head of the first row of data. */
  public final int start;

  public final List<String> warnings = new ArrayList<>();
  private final List<Line> head;
  private List<String> names = List.of();
  private List<String> units = List.of();

  /** Takes the headings that the format states, if there are any. */
  public Layout(List<Line> head, List<Heading> stated) {
    this.head = head;
    List<Line> rows =
        head.stream()
            .filter(l -> !l.isComment() && l.text().chars().anyMatch(Character::isDigit))
            .toList();
    List<Line> probe = rows.subList(Math.max(0, rows.size() - PROBE), rows.size());
    dialect = stated.isEmpty() ? Dialect.of(probe) : Dialect.separatedBy('\t');
    findFilledColumns(probe);
    if (!stated.isEmpty()) {
      names = stated.stream().map(Heading::name).toList();
      units = stated.stream().map(Heading::unit).toList();
      start = 0;
      return;
    }
    int steady = firstSteadyRow();
    if (head.size() == HEAD && steady > HEAD - PROBE) {
      throw tooFarDown();
    }
    int header = findHeader(steady);
    start = firstRow(header, steady);
    nameFromLabels(head.get(steady));
    warnOfSkippedLines(header);
  }

  public static IllegalArgumentException tooFarDown() {
    return new IllegalArgumentException(
        "no table of numbers begins within the limit of %d lines above the data; remove some of those lines"
            .formatted(HEAD - PROBE));
  }

  public Heading heading(int column) {
    return Heading.of(at(names, column), at(units, column));
  }

  public int namedWidth() {
    return names.size();
  }

  private void findFilledColumns(List<Line> probe) {
    int[] values = new int[Dialect.MAX_COLUMNS];
    for (Line line : probe) {
      String[] cells = dialect.split(line);
      for (int j = 0; j < cells.length; j++) {
        values[j] += Cell.of(cells[j]).isValue() ? 1 : 0;
      }
    }
    int most = Arrays.stream(values).max().orElse(0);
    if (most == 0 && head.size() == HEAD) {
      throw tooFarDown();
    } else if (most == 0) {
      throw new IllegalArgumentException(
          "no rows of numbers were found; line %d is %s"
              .formatted(
                  head.get(head.size() - 1).number(),
                  Line.quote(head.get(head.size() - 1).text())));
    }
    for (int j = 0; j < values.length; j++) {
      filled.set(j, 2 * values[j] > most);
    }
  }

  /** Returns the first of three clean rows in succession, or else the first clean row. */
  private int firstSteadyRow() {
    int first = -1;
    for (int i = 0, run = 0; i < head.size(); i++) {
      run = isClean(i) ? run + 1 : 0;
      if (run == 3) {
        return i - 2;
      }
      first = first < 0 && run > 0 ? i : first;
    }
    if (first < 0) {
      throw head.size() == HEAD
          ? tooFarDown()
          : new IllegalArgumentException("no row of numbers is free of text in its columns");
    }
    return first;
  }

  /** Of the lines of words above the data, takes the nearest that tells most of the roles. */
  private int findHeader(int steady) {
    int header = -1;
    long best = Long.MIN_VALUE;
    for (int i = steady - 1, seen = 0; i >= 0 && seen < 3; i--) {
      List<String> cells = headerCells(i);
      int named =
          namesChannels(cells, i, steady)
              ? filled.cardinality()
              : count(cells, c -> Cell.of(c) == Cell.Other.TEXT);
      // An index column often has no name.
      int unnamed = cells.size() > 1 && at(cells, 0).isEmpty() && filled.get(0) ? 1 : 0;
      if (named > 0 && named + unnamed == filled.cardinality()) {
        seen++;
        int score = 2 * count(cells, c -> Heading.of(c, "").saysRole()) - (isUnits(cells) ? 1 : 0);
        if (score > best) {
          best = score;
          header = i;
          names = cells;
        }
      }
    }
    if (header >= 0 && header + 1 < steady && isUnits(headerCells(header + 1))) {
      units = headerCells(header + 1);
    }
    return header;
  }

  /**
   * Oscilloscopes name their channels by number, after the name of the time and above a row of
   * units.
   */
  private boolean namesChannels(List<String> cells, int i, int steady) {
    String first = at(cells, filled.nextSetBit(0));
    return Cell.of(first) == Cell.Other.TEXT
        && count(cells, c -> c.matches("\\d") || Cell.of(c) == Cell.Other.TEXT)
            == filled.cardinality()
        && filled.stream().mapToObj(j -> at(cells, j)).distinct().count() == filled.cardinality()
        && (i + 1 < steady
            ? isUnits(headerCells(i + 1))
                && count(cells, c -> c.matches("\\d")) > 0
                && first.matches("(?i)x.?axis|t|time.*")
            : Heading.of(first, "").saysTime() || Heading.of(first, "").saysT());
  }

  /** Splits a line as a header, which may be a comment and may be punctuated unlike the data. */
  private List<String> headerCells(int i) {
    String text = head.get(i).text().replaceFirst("^ *(#+|%+|//) *(?=[^,;\t ])", "");
    List<String> cells = List.of(dialect.splitOrEmpty(text));
    int width = filled.length();
    if (dialect.isSpaces() || cells.size() < width) {
      for (String gap : List.of("\\s*[,;\t]\\s*", "\\s{2,}", "\\s+(?![\\s(\\[])")) {
        String[] words = text.strip().replace("\"", "").split(gap, -1);
        // Single spaces may as well belong to a title.
        if (words.length == width && (dialect.isSpaces() || !gap.contains("?!"))) {
          return List.of(words);
        }
      }
    }
    return dialect.isSpaces() && cells.size() != width && filled.cardinality() == width
        ? List.of()
        : cells;
  }

  private int firstRow(int header, int steady) {
    for (int i = header + 1; i < steady; i++) {
      // Under a header, "Range,10,10" is metadata, but "ca. 0.1,10,10" is a faulty row.
      boolean labelled =
          at(cells(i), filled.nextSetBit(0)).matches("\\D+") || head.get(i).isComment();
      if (isClean(i) || (header >= 0 && values(i) > 0 && !labelled)) {
        return i;
      }
    }
    return steady;
  }

  private void nameFromLabels(Line row) {
    List<String> labels = dialect.labels(row);
    if (!labels.isEmpty() && labels.size() <= filled.length()) {
      names = new ArrayList<>(labels);
      while (names.size() < filled.length()) {
        names.add(0, "");
      }
    }
  }

  private void warnOfSkippedLines(int header) {
    for (int i = 0; i < start && warnings.size() < 3; i++) {
      boolean near = header < 0 ? i == start - 1 : i > header;
      boolean data =
          isClean(i) || (near && 2 * values(i) > (header < 0 ? filled.cardinality() : 0));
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
      }
    }
  }

  private boolean isUnits(List<String> cells) {
    return 2 * count(cells, Heading::isUnit) > count(cells, c -> !c.isEmpty());
  }

  private boolean isClean(int i) {
    return values(i) > 0 && count(cells(i), c -> Cell.of(c) == Cell.Other.TEXT) == 0;
  }

  private int values(int i) {
    return head.get(i).isComment() ? 0 : count(cells(i), c -> Cell.of(c).isValue());
  }

  private List<String> cells(int i) {
    return List.of(dialect.splitOrEmpty(head.get(i).text()));
  }

  private int count(List<String> cells, Predicate<String> test) {
    return (int) filled.stream().filter(j -> test.test(at(cells, j))).count();
  }

  private static String at(List<String> cells, int j) {
    return j < cells.size() ? cells.get(j) : "";
  }
}
