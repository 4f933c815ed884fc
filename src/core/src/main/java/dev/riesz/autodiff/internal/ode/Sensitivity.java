package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The derivative of the outputs of an initial value problem by its parameters. It is the exact
 * derivative of the steps of a second integration, which also controls the error of tangents.
 */
public final class Sensitivity {
  /**
   * Up to so many parameters the derivative is a matrix, and each column has its error controlled.
   * Beyond, one random tangent chooses the steps, which are kept, and each product sweeps over
   * them.
   */
  private static final int FEW = 32;

  private final InitialValueProblem problem;
  private final Sparse initial;

  /**
   * The Jacobian of the output at each time, and the transitions that lead there from the time
   * before.
   */
  private final List<Sparse> readings = new ArrayList<>();

  private final List<List<Transition>> legs = new ArrayList<>();

  private Sensitivity(InitialValueProblem problem) {
    this.problem = problem;
    this.initial =
        problem.initial().jacobian(problem.start(), new double[problem.initial().size()]);
  }

  /**
   * The derivative where the problem has given these outputs.
   *
   * @throws Undefined if there is none, or it would be wrong
   */
  public static <P> LinearOperator<P, double[]> of(
      InitialValueProblem problem,
      InitialValueProblem.Outputs outputs,
      HilbertSpace<P> domain,
      EuclideanSpace codomain) {
    Sensitivity sensitivity = new Sensitivity(problem);
    // A parameter that is 0 tells nothing of its unit.
    double[] sizes = Vectors.map(problem.parameters(), p -> p == 0 ? 1 : Math.abs(p));
    if (sizes.length <= FEW) {
      return LinearOperator.ofMatrix(domain, codomain, sensitivity.matrix(sizes, outputs));
    }
    sensitivity.keepSteps(sizes, outputs);
    return LinearOperator.ofTranspose(
        domain, codomain, sensitivity::forward, sensitivity::backward);
  }

  private Matrix matrix(double[] sizes, InitialValueProblem.Outputs outputs) {
    int count = sizes.length, width = problem.output().size();
    double[][] tangents = new double[count][], columns = new double[count][outputs.values().length];
    Arrays.setAll(tangents, j -> atStart(Vectors.unit(count, j)));
    Integration run =
        new Integration(
            problem,
            outputs.negligibleShare(),
            new Tangents(problem, tangents, transition -> {}),
            new JumpDetector(problem, tangents, sizes));
    problem.observe(
        run,
        index -> {
          Sparse reading = problem.output().jacobian(problem.times()[index], run.x);
          for (int j = 0; j < count; j++) {
            System.arraycopy(reading.times(tangents[j]), 0, columns[j], index * width, width);
          }
          return true;
        });
    return Matrix.ofColumns(columns);
  }

  private void keepSteps(double[] sizes, InitialValueProblem.Outputs outputs) {
    double[][] tangent = {
      atStart(
          Vectors.product(sizes, new SplittableRandom(1).doubles(sizes.length, -1, 1).toArray()))
    };
    List<Transition> leg = new ArrayList<>();
    Integration run =
        new Integration(
            problem,
            outputs.negligibleShare(),
            new Tangents(problem, tangent, leg::add),
            new JumpDetector(problem, tangent, new double[] {1}));
    problem.observe(
        run,
        index -> {
          readings.add(problem.output().jacobian(problem.times()[index], run.x));
          legs.add(List.copyOf(leg));
          leg.clear();
          return true;
        });
  }

  /** The tangent at the start for a change of the parameters. */
  private double[] atStart(double[] change) {
    double[] tangent = Vectors.concat(new double[initial.rows], change);
    System.arraycopy(initial.times(tangent), 0, tangent, 0, initial.rows);
    return tangent;
  }

  private double[] forward(double[] change) {
    int width = problem.output().size();
    double[] tangent = atStart(change), y = new double[width * readings.size()];
    for (int k = 0; k < readings.size(); k++) {
      legs.get(k).forEach(transition -> transition.advance(tangent));
      System.arraycopy(readings.get(k).times(tangent), 0, y, k * width, width);
    }
    return y;
  }

  private double[] backward(double[] weights) {
    int width = problem.output().size();
    double[] adjoint = new double[initial.columns];
    for (int k = readings.size() - 1; k >= 0; k--) {
      for (int i = 0; i < width; i++) {
        readings.get(k).addRow(i, weights[k * width + i], adjoint);
      }
      for (int s = legs.get(k).size() - 1; s >= 0; s--) {
        legs.get(k).get(s).retreat(adjoint);
      }
    }
    for (int i = 0; i < initial.rows; i++) {
      initial.addRow(i, adjoint[i], adjoint);
    }
    return Arrays.copyOfRange(adjoint, initial.rows, adjoint.length);
  }
}
