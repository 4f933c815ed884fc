package dev.riesz.formula.internal.graph;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.autodiff.internal.elementary.Univariate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One operation in the graph of a formula. Nodes are immutable, and are compared by identity. The
 * factories fold constants, and drop what cannot change a value, such as a factor of 1.
 *
 * <p>A long sum makes a deep graph, so no code may walk a graph by recursion on its operands. Use
 * {@link #inOrder}.
 */
public final class Node {
  private static final BitSet NONE = new BitSet();

  public static final Node ZERO = constant(0);
  public static final Node ONE = constant(1);
  private static final Node MINUS_ONE = constant(-1);

  private final Operation operation;
  private final List<Node> operands;

  /** The value of a constant, the index of a parameter or column, or the function to apply. */
  private final @Nullable Object detail;

  private final BitSet parameters;
  private final BitSet columns;

  private Node(Operation operation, @Nullable Object detail, List<Node> operands) {
    this.operation = operation;
    this.detail = detail;
    this.operands = operands;
    BitSet p = operation == Operation.PARAMETER ? only(index()) : NONE;
    BitSet c = operation == Operation.COLUMN ? only(index()) : NONE;
    for (Node operand : operands) {
      p = union(p, operand.parameters);
      c = union(c, operand.columns);
    }
    parameters = p;
    columns = c;
  }

  private static BitSet only(int index) {
    BitSet set = new BitSet();
    set.set(index);
    return set;
  }

  /** Shares an operand's set where it can, since most nodes add nothing to it. */
  private static BitSet union(BitSet a, BitSet b) {
    if (a.isEmpty() || b.isEmpty()) {
      return a.isEmpty() ? b : a;
    }
    BitSet both = (BitSet) a.clone();
    both.or(b);
    return both.equals(a) ? a : both.equals(b) ? b : both;
  }

  public static Node constant(double value) {
    return new Node(Operation.CONSTANT, value, List.of());
  }

  public static Node parameter(int index) {
    return new Node(Operation.PARAMETER, index, List.of());
  }

  public static Node column(int index) {
    return new Node(Operation.COLUMN, index, List.of());
  }

  private static Node of(Operation operation, @Nullable Object detail, Node... operands) {
    Node node = new Node(operation, detail, List.of(operands));
    if (node.hasParameters() || node.variesByRow()) {
      return node;
    }
    int last = operands.length - 1;
    return constant(
        node.compute(
            operands[0].constant(),
            operands[Math.min(1, last)].constant(),
            operands[last].constant()));
  }

  public Node plus(Node y) {
    return is(0) ? y : y.is(0) ? this : of(Operation.ADD, null, this, y);
  }

  public Node minus(Node y) {
    return y.is(0) ? this : of(Operation.SUBTRACT, null, this, y);
  }

  public Node times(Node y) {
    return is(1) ? y : y.is(1) ? this : of(Operation.MULTIPLY, null, this, y);
  }

  public Node over(Node y) {
    return y.is(1) ? this : of(Operation.DIVIDE, null, this, y);
  }

  public Node negated() {
    boolean negation = operation == Operation.MULTIPLY && operand(0).is(-1);
    return negation ? operand(1) : MINUS_ONE.times(this);
  }

  public Node apply(Univariate f) {
    return of(Operation.UNIVARIATE, f, this);
  }

  /** The commonest powers become products, which are many times as fast and within 2 ulp. */
  public Node apply(Bivariate f, Node y) {
    if (f == Bivariate.POW && y.is(1)) {
      return this;
    } else if (f == Bivariate.POW && (y.is(2) || y.is(3))) {
      return y.is(2) ? times(this) : times(this).times(this);
    } else if (f == Bivariate.POW && y.is(-1)) {
      return ONE.over(this);
    }
    return of(Operation.BIVARIATE, f, this, y);
  }

  /** The comparison of this with y, for {@link #select}. */
  public Node isBelow(Node y, boolean strictly) {
    return of(strictly ? Operation.LESS : Operation.AT_MOST, null, this, y);
  }

  /** The choice by this comparison. */
  public Node select(Node then, Node otherwise) {
    return is(1) ? then : is(0) ? otherwise : of(Operation.SELECT, null, this, then, otherwise);
  }

  /** The slope of this function node in its operand k. */
  Node slope(int k) {
    return operation == Operation.UNIVARIATE
        ? of(Operation.SLOPE, detail, operand(0), this)
        : of(
            k == 0 ? Operation.SLOPE_IN_FIRST : Operation.SLOPE_IN_SECOND,
            detail,
            operand(0),
            operand(1),
            this);
  }

  /** Applies this node's operation to the values of its operands. Those it lacks are ignored. */
  public double compute(double a, double b, double c) {
    return switch (operation) {
      case CONSTANT -> constant();
      case PARAMETER, COLUMN -> throw new IllegalStateException("a leaf has no operands");
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case DIVIDE -> a / b;
      case UNIVARIATE -> univariate().value(a);
      case SLOPE -> univariate().slope(a, b);
      case BIVARIATE -> bivariate().value(a, b);
      case SLOPE_IN_FIRST -> bivariate().slopeInFirst(a, b, c);
      case SLOPE_IN_SECOND -> bivariate().slopeInSecond(a, b, c);
      case LESS -> a < b ? 1 : a >= b ? 0 : Double.NaN;
      case AT_MOST -> a <= b ? 1 : a > b ? 0 : Double.NaN;
      case SELECT -> a == 1 ? b : a == 0 ? c : Double.NaN;
    };
  }

  /** Returns all nodes that the roots need, each once and after its operands. */
  public static List<Node> inOrder(List<Node> roots) {
    List<Node> order = new ArrayList<>();
    Map<Node, Boolean> placed = new HashMap<>();
    Deque<Node> pending = new ArrayDeque<>(roots);
    while (!pending.isEmpty()) {
      Node node = pending.getFirst();
      if (placed.putIfAbsent(node, false) == null) {
        for (int k = node.operands.size() - 1; k >= 0; k--) {
          if (!placed.containsKey(node.operand(k))) {
            pending.addFirst(node.operand(k));
          }
        }
      } else {
        pending.removeFirst();
        if (placed.replace(node, false, true)) {
          order.add(node);
        }
      }
    }
    return order;
  }

  /** Returns this graph with each parameter and column replaced by what a function gives for it. */
  public Node substitute(UnaryOperator<Node> leaves) {
    Map<Node, Node> copies = new HashMap<>();
    Node copy = this;
    for (Node node : inOrder(List.of(this))) {
      Node[] operands = node.operands.stream().map(copies::get).toArray(Node[]::new);
      if (operands.length > 0) {
        copy = of(node.operation, node.detail, operands);
      } else {
        copy = node.operation == Operation.CONSTANT ? node : leaves.apply(node);
      }
      copies.put(node, copy);
    }
    return copy;
  }

  /** Returns the same formulas, with one node for all that compute the same. */
  public static List<Node> shareEqualParts(List<Node> formulas) {
    Map<Node, Node> copies = new HashMap<>();
    Map<List<Object>, Node> known = new HashMap<>();
    for (Node node : inOrder(formulas)) {
      List<Node> operands = node.operands.stream().map(copies::get).toList();
      copies.put(
          node,
          known.computeIfAbsent(
              List.of(node.signature(), operands),
              key -> new Node(node.operation, node.detail, operands)));
    }
    return formulas.stream().map(copies::get).toList();
  }

  /** Two nodes with equal signatures compute the same from the same operands. */
  Object signature() {
    return detail == null ? operation : List.of(operation, detail);
  }

  public Operation operation() {
    return operation;
  }

  public List<Node> operands() {
    return operands;
  }

  public Node operand(int k) {
    return operands.get(k);
  }

  /** Whether this is the given constant. */
  public boolean is(double value) {
    return operation == Operation.CONSTANT && constant() == value;
  }

  public double constant() {
    return (Double) Objects.requireNonNull(detail);
  }

  public int index() {
    return (Integer) Objects.requireNonNull(detail);
  }

  public Univariate univariate() {
    return (Univariate) Objects.requireNonNull(detail);
  }

  public Bivariate bivariate() {
    return (Bivariate) Objects.requireNonNull(detail);
  }

  public boolean hasParameters() {
    return !parameters.isEmpty();
  }

  /** Whether it depends on one of these parameters. */
  public boolean hasAny(BitSet indices) {
    return parameters.intersects(indices);
  }

  public boolean variesByRow() {
    return !columns.isEmpty();
  }

  /** Returns a copy of the indices of the parameters on which it depends. */
  public BitSet parameters() {
    return (BitSet) parameters.clone();
  }

  /** Returns a copy of the indices of the columns on which it depends. */
  public BitSet columns() {
    return (BitSet) columns.clone();
  }
}
