package dev.riesz.formula.internal.graph;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Finds the variables in which formulas are linear, apart from a term that is free of them. */
public final class Linearity {
  /** Any degree above 1, and any dependence that is not polynomial. */
  private static final int NONLINEAR = 2;

  private Linearity() {}

  /**
   * Returns parameters in all of which at once the formulas are affine. No more can be added. Of
   * a·b only the first is taken.
   */
  public static BitSet parameters(List<Node> formulas, int count) {
    List<Node> order = Node.inOrder(formulas);
    BitSet linear = new BitSet();
    for (int j = 0; j < count; j++) {
      linear.set(j);
      linear.set(
          j, isAffine(order, n -> n.operation() == Operation.PARAMETER && linear.get(n.index())));
    }
    return linear;
  }

  /** Returns whether a formula is affine in the leaves that pass a test. */
  public static boolean isAffine(Node formula, Predicate<Node> variables) {
    return isAffine(Node.inOrder(List.of(formula)), variables);
  }

  private static boolean isAffine(List<Node> order, Predicate<Node> variables) {
    Set<Node> linear = new HashSet<>();
    for (Node node : order) {
      int inside = 0;
      for (Node operand : node.operands()) {
        inside += linear.contains(operand) ? 1 : 0;
      }
      int degree =
          switch (node.operation()) {
            case PARAMETER, COLUMN -> variables.test(node) ? 1 : 0;
            case ADD, SUBTRACT, SELECT -> Math.min(1, inside);
            case MULTIPLY -> inside;
            case DIVIDE -> linear.contains(node.operand(1)) ? NONLINEAR : inside;
            default -> inside * NONLINEAR;
          };
      if (degree >= NONLINEAR) {
        return false;
      } else if (degree == 1) {
        linear.add(node);
      }
    }
    return true;
  }
}
