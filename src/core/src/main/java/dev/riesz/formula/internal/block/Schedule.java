package dev.riesz.formula.internal.block;

import dev.riesz.formula.internal.block.Instruction.Kind;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Orders the operations of a graph, and gives each result a register. A register is used again once
 * its value is no longer needed, which keeps a block's registers in the cache.
 *
 * <p>Whatever is the same in all rows is hoisted: it is one of the {@link #numbers}, which are
 * computed once for all blocks. The first registers hold the {@link #inputs}.
 */
final class Schedule {
  final List<Node> inputs = new ArrayList<>();
  final List<Node> numbers = new ArrayList<>();
  final List<Instruction> instructions = new ArrayList<>();
  int registerCount;

  private final Map<Node, Integer> registers = new HashMap<>();
  private final Map<Node, Integer> usesLeft = new HashMap<>();

  /** For a function node, the node of its slope, which the same instruction computes. */
  private final Map<Node, Node> slopes = new HashMap<>();

  private final Deque<Integer> free = new ArrayDeque<>();
  private final Predicate<Node> isInput;

  /**
   * Schedules the outputs.
   *
   * @param isInput tells the nodes that vary by row and are given, not computed
   */
  Schedule(List<Node> outputs, Predicate<Node> isInput) {
    this.isInput = isInput;
    List<Node> computed = Node.inOrder(outputs).stream().filter(this::isComputed).toList();
    outputs.forEach(this::countUse);
    for (Node node : computed) {
      if (comesWithItsFunction(node)) {
        slopes.put(node.operand(1), node);
      } else {
        node.operands().forEach(this::countUse);
      }
    }
    registerCount = inputs.size();
    Map<Node, List<Integer>> numbered = new HashMap<>();
    for (int k = 0; k < outputs.size(); k++) {
      if (isComputed(outputs.get(k))) {
        numbered.computeIfAbsent(outputs.get(k), node -> new ArrayList<>()).add(k);
      } else {
        output(k, outputs.get(k));
      }
    }
    for (Node node : computed) {
      if (!comesWithItsFunction(node)) {
        compute(node);
      }
      numbered.getOrDefault(node, List.of()).forEach(k -> output(k, node));
    }
  }

  private boolean isComputed(Node node) {
    return node.variesByRow() && !isInput.test(node);
  }

  private static boolean comesWithItsFunction(Node node) {
    return node.operation() == Operation.SLOPE;
  }

  private void countUse(Node node) {
    if (isComputed(node)) {
      usesLeft.merge(node, 1, Integer::sum);
    } else if (node.variesByRow() && registers.putIfAbsent(node, inputs.size()) == null) {
      inputs.add(node);
    }
  }

  private void output(int number, Node node) {
    int register = register(node);
    instructions.add(new Instruction(Kind.OUTPUT, number, register, 0, 0, node));
    release(node, register);
  }

  private void compute(Node node) {
    List<Node> operands = node.operands();
    Node a = operands.get(0), b = operands.get(Math.min(1, operands.size() - 1));
    Kind mixed = a.variesByRow() == b.variesByRow() ? null : mixedKind(node, a.variesByRow());
    if (mixed != null) {
      Node varying = a.variesByRow() ? a : b;
      int from = register(varying), number = number(a.variesByRow() ? b : a);
      instructions.add(new Instruction(mixed, allocate(node), from, number, 0, node));
      release(varying, from);
      return;
    }
    int[] from = operands.stream().mapToInt(this::register).toArray();
    int last = from.length - 1, target = allocate(node);
    Node slope = slopes.get(node);
    instructions.add(
        slope != null
            ? new Instruction(Kind.UNIVARIATE_AND_SLOPE, target, from[0], allocate(slope), 0, node)
            : new Instruction(
                kind(node), target, from[0], from[Math.min(1, last)], from[last], node));
    for (int k = 0; k <= last; k++) {
      release(operands.get(k), from[k]);
    }
  }

  private static Kind kind(Node node) {
    return switch (node.operation()) {
      case ADD -> Kind.ADD;
      case SUBTRACT -> Kind.SUBTRACT;
      case MULTIPLY -> Kind.MULTIPLY;
      case DIVIDE -> Kind.DIVIDE;
      case UNIVARIATE -> Kind.UNIVARIATE;
      case BIVARIATE -> Kind.BIVARIATE;
      default -> Kind.BY_ROW;
    };
  }

  /** The instruction for arithmetic on a register and a number, or null if it is no arithmetic. */
  private static @Nullable Kind mixedKind(Node node, boolean numberIsSecond) {
    return switch (node.operation()) {
      case ADD -> Kind.ADD_NUMBER;
      case MULTIPLY -> Kind.MULTIPLY_BY_NUMBER;
      case SUBTRACT -> numberIsSecond ? Kind.SUBTRACT_NUMBER : Kind.SUBTRACT_FROM_NUMBER;
      case DIVIDE -> numberIsSecond ? Kind.DIVIDE_BY_NUMBER : Kind.DIVIDE_NUMBER;
      default -> null;
    };
  }

  private int number(Node node) {
    numbers.add(node);
    return numbers.size() - 1;
  }

  /** The register that holds a node. A number is first copied into every row of a new one. */
  private int register(Node node) {
    if (node.variesByRow()) {
      return Objects.requireNonNull(registers.get(node));
    }
    int target = allocate(node);
    instructions.add(new Instruction(Kind.BROADCAST, target, number(node), 0, 0, node));
    return target;
  }

  private int allocate(Node node) {
    int register = free.isEmpty() ? registerCount++ : free.pop();
    registers.put(node, register);
    return register;
  }

  private void release(Node node, int register) {
    if (!node.variesByRow() || (isComputed(node) && usesLeft.merge(node, -1, Integer::sum) == 0)) {
      free.push(register);
    }
  }
}
