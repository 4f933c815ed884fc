package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Cell;
import dev.riesz.cli.internal.text.Line;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The evidence in a column on whether 1,234 and 1.234 are near one or over a thousand. */
final class Marks {
  private static final int POINT = 0;
  private static final int COMMA = 1;

  private final boolean[] certain = new boolean[2];
  private final @Nullable String[] doubt = new String[2];
  private boolean hundreds;

  void add(Cell.Numeral numeral, int line, String text) {
    int mark = numeral.mark() == ',' ? COMMA : POINT;
    if (numeral.mark() == 0) {
      hundreds |= Math.abs(numeral.value()) >= 100 && Math.abs(numeral.value()) < 1000;
    } else if (!numeral.doubtful()) {
      certain[mark] = true;
    } else if (doubt[mark] == null) {
      doubt[mark] = Line.quote(text) + " on line " + line;
    }
  }

  void check(String column, List<Marks> file, List<String> warnings) {
    boolean commas = file.stream().anyMatch(marks -> marks.certain[COMMA]);
    for (int mark : new int[] {POINT, COMMA}) {
      boolean usual = mark == COMMA ? commas : !commas;
      if (doubt[mark] == null || certain[mark] || (usual && !certain[1 - mark])) {
        continue;
      }
      String problem =
          "%s: the %s in %s could mark decimals or thousands"
              .formatted(column, mark == COMMA ? "comma" : "point", doubt[mark]);
      if (certain[1 - mark] || hundreds) {
        throw new IllegalArgumentException(
            problem + "; save the file without thousands separators");
      }
      warnings.add(problem + "; it was read as a decimal mark");
    }
  }
}
