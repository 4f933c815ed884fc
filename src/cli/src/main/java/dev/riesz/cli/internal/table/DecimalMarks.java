package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Cell;
import dev.riesz.cli.internal.text.Line;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects a column's evidence on whether the mark in 1,234 or 1.234 separates decimals or
 * thousands. Such a cell is always parsed with a decimal mark. The other cells then decide whether
 * that is accepted, noted in a warning, or refused.
 */
final class DecimalMarks {
  private static final int POINT = 0;
  private static final int COMMA = 1;

  /**
   * For the point and the comma, whether some cell shows it to be the decimal mark, as 0,5 does.
   */
  private final boolean[] certain = new boolean[2];

  /**
   * For the point and the comma, the first cell in which it is ambiguous, as a message names it.
   */
  private final @Nullable String[] firstAmbiguous = new String[2];

  /**
   * Whether the column has a whole number from 100 to 999, beside which 1,200 suggests thousands.
   */
  private boolean hasWholeHundreds;

  void add(Cell.Numeral numeral, int line, String text) {
    int mark = numeral.mark() == ',' ? COMMA : POINT;
    if (numeral.mark() == 0) {
      hasWholeHundreds |= Math.abs(numeral.value()) >= 100 && Math.abs(numeral.value()) < 1000;
    } else if (!numeral.ambiguous()) {
      certain[mark] = true;
    } else if (firstAmbiguous[mark] == null) {
      firstAmbiguous[mark] = Line.quote(text) + " on line " + line;
    }
  }

  /**
   * Refuses ambiguous cells if the column suggests thousands, and warns if nothing settles them. A
   * mark is settled if this column shows it to be decimal, or if it is the file's usual decimal
   * mark and this column does not use the other.
   *
   * @param file the evidence of all the file's columns
   */
  void check(String column, List<DecimalMarks> file, List<String> warnings) {
    boolean commas = file.stream().anyMatch(marks -> marks.certain[COMMA]);
    for (int mark : new int[] {POINT, COMMA}) {
      boolean usual = mark == COMMA ? commas : !commas;
      if (firstAmbiguous[mark] == null || certain[mark] || (usual && !certain[1 - mark])) {
        continue;
      }
      String problem =
          "%s: the %s in %s could mark decimals or thousands"
              .formatted(column, mark == COMMA ? "comma" : "point", firstAmbiguous[mark]);
      if (certain[1 - mark] || hasWholeHundreds) {
        throw new IllegalArgumentException(
            problem + "; save the file without thousands separators");
      }
      warnings.add(problem + "; it was read as a decimal mark");
    }
  }
}
