package dev.riesz.cli.internal.fit;

import dev.riesz.cli.internal.table.Column;
import dev.riesz.cli.internal.table.Variable;
import dev.riesz.cli.internal.table.Variables;
import dev.riesz.formula.Equations;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The names of some equations that are data in a file, with the times of an ODE and any sigma. */
final class Data {
  final Variables file;
  final @Nullable Variable sigma;

  /** The name of an ODE's times, or null if the equations are no ODE. */
  final @Nullable String time;

  private final Map<String, Variable> byName = new LinkedHashMap<>();

  /**
   * Looks up each name, and refuses equations that have nothing to fit in the file.
   *
   * @param chosen the names that --column gives
   */
  Data(
      Equations equations,
      Variables file,
      Set<String> chosen,
      @Nullable String timeColumn,
      @Nullable String sigmaColumn) {
    this.file = file;
    List<String> names = equations.names();
    boolean ode = !equations.states().isEmpty();
    for (String name : chosen) {
      boolean serves =
          name.equals(timeColumn)
              || name.equals(sigmaColumn)
              || (ode && Variables.TIME_NAMES.contains(name));
      if (!names.contains(name) && !serves) {
        throw new IllegalArgumentException(
            "--column gives %s, but the formula's names are %s"
                .formatted(name, String.join(", ", names)));
      }
    }
    names.forEach(name -> file.named(name).ifPresent(variable -> byName.put(name, variable)));
    if (ode && Variables.TIME_NAMES.containsAll(byName.keySet())) {
      throw unmet(
          "no state of the ODE (%s) is a column".formatted(String.join(", ", equations.states())),
          equations.states().get(0));
    } else if (byName.isEmpty()) {
      throw unmet(
          "no name of the formula (%s) is a column".formatted(String.join(", ", names)),
          names.stream().findFirst().orElse("y"));
    } else if (!ode && timeColumn != null) {
      throw new IllegalArgumentException(
          "--time is for differential equations; to call a column t, give --column t="
              + timeColumn);
    }
    time = ode ? addTime(equations, timeColumn) : null;
    sigma = sigmaColumn == null ? null : file.option("--sigma", sigmaColumn);
    if (sigma != null && byName.containsValue(sigma)) {
      throw new IllegalArgumentException(
          "--sigma names %s, which the formula uses as data; it takes the column of standard deviations"
              .formatted(sigma.source()));
    }
  }

  /**
   * Finds the times, and returns their name: the formula's if it uses them, or else a free one. In
   * an ODE, t means the time whatever its column is called.
   */
  private String addTime(Equations equations, @Nullable String word) {
    List<String> names = equations.names();
    Variable times =
        word != null
            ? file.option("--time", word)
            : file.time()
                .orElseThrow(
                    () ->
                        new IllegalArgumentException(
                            "no column is named t or time; give --time, or --sample-time. "
                                + file.describe()));
    Variables.TIME_NAMES.stream()
        .filter(name -> names.contains(name) && !equations.states().contains(name))
        .forEach(name -> byName.putIfAbsent(name, times));
    for (Map.Entry<String, Variable> entry : byName.entrySet()) {
      if (entry.getValue().equals(times)) {
        return entry.getKey();
      }
    }
    Column column = times.column();
    String name =
        Stream.concat(
                Stream.of(column == null ? "t" : column.symbol()),
                Stream.iterate("time", n -> n + "_"))
            .filter(n -> n.matches("\\p{L}[\\p{L}\\d_]*") && !names.contains(n))
            .findFirst()
            .orElseThrow();
    byName.put(name, times);
    return name;
  }

  /** Returns the refusal of a formula that needs a name, such as this one, to be data. */
  IllegalArgumentException unmet(String problem, String name) {
    int example =
        Stream.concat(file.inAnotherCase(name).stream(), file.unused().stream())
            .mapToInt(Column::number)
            .findFirst()
            .orElse(1);
    return new IllegalArgumentException(
        "%s. %s. Write the headings in the formula, in their case, or give a name its column, as with --column %s=%d"
            .formatted(problem, file.describe(), name, example));
  }

  /** Returns the data, in the order of the formula. */
  Map<String, Variable> byName() {
    return Collections.unmodifiableMap(byName);
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** Returns a name or an expression for an axis, with the unit if it is a column's name. */
  String label(String text) {
    Variable variable = byName.get(text);
    return variable == null ? text : variable.label(text);
  }

  /** Returns the values of a name that is data in some rows. */
  double[] values(String name, int[] rows) {
    double[] all = Objects.requireNonNull(byName.get(name)).values();
    return Arrays.stream(rows).mapToDouble(i -> all[i]).toArray();
  }
}
