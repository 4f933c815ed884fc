package dev.riesz.function.internal.refinement;

import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Collocation;
import dev.riesz.function.internal.collocation.Layout;
import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.Iteration;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.Refusal;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One run of the solver on one mesh. It is stopped as soon as the mesh is seen to be too coarse, so
 * the runs on successive meshes together are Newton's method on functions.
 */
final class MeshSolve {
  /** An iterate whose tails are above this is no function at all, and is not built on. */
  private static final double UNRESOLVED = 2e-3;

  /** A run that has found no root in this many steps is given up. */
  private static final int MOST_STEPS = 30;

  /** A step that cuts the residual to this share has solved the equations well enough to refine. */
  private static final double SOLVED = 1e-7;

  /** A function that falls to this share of its size in one run may be on its way to 0. */
  private static final double COLLAPSED = 1e-8;

  /** How a run ended. */
  enum End {
    ROOT,
    /** Near a root, on a mesh that is too coarse for the tolerance. */
    COARSE,
    /** At an iterate that the mesh does not resolve. */
    UNRESOLVED,
    FAILED
  }

  final Collocation map;
  End end = End.FAILED;

  /** The last iterate, and the last that the mesh resolves. */
  Approximation last;

  Approximation trusted;

  /** The solver's estimate of its error, as a share of the unknowns' sizes. */
  double solverError;

  private final Approximation start;
  private final double tolerance;
  private double lastNorm;

  /**
   * Runs the solver.
   *
   * @param reference the functions for which the rules of integrals are chosen
   * @param tolerance the tails above which the mesh is too coarse, or infinity for a run to its end
   */
  MeshSolve(
      Solver solver,
      Approximation start,
      Approximation reference,
      double viscosity,
      double tolerance,
      double[] units) {
    this.tolerance = tolerance;
    this.start = start;
    last = start;
    trusted = start;
    Layout layout = start.layout;
    map =
        new Collocation(
            reference,
            viscosity,
            WeightedSpace.of(
                layout.weights(
                    u ->
                        1 / (units[u] * units[u] * (layout.isFunction(u) ? layout.length() : 1)))));
    Solution<double[]> solution;
    try {
      solution = solver.solve(Problem.of(map, start.vector).withListener(this::proceed));
    } catch (Refusal e) {
      solution = solver.solve(map, start.vector); // a solver that takes no listener
    }
    Deadline.check();
    if (end == End.FAILED && solution.stopReason() == StopReason.ROOT) {
      last = withoutNoise(new Approximation(layout, solution.point()));
      trusted = last;
      solverError = solution.errorEstimate().orElse(0);
      end = End.ROOT;
    }
  }

  /**
   * A function that should be 0 comes out as rounding noise, which no mesh resolves. So one that
   * was 0 at the start of the run, or has collapsed since, is set to 0 if no equation gets worse by
   * it.
   */
  private Approximation withoutNoise(Approximation at) {
    Approximation result = at;
    for (int u = 0; u < at.layout.functionCount(); u++) {
      boolean wasZero = start.size(u) == 0 && at.layout.functionCount() > 1;
      if (at.size(u) > 0 && (wasZero || at.size(u) < COLLAPSED * start.size(u))) {
        double[] zeroed = result.vector.clone();
        Arrays.fill(zeroed, at.layout.offset(u, 0), at.layout.offset(u, at.mesh().pieces()), 0);
        Linearization<double[], double[]> before = map.linearize(result.vector);
        double[] after = map.apply(zeroed),
            terms = Magnitudes.times(before.derivative().get(), Vectors.abs(result.vector));
        if (IntStream.range(0, after.length)
            .allMatch(
                i ->
                    Math.abs(after[i])
                        <= Math.abs(before.value()[i])
                            + ErrorLevel.MARGIN * Vectors.EPS * terms[i])) {
          result = new Approximation(at.layout, zeroed);
        }
      }
    }
    return result;
  }

  private boolean proceed(double[] point, Iteration step) {
    double fall = step.residualNorm() / lastNorm;
    lastNorm = step.residualNorm();
    if (step.index() == 0 || Double.isInfinite(tolerance)) {
      return step.index() < MOST_STEPS;
    }
    last = withoutNoise(new Approximation(last.layout, point));
    double tail = Vectors.maxAbs(Tails.ofValues(last)), change = 0;
    if (tail > Math.max(UNRESOLVED, tolerance)) {
      end = End.UNRESOLVED;
      return false;
    }
    for (int u = 0; u < last.layout.functionCount(); u++) {
      change = Math.max(change, last.distance(trusted, u) / (last.size(u) + Double.MIN_NORMAL));
    }
    trusted = last;
    // After a whole Newton step, the error that is left is about the square of that step.
    if (tail > tolerance && (fall < SOLVED || (step.stepLength() == 1 && change * change < tail))) {
      end = End.COARSE;
    }
    return end != End.COARSE && step.index() < MOST_STEPS;
  }
}
