package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Reads a node as a sum of many terms, or as a product of powers, however it was bracketed. */
final class Terms {
  /** A term with its sign and multiplicity, or a factor with its exponent. */
  record Term(Node node, double count) {}

  private Terms() {}

  static boolean isSum(Node node) {
    return node.operation() == Operation.ADD || node.operation() == Operation.SUBTRACT;
  }

  static boolean isProduct(Node node) {
    return node.operation() == Operation.MULTIPLY || node.operation() == Operation.DIVIDE;
  }

  /** Returns the terms of a sum or the factors of a product, in the order of the text. */
  static List<Term> of(Node node) {
    Predicate<Node> inner = isSum(node) ? Terms::isSum : Terms::isProduct;
    List<Node> order = Node.inOrder(List.of(node));
    Map<Node, Double> counts = new HashMap<>(Map.of(node, 1.0));
    Deque<Term> terms = new ArrayDeque<>();
    for (int k = order.size() - 1; k >= 0; k--) {
      Node next = order.get(k);
      double count = counts.getOrDefault(next, 0.0);
      if (count != 0 && inner.test(next)) {
        boolean inverse =
            next.operation() == Operation.SUBTRACT || next.operation() == Operation.DIVIDE;
        counts.merge(next.operand(0), count, Double::sum);
        counts.merge(next.operand(1), inverse ? -count : count, Double::sum);
      } else if (count != 0) {
        terms.addFirst(new Term(next, count));
      }
    }
    return List.copyOf(terms);
  }

  /**
   * Returns the sets of unknowns that belong to one term of a sum alone, such as the place and the
   * width of a peak. Any unknown that is in none of them is a set of its own.
   *
   * @param searched the unknowns to consider
   */
  static List<BitSet> groups(List<Node> formulas, BitSet searched) {
    List<Node> order = Node.inOrder(formulas);
    Set<Node> sums = new LinkedHashSet<>(order.stream().filter(Terms::isSum).toList());
    order.stream().filter(Terms::isSum).forEach(sum -> sum.operands().forEach(sums::remove));
    Set<BitSet> groups = new LinkedHashSet<>();
    BitSet left = (BitSet) searched.clone();
    for (Node sum : sums) {
      List<Node> terms = of(sum).stream().map(Term::node).toList();
      for (Node term : terms) {
        BitSet own = term.parameters();
        own.and(searched);
        // Terms with the same unknowns, as a·cos(wt) and b·sin(wt) are, count as one.
        BitSet whole = (BitSet) own.clone();
        for (Node other : terms) {
          BitSet theirs = other.parameters();
          theirs.and(searched);
          if (!theirs.equals(whole)) {
            own.andNot(theirs);
          }
        }
        if (term.variesByRow() && !own.isEmpty()) {
          groups.add(own);
          left.andNot(own);
        }
      }
    }
    left.stream().forEach(j -> groups.add(Node.parameter(j).parameters()));
    return List.copyOf(groups);
  }
}
