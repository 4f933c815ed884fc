package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.formula.internal.syntax.Relation;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The unknown numbers, with the bounds and the starts that the user gave. Immutable. */
public final class Unknowns {
  /** The most unknowns in a fit, whose Jacobian is dense. */
  private static final int MOST_IN_FIT = 1000;

  private final List<String> names;
  private final double[] lower;
  private final double[] upper;
  private final double[] given;

  /**
   * Reads the bounds and the starts.
   *
   * @param started gives the node that the left side of a start stands for
   */
  Unknowns(
      List<String> names,
      Statements statements,
      Translator translator,
      Function<Expression, Node> started) {
    if (names.isEmpty()) {
      throw statements
          .equations()
          .get(0)
          .place()
          .error("there is no unknown, since every name is a column or is defined");
    }
    this.names = List.copyOf(names);
    lower = Vectors.filled(names.size(), Double.NEGATIVE_INFINITY);
    upper = Vectors.filled(names.size(), Double.POSITIVE_INFINITY);
    given = Vectors.filled(names.size(), Double.NaN);
    statements.constraints().forEach(constraint -> addBound(constraint, translator));
    for (Relation start : statements.starts()) {
      Expression left = start.left();
      boolean known = statements.names().containsAll(statements.namesIn(List.of(left)));
      Node unknown = known ? started.apply(left) : Node.ZERO;
      if (unknown.operation() != Operation.PARAMETER) {
        throw left.place()
            .error("%s is not one of the unknowns, which are %s", Printer.print(left), listed());
      }
      given[unknown.index()] = translator.constant(start.right(), "a start");
      if (Double.isInfinite(given[unknown.index()])) {
        throw start.right().place().error("a start must be finite");
      }
    }
  }

  /** The free names that are not among the others, and are not Euler's number. */
  static List<String> namesBeside(Collection<String> others, Statements statements) {
    boolean euler = statements.allowEulersNumber();
    Set<String> taken = new HashSet<>(others);
    return statements.names().stream()
        .filter(name -> !taken.contains(name) && !(euler && name.equals("e")))
        .toList();
  }

  static void requireFewEnoughToFit(List<String> names) {
    Checks.require(
        names.size() <= MOST_IN_FIT,
        "the formula has %d unknowns, which passes the limit of %d in a fit",
        names.size(),
        MOST_IN_FIT);
  }

  private void addBound(Relation constraint, Translator translator) {
    Node left = translator.node(constraint.left()), right = translator.node(constraint.right());
    boolean unknownIsLeft = left.operation() == Operation.PARAMETER;
    Node unknown = unknownIsLeft ? left : right, limit = unknownIsLeft ? right : left;
    if (unknown.operation() != Operation.PARAMETER || limit.operation() != Operation.CONSTANT) {
      throw constraint
          .place()
          .error(
              "expected a bound, with a constant on one side and on the other one of the unknowns,"
                  + " which are %s",
              listed());
    }
    int j = unknown.index();
    boolean fromBelow = constraint.isGreater() == unknownIsLeft;
    if (constraint.isEquation() || fromBelow) {
      lower[j] = Math.max(lower[j], limit.constant());
    }
    if (constraint.isEquation() || !fromBelow) {
      upper[j] = Math.min(upper[j], limit.constant());
    }
    if (!(Math.max(lower[j], -Double.MAX_VALUE) <= Math.min(upper[j], Double.MAX_VALUE))) {
      throw constraint
          .place()
          .error(
              "no value of %s is at least %s and at most %s",
              names.get(j), Printer.number(lower[j]), Printer.number(upper[j]));
    }
  }

  private String listed() {
    return String.join(", ", names);
  }

  public List<String> names() {
    return names;
  }

  public int count() {
    return names.size();
  }

  /** Returns the nodes of all unknowns, in their order. */
  public List<Node> nodes() {
    return IntStream.range(0, count()).mapToObj(Node::parameter).toList();
  }

  public double[] lower() {
    return lower.clone();
  }

  public double[] upper() {
    return upper.clone();
  }

  public boolean hasBounds() {
    return IntStream.range(0, count())
        .anyMatch(j -> Double.isFinite(lower[j]) || Double.isFinite(upper[j]));
  }

  /**
   * Returns the given starts, moved within the bounds, with NaN for an unknown that has none. One
   * that its bounds fix counts as given.
   */
  public double[] given() {
    return Vectors.tabulate(count(), j -> lower[j] == upper[j] ? lower[j] : within(j, given[j]));
  }

  /** Returns the given starts, with 1 or else the nearest bound for an unknown that has none. */
  public double[] start() {
    return Vectors.tabulate(count(), j -> within(j, Double.isNaN(given[j]) ? 1 : given[j]));
  }

  private double within(int j, double value) {
    return Math.max(lower[j], Math.min(upper[j], value));
  }
}
