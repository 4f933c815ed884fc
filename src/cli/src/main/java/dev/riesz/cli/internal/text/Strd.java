package dev.riesz.cli.internal.text;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of NIST's Statistical Reference Datasets. Its preamble has tables of its own, which
 * may be longer than the data, so the data are found by their header, such as "Data: y x".
 */
public final class Strd implements Rows {
  private static final Pattern HEADER = Pattern.compile("Data:((?:\\s++\\p{L}\\w*+)++)\\s*");

  private final Lines lines;
  private final List<Heading> headings;

  public Strd(Lines lines) throws IOException {
    this.lines = lines;
    headings = Stream.of(header(lines).split("\\s+", -1)).map(n -> new Heading(n, "")).toList();
  }

  /** Returns whether a file's first lines are those of such a file. */
  public static boolean recognises(List<Line> first) {
    return !first.isEmpty() && first.get(0).text().strip().equals("NIST/ITL StRD");
  }

  /** Passes the preamble, and returns the names of the columns. */
  private static String header(Lines lines) throws IOException {
    for (Line line = lines.next(); line != null; line = lines.next()) {
      Matcher header = HEADER.matcher(line.text());
      if (header.matches()) {
        return header.group(1).strip();
      }
    }
    throw new IllegalArgumentException(
        "the file begins as NIST's reference data do, but has no line such as \"Data: y x\"");
  }

  @Override
  public @Nullable Line next() throws IOException {
    Line line = lines.next();
    if (line == null) {
      return null;
    }
    String[] cells = line.text().strip().split("\\s+", -1);
    if (cells.length != headings.size()) {
      throw new IllegalArgumentException(
          "line %d, %s, does not have one number for each of the %d columns"
              .formatted(line.number(), Line.quote(line.text()), headings.size()));
    }
    return new Line(line.number(), String.join("\t", cells));
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }
}
