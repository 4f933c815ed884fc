package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Undefined;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * The surfaces of all switches, the side of each that the solution is on, and the search for the
 * next crossing along a step.
 */
final class Surfaces {
  /**
   * A crossing is located to this share of its distance. The next step then gets that much closer.
   */
  private static final double PRECISION = 1e-5;

  /** The shortest interval that is examined, as a share of the step. */
  private static final double SHORTEST = 0x1p-64;

  /**
   * An interval may hide two crossings unless g in its middle is this close to the chord, as a
   * share of the least |g| that was seen in it.
   */
  private static final double STRAIGHT = 0.25;

  /** Intervals are divided off their centres, so that no period of g can match the samples. */
  private static final double DIVISION = 0.4503;

  /**
   * A condition that takes more evaluations than this in one step is not resolved by it, and
   * shortens it.
   */
  private static final int MOST_EVALUATIONS = 1000;

  /** One component of a switch's condition. */
  record Surface(Switch owner, int component) {
    double at(double t, double[] x) {
      return owner.condition().at(t, x)[component];
    }

    /** The partial derivative by time. The condition is likely to be smooth over the span. */
    double byTime(double t, double[] x, double span) {
      return TimeDerivative.of(owner.condition(), t, x, span)[component];
    }

    /** The derivative by the states and the parameters. */
    double[] gradient(double t, double[] x) {
      Sparse jacobian = owner.condition().jacobian(t, x);
      double[] row = new double[jacobian.columns];
      jacobian.addRow(component, 1, row);
      return row;
    }
  }

  final List<Surface> all = new ArrayList<>();

  /**
   * The sign of each condition, which is 0 until the solution has left a surface that it began on.
   */
  final double[] sides;

  private final List<Switch> switches;
  private int evaluations;

  Surfaces(List<Switch> switches) {
    this.switches = switches;
    for (Switch owner : switches) {
      IntStream.range(0, owner.condition().size()).forEach(k -> all.add(new Surface(owner, k)));
    }
    this.sides = new double[all.size()];
  }

  double[] values(double t, double[] x) {
    double[] g = new double[0];
    for (Switch owner : switches) {
      g = Vectors.concat(g, owner.condition().at(t, x));
    }
    return g;
  }

  /** The conditions at a point of the solution, where they must be numbers. */
  double[] definedValues(double t, double[] x) {
    double[] g = values(t, x);
    if (Arrays.stream(g).anyMatch(Double::isNaN)) {
      throw new Undefined("the condition of a switch is NaN at t = %.9g", t);
    }
    return g;
  }

  /** Takes the sides from a point of the solution. */
  void placeAt(double t, double[] x) {
    double[] g = definedValues(t, x);
    Arrays.setAll(sides, k -> Math.signum(g[k]));
  }

  /** The surfaces on whose other side these values of the conditions lie. */
  int[] crossedBy(double[] g) {
    return IntStream.range(0, g.length).filter(k -> g[k] * sides[k] < 0).toArray();
  }

  /**
   * The share of a step that is free of crossings, if that is not all of it.
   *
   * @param conditions gives all conditions at a share of the step
   */
  OptionalDouble firstCrossing(DoubleFunction<double[]> conditions) {
    double[] before = conditions.apply(0), known = sides.clone();
    if (crossedBy(before).length > 0) {
      return OptionalDouble.of(0);
    }
    evaluations = 0;
    double from = 0;
    OptionalDouble found = OptionalDouble.empty();
    for (int node = 0; node < RadauTableau.STAGES && found.isEmpty(); node++) {
      double to = RadauTableau.NODES[node];
      double[] after = conditions.apply(to);
      found = search(conditions, from, before, to, after);
      from = to;
      before = after;
    }
    // A side that the search has filled in holds only if this step is taken.
    System.arraycopy(known, 0, sides, 0, sides.length);
    return found;
  }

  /** Notes the side to which the solution has left each surface that it began on. */
  void leave(double[] g) {
    Arrays.setAll(sides, k -> sides[k] == 0 && !Double.isNaN(g[k]) ? Math.signum(g[k]) : sides[k]);
  }

  private OptionalDouble search(
      DoubleFunction<double[]> conditions,
      double from,
      double[] before,
      double to,
      double[] after) {
    if (to - from <= Math.max(SHORTEST, PRECISION * from)) {
      leave(after);
      return crossedBy(after).length > 0 || Arrays.stream(after).anyMatch(Double::isNaN)
          ? OptionalDouble.of(from)
          : OptionalDouble.empty();
    }
    if (++evaluations > MOST_EVALUATIONS) {
      return OptionalDouble.of(from);
    }
    double middle = from + DIVISION * (to - from);
    double[] between = conditions.apply(middle);
    if (IntStream.range(0, sides.length)
        .noneMatch(k -> mayCross(k, before[k], between[k], after[k]))) {
      return OptionalDouble.empty();
    }
    OptionalDouble left = search(conditions, from, before, middle, between);
    return left.isPresent() ? left : search(conditions, middle, between, to, after);
  }

  private boolean mayCross(int k, double before, double between, double after) {
    if (sides[k] == 0) {
      return between != 0 || after != 0;
    }
    double least = Math.min(sides[k] * before, Math.min(sides[k] * between, sides[k] * after));
    // A condition that is not defined further on, as a logarithm may be, can be crossed before
    // that.
    return !(least >= 0)
        || Math.abs(between - before - DIVISION * (after - before)) > STRAIGHT * least;
  }
}
