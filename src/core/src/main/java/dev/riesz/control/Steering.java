package dev.riesz.control;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.SparseNewton;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The map from controls to the terminal miss x[N] − target. Control i of step j is component j·q +
 * i, for q controls. The derivative is a matrix from one backward sweep, so time and memory are
 * linear in the horizon.
 */
public final class Steering implements FrechetDifferentiable<double[], double[]> {
  private final Dynamics dynamics;
  private final double[] from;
  private final double[] to;
  private final int steps;
  private final ArraySpace domain;

  Steering(Dynamics dynamics, double[] from, double[] to, int steps) {
    this.dynamics = dynamics;
    this.from =
        Checks.length(Checks.finite(from, "from"), dynamics.states, "the first state").clone();
    this.to = Checks.length(Checks.finite(to, "to"), dynamics.states, "the target").clone();
    this.steps = Checks.atLeast(steps, 1, "the number of steps");
    require(
        (long) steps * dynamics.controls < Integer.MAX_VALUE,
        "%d steps of %d controls do not fit an array",
        steps,
        dynamics.controls);
    int n = steps * dynamics.controls;
    this.domain =
        dynamics.weight == 1
            ? EuclideanSpace.of(n)
            : WeightedSpace.of(Vectors.filled(n, dynamics.weight));
  }

  /** Solves from zero controls: {@link SparseNewton} for few impulses, others for little energy. */
  public Manoeuvre solve(Solver solver) {
    return manoeuvre(solver.solve(this, domain.zero()));
  }

  /** Returns a solution of this equation, from any start, with its trajectory and its impulses. */
  public Manoeuvre manoeuvre(Solution<double[]> solution) {
    double[] u = domain.requireMember(solution.point(), "the solution");
    int q = dynamics.controls;
    return new Manoeuvre(
        solution,
        List.of(trajectory(u)),
        IntStream.range(0, u.length)
            .filter(k -> u[k] != 0)
            .mapToObj(k -> new Manoeuvre.Impulse(k / q, k % q, u[k]))
            .toList());
  }

  private double[][] trajectory(double[] u) {
    domain.requireMember(u, "the controls");
    double[][] x = new double[steps + 1][];
    x[0] = from.clone();
    for (int j = 0; j < steps; j++) {
      // After an overflow the state stays as it is, so that the user's step never sees it.
      x[j + 1] =
          Vectors.firstNonFinite(x[j]) >= 0
              ? x[j]
              : dynamics.step.apply(j).apply(argument(j, x, u)).clone();
    }
    return x;
  }

  /** Returns the argument of step j: the state x[j] followed by that step's controls. */
  private double[] argument(int j, double[][] x, double[] u) {
    double[] z = Arrays.copyOf(x[j], dynamics.states + dynamics.controls);
    System.arraycopy(u, j * dynamics.controls, z, dynamics.states, dynamics.controls);
    return z;
  }

  @Override
  public ArraySpace domain() {
    return domain;
  }

  @Override
  public EuclideanSpace codomain() {
    return EuclideanSpace.of(dynamics.states);
  }

  @Override
  public double[] apply(double[] u) {
    return linearize(u).value();
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] u) {
    return linearize(u).derivative().get();
  }

  @Override
  public Linearization<double[], double[]> linearize(double[] u) {
    double[][] x = trajectory(u);
    return new Linearization<>(codomain().subtract(x[steps], to), () -> backwardSweep(x, u));
  }

  /**
   * Returns the derivative by the discrete adjoint method. With A[j] and B[j] the derivatives of
   * step j by the state and by the controls, ∂x[N]/∂u[j] = A[N−1]···A[j+1]·B[j]. The product of the
   * A[j] is accumulated from the last step backwards.
   */
  private LinearOperator<double[], double[]> backwardSweep(double[][] x, double[] u) {
    int m = dynamics.states, q = dynamics.controls;
    double[][] rows = new double[m][u.length], carried = new double[m][];
    Arrays.setAll(carried, i -> Vectors.unit(m, i));
    for (int j = steps - 1; j >= 0; j--) {
      Matrix transpose =
          dynamics.step.apply(j).derivative(argument(j, x, u)).matrix().orElseThrow().transpose();
      for (int i = 0; i < m; i++) {
        double[] row = transpose.times(carried[i]);
        System.arraycopy(row, 0, carried[i], 0, m);
        System.arraycopy(row, m, rows[i], j * q, q);
      }
    }
    return LinearOperator.ofMatrix(domain, codomain(), Matrix.ofRows(rows));
  }
}
