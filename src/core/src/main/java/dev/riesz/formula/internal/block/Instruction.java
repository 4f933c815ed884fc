package dev.riesz.formula.internal.block;

import dev.riesz.autodiff.internal.elementary.Workspace;
import dev.riesz.formula.internal.graph.Node;
import java.util.Arrays;

/**
 * One operation on a block of rows. Each loop is short and stands in a method of its own, with one
 * index for all its arrays, since only such loops are vectorised by Java 17.
 *
 * @param target the register that receives the result, or the number of an output
 * @param a the first operand: a register, or the position of a number, as the kind says
 * @param node the node that is computed, for its function
 */
record Instruction(Kind kind, int target, int a, int b, int c, Node node) {
  enum Kind {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    /** Register a plus number b, and so on for the next three. */
    ADD_NUMBER,
    SUBTRACT_NUMBER,
    MULTIPLY_BY_NUMBER,
    DIVIDE_BY_NUMBER,
    /** Number b minus register a. */
    SUBTRACT_FROM_NUMBER,
    /** Number b over register a. */
    DIVIDE_NUMBER,
    /** Number a in every row. */
    BROADCAST,
    UNIVARIATE,
    /** The function of register a, with its slope into register b. */
    UNIVARIATE_AND_SLOPE,
    BIVARIATE,
    /** Any other operation, a row at a time. */
    BY_ROW,
    /** Register a is the output with the target's number. */
    OUTPUT
  }

  /** Computes the first {@code count} rows. An output is left to the caller. */
  void run(double[][] registers, double[] numbers, int count, Workspace work) {
    double[] z = registers[target];
    switch (kind) {
      case ADD -> add(registers[a], registers[b], z, count);
      case SUBTRACT -> subtract(registers[a], registers[b], z, count);
      case MULTIPLY -> multiply(registers[a], registers[b], z, count);
      case DIVIDE -> divide(registers[a], registers[b], z, count);
      case ADD_NUMBER -> add(registers[a], numbers[b], z, count);
      case SUBTRACT_NUMBER -> add(registers[a], -numbers[b], z, count);
      case MULTIPLY_BY_NUMBER -> multiply(registers[a], numbers[b], z, count);
      case DIVIDE_BY_NUMBER -> divide(registers[a], numbers[b], z, count);
      case SUBTRACT_FROM_NUMBER -> subtract(numbers[b], registers[a], z, count);
      case DIVIDE_NUMBER -> divide(numbers[b], registers[a], z, count);
      case BROADCAST -> Arrays.fill(z, 0, count, numbers[a]);
      case UNIVARIATE -> node.univariate().values(registers[a], z, count, work);
      case UNIVARIATE_AND_SLOPE ->
          node.univariate().valuesAndSlopes(registers[a], z, registers[b], count, work);
      case BIVARIATE -> node.bivariate().values(registers[a], registers[b], z, count, work);
      case BY_ROW -> byRow(registers[a], registers[b], registers[c], z, count);
      case OUTPUT -> throw new IllegalStateException("an output computes nothing");
    }
  }

  static void add(double[] x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] + y[i];
    }
  }

  private static void add(double[] x, double y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] + y;
    }
  }

  private static void subtract(double[] x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] - y[i];
    }
  }

  private static void subtract(double x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x - y[i];
    }
  }

  private static void multiply(double[] x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] * y[i];
    }
  }

  private static void multiply(double[] x, double y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] * y;
    }
  }

  private static void divide(double[] x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] / y[i];
    }
  }

  private static void divide(double[] x, double y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x[i] / y;
    }
  }

  private static void divide(double x, double[] y, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = x / y[i];
    }
  }

  private void byRow(double[] x, double[] y, double[] w, double[] z, int count) {
    for (int i = 0; i < count; i++) {
      z[i] = node.compute(x[i], y[i], w[i]);
    }
  }
}
