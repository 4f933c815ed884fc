package dev.riesz.cli.internal.fit;

import dev.riesz.formula.Residuals;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One equation of a fit, or one observed state of an ODE, and which of its sides is measured. */
final class Relation {
  /** A side of an equation, with the names in it that are data and those that are to be found. */
  record Side(String text, List<String> data, List<String> unknowns) {
    boolean isMeasured() {
      return !data.isEmpty() && unknowns.isEmpty();
    }
  }

  final Side left;
  final Side right;

  /** The table's rows that it uses. */
  final int[] rows;

  /** The position of its first residual among all. */
  final int offset;

  private final @Nullable String time;

  /**
   * Sorts the names of a part of the residuals.
   *
   * @param sought the unknowns, and the states of an ODE
   */
  Relation(Residuals.Part part, int offset, Data data, List<String> sought) {
    this.offset = offset;
    rows = part.rows();
    time = data.time;
    // An observed state has one name for both its column and itself.
    left =
        time != null && part.left().equals(part.right())
            ? new Side(part.left(), List.of(part.left()), List.of())
            : side(part.left(), part.leftNames(), data, sought);
    right = side(part.right(), part.rightNames(), data, sought);
  }

  private static Side side(String text, List<String> names, Data data, List<String> sought) {
    return new Side(
        text,
        names.stream().filter(name -> data.has(name) && !sought.contains(name)).toList(),
        names.stream().filter(sought::contains).toList());
  }

  /** Returns the side that holds data and no unknown, or null if the equation is implicit. */
  @Nullable Side measured() {
    return left.isMeasured() ? left : right.isMeasured() ? right : null;
  }

  /** Returns the side opposite the measured one. */
  Side fitted() {
    return left.isMeasured() ? right : left;
  }

  /** Returns the data on which the fitted side depends. */
  List<String> predictors() {
    return Stream.concat(Stream.ofNullable(time), fitted().data().stream()).distinct().toList();
  }

  /** Returns the measured side, or else the whole equation. */
  String name() {
    Side measured = measured();
    return measured == null ? left.text() + " = " + right.text() : measured.text();
  }
}
