package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.block.BlockProgram;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The residuals of one series, from the states that an integration gives. */
final class Readout {
  private final Series series;
  private final int[] positions;

  /** The states that the residual reads. */
  private final int[] read;

  /** The residual, with its derivatives in the unknowns and then in those states. */
  private final BlockProgram program;

  Readout(OdeSystem system, Series series, Trajectory trajectory) {
    this.series = series;
    positions = trajectory.positions(series.table().columns()[0]);
    int first = system.firstState();
    read = series.residual().columns().stream().map(c -> c - first).filter(s -> s >= 0).toArray();
    List<Node> variables = new ArrayList<>(system.unknowns.nodes());
    Arrays.stream(read).forEach(s -> variables.add(Node.column(first + s)));
    program = new BlockProgram(series.residual(), variables);
  }

  private BlockProgram.Bound on(double[][] states) {
    double[][] inRows = new double[states.length][0];
    for (int s : read) {
      inRows[s] = Vectors.tabulate(positions.length, i -> states[s][positions[i]]);
    }
    return program.on(series.table().with(inRows).columns(), positions.length);
  }

  /** Returns one line, which holds the residuals. */
  double[][] values(double[] p, double[][] states) {
    return series.weigh(on(states).values(p));
  }

  /**
   * Returns the residuals, and after them ∂r/∂pⱼ + Σ ∂r/∂xₛ·∂xₛ/∂pⱼ for each unknown j. A state
   * that does not move with an unknown adds nothing, even where the slope in it is infinite.
   */
  double[][] valuesAndDerivatives(double[] p, double[][] states, List<double[][]> slopes) {
    double[][] lines = on(states).valuesAndDerivatives(p);
    for (int j = 0; j < p.length; j++) {
      for (int k = 0; k < read.length; k++) {
        double[] inState = lines[1 + p.length + k], ofState = slopes.get(j)[read[k]];
        for (int i = 0; i < positions.length; i++) {
          double slope = ofState[positions[i]];
          lines[1 + j][i] += slope == 0 ? 0 : inState[i] * slope;
        }
      }
    }
    return series.weigh(Arrays.copyOf(lines, 1 + p.length));
  }
}
