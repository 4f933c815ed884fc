package dev.riesz.formula.internal.block;

import dev.riesz.formula.internal.graph.Derivatives;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.graph.RowProgram;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A formula and its derivatives, compiled for blocks of rows. Equal parts are computed once. Parts
 * that hold no parameter are computed when the data are bound, and parts that hold no column once
 * for all rows. Immutable.
 */
public final class BlockProgram {
  private static final Routine.Repair NO_REPAIR = (outputs, from, to) -> {};

  private final List<Node> variables;
  private final RowProgram byRow;
  private final Routine value;
  private final Routine withDerivatives;

  /** The parts of the formula that depend on the data alone, and the routine that computes them. */
  private final List<Node> derived;

  private final Routine derivation;

  /**
   * Compiles a formula.
   *
   * @param variables the parameters and columns in which it is differentiated
   */
  public BlockProgram(Node formula, List<Node> variables) {
    this.variables = variables;
    byRow = new RowProgram(List.of(formula));
    List<Node> outputs = new ArrayList<>(List.of(formula));
    outputs.addAll(Derivatives.of(formula, variables));
    List<Node> shared = Node.shareEqualParts(outputs);
    value = new Routine(shared.subList(0, 1), node -> !node.hasParameters());
    withDerivatives = new Routine(shared, node -> !node.hasParameters());
    derived =
        Stream.concat(value.inputs().stream(), withDerivatives.inputs().stream())
            .filter(node -> !isColumn(node))
            .distinct()
            .toList();
    derivation = new Routine(derived, BlockProgram::isColumn);
  }

  private static boolean isColumn(Node node) {
    return node.operation() == Operation.COLUMN;
  }

  /** Returns roughly the multiplications for the value and derivatives in one row. */
  public long costOfRow() {
    return withDerivatives.costOfRow();
  }

  /** Binds the data, which must never change after. Columns that are not read may be empty. */
  public Bound on(double[][] columns, int rows) {
    return new Bound(columns, rows);
  }

  /** The program on its data. Immutable. */
  public final class Bound {
    private final double[][] columns;
    private final int rows;
    private final double[][][] forValue;
    private final double[][][] forDerivatives;

    private Bound(double[][] columns, int rows) {
      this.columns = columns;
      this.rows = rows;
      double[][][] blocks = new double[columns.length + derived.size()][][];
      if (!derived.isEmpty()) {
        double[][] computed =
            derivation.run(new double[0], inputs(derivation, blocks), rows, NO_REPAIR);
        for (int k = 0; k < computed.length; k++) {
          blocks[columns.length + k] = Routine.inBlocks(computed[k]);
        }
      }
      forValue = inputs(value, blocks);
      forDerivatives = inputs(withDerivatives, blocks);
    }

    /** A routine's inputs, from the blocks of the columns and then of the derived parts. */
    private double[][][] inputs(Routine routine, double[][][] blocks) {
      double[][][] inputs = new double[routine.inputs().size()][][];
      for (int k = 0; k < inputs.length; k++) {
        Node node = routine.inputs().get(k);
        int at = isColumn(node) ? node.index() : columns.length + derived.indexOf(node);
        if (blocks[at] == null) {
          blocks[at] = Routine.inBlocks(columns[at]);
        }
        inputs[k] = blocks[at];
      }
      return inputs;
    }

    /** Returns the formula's value in each row. */
    public double[] values(double[] parameters) {
      return value.run(parameters, forValue, rows, NO_REPAIR)[0];
    }

    /** Returns the values, and after them the derivatives in each variable. */
    public double[][] valuesAndDerivatives(double[] parameters) {
      return withDerivatives.run(
          parameters,
          forDerivatives,
          rows,
          (outputs, from, to) -> takeLimits(parameters, outputs, from, to));
    }

    /**
     * A derivative is NaN where the chain rule has met 0 times infinity, as √(b·t) does at t = 0.
     * Such entries are computed again by the rules of {@code Real}, which know the limits.
     */
    private void takeLimits(double[] parameters, double[][] outputs, int from, int to) {
      for (int j = 1; j < outputs.length; j++) {
        for (int i = from; i < to; i++) {
          if (!Double.isFinite(outputs[j][i]) && Double.isFinite(outputs[0][i])) {
            int row = i;
            outputs[j][i] = byRow.slope(parameters, c -> columns[c][row], variables.get(j - 1));
          }
        }
      }
    }
  }
}
