package dev.riesz.cli.internal.text;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads LTspice's export of an AC analysis. There one cell holds both parts of a complex value, as
 * "(-3dB,-45°)" or as a real and an imaginary part, so each trace becomes two columns.
 */
public final class Ltspice implements Rows {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?\\d{1,3}[.,]\\d+[eE][-+]?\\d+|[-+]?\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?");

  private final Lines lines;
  private final List<String> traces;
  private final List<Heading> headings = new ArrayList<>(List.of(new Heading("Freq.", "Hz")));

  public Ltspice(Lines lines) throws IOException {
    this.lines = lines;
    List<Line> first = lines.ahead(3);
    traces = traces(first.get(0));
    boolean polar = first.get(2).text().contains("dB");
    for (String trace : traces) {
      headings.add(new Heading(trace + (polar ? " magnitude" : " real"), polar ? "dB" : ""));
      headings.add(new Heading(trace + (polar ? " phase" : " imaginary"), polar ? "deg" : ""));
    }
    lines.next();
  }

  /** Returns whether a file's first three lines are those of such an export. */
  public static boolean recognises(List<Line> first) {
    return first.size() == 3
        && first.get(0).text().matches("\"?Freq\\.\"?[\t,;| ].*")
        && numbers(first.get(2)).size() == 1 + 2 * traces(first.get(0)).size();
  }

  /** Returns the names of the traces. A comma in brackets, as in V(a,b), is part of a name. */
  private static List<String> traces(Line header) {
    return Stream.of(header.text().replace("\"", "").strip().split("[\t,;| ]+(?![^(]*\\))", -1))
        .skip(1)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  private static List<String> numbers(Line line) {
    return NUMBER.matcher(line.text()).results().map(m -> m.group().replace(',', '.')).toList();
  }

  @Override
  public @Nullable Line next() throws IOException {
    Line line = lines.next();
    if (line == null) {
      return null;
    }
    if (line.text().contains("Step Information")) {
      throw new IllegalArgumentException(
          "the file holds the runs of a .step command; export one run");
    }
    List<String> numbers = numbers(line);
    if (numbers.size() != headings.size()
        || (line.text().contains("(") && !line.text().contains(")"))) {
      throw new IllegalArgumentException(
          "line %d, %s, is not a frequency and two numbers for each of %s"
              .formatted(line.number(), Line.quote(line.text()), traces));
    }
    return new Line(line.number(), String.join("\t", numbers));
  }

  @Override
  public List<Heading> headings() {
    return headings;
  }
}
