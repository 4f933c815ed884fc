package dev.riesz.formula.internal.graph;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;

/** Evaluates formulas for one row, in plain numbers or in {@link Real}. Immutable. */
public final class RowProgram {
  private final Node[] nodes;

  /** The positions of each node's three operands. The last is repeated where there are fewer. */
  private final int[][] operands;

  private final int[] results;

  public RowProgram(List<Node> formulas) {
    nodes = Node.inOrder(formulas).toArray(Node[]::new);
    Map<Node, Integer> positions = new HashMap<>();
    operands = new int[nodes.length][3];
    for (int k = 0; k < nodes.length; k++) {
      positions.put(nodes[k], k);
      List<Node> own = nodes[k].operands();
      for (int i = 0; i < 3 && !own.isEmpty(); i++) {
        operands[k][i] = positions.getOrDefault(own.get(Math.min(i, own.size() - 1)), 0);
      }
    }
    results = formulas.stream().mapToInt(f -> positions.getOrDefault(f, 0)).toArray();
  }

  /** Returns the value of each formula, given the parameters and the row's entry in each column. */
  public double[] values(double[] parameters, IntToDoubleFunction row) {
    double[] v = new double[nodes.length];
    for (int k = 0; k < v.length; k++) {
      Node node = nodes[k];
      int[] at = operands[k];
      v[k] =
          switch (node.operation()) {
            case PARAMETER -> parameters[node.index()];
            case COLUMN -> row.applyAsDouble(node.index());
            default -> node.compute(v[at[0]], v[at[1]], v[at[2]]);
          };
    }
    double[] values = new double[results.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = v[results[k]];
    }
    return values;
  }

  /** The same in numbers that carry their derivatives. The formulas must hold no slopes. */
  public Real[] reals(Real[] parameters, IntFunction<Real> row) {
    Real[] v = new Real[nodes.length];
    for (int k = 0; k < v.length; k++) {
      Node node = nodes[k];
      int[] at = operands[k];
      v[k] =
          switch (node.operation()) {
            case CONSTANT -> Real.of(node.constant());
            case PARAMETER -> parameters[node.index()];
            case COLUMN -> row.apply(node.index());
            default -> compute(node, v[at[0]], v[at[1]], v[at[2]]);
          };
    }
    Real[] values = new Real[results.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = v[results[k]];
    }
    return values;
  }

  private static Real compute(Node node, Real a, Real b, Real c) {
    return switch (node.operation()) {
      case ADD -> a.plus(b);
      case SUBTRACT -> a.minus(b);
      case MULTIPLY -> a.times(b);
      case DIVIDE -> a.div(b);
      case UNIVARIATE -> {
        double value = node.univariate().value(a.value());
        yield a.chain(value, node.univariate().slope(a.value(), value));
      }
      case BIVARIATE ->
          switch (node.bivariate()) {
            case POW -> a.pow(b);
            case ATAN2 -> a.atan2(b);
            case HYPOT -> a.hypot(b);
            case MAX -> a.max(b);
            case MIN -> a.min(b);
          };
      case LESS, AT_MOST -> Real.of(node.compute(a.value(), b.value(), 0));
      case SELECT -> a.value() == 1 ? b : a.value() == 0 ? c : a;
      default -> throw new IllegalStateException("slopes are not differentiated again");
    };
  }

  /**
   * Returns the derivative of the first formula in one parameter or column, by {@link Real}'s
   * rules. Those give a limit to products of 0 and infinity where there is one.
   */
  public double slope(double[] parameters, IntToDoubleFunction row, Node variable) {
    int index = variable.index();
    boolean inColumn = variable.variesByRow();
    UnaryOperator<Real> along =
        x -> {
          Real[] p = Arrays.stream(parameters).mapToObj(Real::of).toArray(Real[]::new);
          if (!inColumn) {
            p[index] = x;
          }
          return reals(p, c -> inColumn && c == index ? x : Real.of(row.applyAsDouble(c)))[0];
        };
    double[] at = {inColumn ? row.applyAsDouble(index) : parameters[index]};
    return Autodiff.pointwise(EuclideanSpace.of(1), along)
        .derivative(at)
        .apply(new double[] {1})[0];
  }
}
