package dev.riesz.formula.internal.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Differentiates a graph in forward mode, into more graph. Each node carries derivatives only for
 * the variables on which it depends, so a sum of terms with parameters of their own costs no more
 * than the terms do.
 */
public final class Derivatives {
  /**
   * The most derivatives that are formed for one formula. A product of n unknowns needs n²/2, so a
   * text within its own limits could still fill the memory.
   */
  private static final int MOST_TANGENTS = 1_000_000;

  private static final Node TWO = Node.constant(2);

  /**
   * A derivative, as the product of a number and of a part that varies by row. The chain rule's
   * factors that are the same in all rows go into the number, and so cost nothing for each row.
   */
  private record Tangent(Node scale, Node shape) {
    static final Tangent UNIT = new Tangent(Node.ONE, Node.ONE);

    static Tangent of(Node derivative) {
      return UNIT.times(derivative);
    }

    Tangent times(Node factor) {
      return factor.variesByRow()
          ? new Tangent(scale, shape.times(factor))
          : new Tangent(scale.times(factor), shape);
    }

    Tangent over(Node divisor) {
      return divisor.variesByRow()
          ? new Tangent(scale, shape.over(divisor))
          : new Tangent(scale.over(divisor), shape);
    }

    Tangent negated() {
      return new Tangent(scale.negated(), shape);
    }

    Tangent plus(Tangent other) {
      return shape.equals(other.shape)
          ? new Tangent(scale.plus(other.scale), shape)
          : of(node().plus(other.node()));
    }

    Node node() {
      return scale.times(shape);
    }
  }

  private final Map<Node, Map<Integer, Tangent>> tangents = new HashMap<>();
  private int formed;

  private Derivatives() {}

  /**
   * Returns the derivative of a formula in each variable, which is a parameter or a column. It is
   * {@link Node#ZERO} for those that do not occur.
   */
  public static List<Node> of(Node formula, List<Node> variables) {
    Map<Object, Integer> numbers = new HashMap<>();
    variables.forEach(variable -> numbers.put(variable.signature(), numbers.size()));
    Derivatives all = new Derivatives();
    for (Node node : Node.inOrder(List.of(formula))) {
      Integer number = numbers.get(node.signature());
      all.tangents.put(node, number != null ? Map.of(number, Tangent.UNIT) : all.chainRule(node));
    }
    Map<Integer, Tangent> found = all.tangentsOf(formula);
    return IntStream.range(0, variables.size())
        .mapToObj(j -> found.containsKey(j) ? found.get(j).node() : Node.ZERO)
        .toList();
  }

  private Map<Integer, Tangent> tangentsOf(Node node) {
    return Objects.requireNonNull(tangents.get(node));
  }

  private Map<Integer, Tangent> chainRule(Node node) {
    if (node.operands().isEmpty()) {
      return Map.of();
    }
    Node a = node.operand(0), b = node.operand(node.operands().size() - 1);
    return switch (node.operation()) {
      case ADD -> sum(a, t -> t, b, t -> t);
      case SUBTRACT -> sum(a, t -> t, b, Tangent::negated);
      case MULTIPLY ->
          a.equals(b)
              ? through(a, t -> t.times(TWO).times(a))
              : sum(a, t -> t.times(b), b, t -> t.times(a));
      case DIVIDE -> sum(a, t -> t.over(b), b, t -> t.negated().times(node).over(b));
      case UNIVARIATE -> through(a, times(node.slope(0)));
      case BIVARIATE -> sum(a, times(node.slope(0)), b, times(node.slope(1)));
      case SELECT -> selected(a, tangentsOf(node.operand(1)), tangentsOf(b));
      case LESS, AT_MOST -> Map.of();
      default -> throw new IllegalStateException("slopes are not differentiated again");
    };
  }

  private static UnaryOperator<Tangent> times(Node slope) {
    return t -> t.times(slope);
  }

  private Map<Integer, Tangent> through(Node operand, UnaryOperator<Tangent> rule) {
    Map<Integer, Tangent> result = new HashMap<>(tangentsOf(operand));
    count(result.size());
    result.replaceAll((j, t) -> rule.apply(t));
    return result;
  }

  private Map<Integer, Tangent> sum(
      Node a, UnaryOperator<Tangent> ruleOfA, Node b, UnaryOperator<Tangent> ruleOfB) {
    Map<Integer, Tangent> result = through(a, ruleOfA);
    through(b, ruleOfB).forEach((j, t) -> result.merge(j, t, Tangent::plus));
    return result;
  }

  /** The derivative is selected as the value is, so a NaN in the other branch does no harm. */
  private Map<Integer, Tangent> selected(
      Node test, Map<Integer, Tangent> then, Map<Integer, Tangent> otherwise) {
    Tangent zero = Tangent.of(Node.ZERO);
    Map<Integer, Tangent> result = new HashMap<>(then);
    result.putAll(otherwise);
    count(result.size());
    result.replaceAll(
        (j, t) ->
            Tangent.of(
                test.select(
                    then.getOrDefault(j, zero).node(), otherwise.getOrDefault(j, zero).node())));
    return result;
  }

  private void count(int more) {
    formed += more;
    if (formed > MOST_TANGENTS) {
      throw new IllegalArgumentException(
          "the formula is too large: its derivative passes the limit of "
              + MOST_TANGENTS
              + " operations");
    }
  }
}
