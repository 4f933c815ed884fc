package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Undefined;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps account of states that are too small to be held to their own size, in case they matter
 * later.
 *
 * <p>A state far below those that feed it may have an error that is negligible beside them ({@link
 * Coupling}). The errors that pass only for that reason are carried along by the linearised steps.
 * If they show in an output, as when the state grows by itself or its logarithm is observed, the
 * integration must be made again with a lower floor. Underflow is a floor that cannot be lowered.
 */
final class SmallStates {
  /** Each step may add an error of up to one floor, and those of about this many steps survive. */
  private static final double FLOORS_ADD_UP = 100;

  /** A floor below this share of a state is far below its allowance at the usual tolerance. */
  private static final double NO_FLOOR = 1e-12;

  private final double negligibleShare;

  /**
   * The error that the floors have let in, as it has developed since. It is null while there is
   * none.
   */
  private double @Nullable [] doubt;

  /** The floors at the end of the last step, by the coupling over a few steps alone. */
  private Supplier<double[]> floors;

  /**
   * For each state that has underflowed, the logarithm of the factor by which the error of that has
   * grown.
   */
  private final double[] growthSinceUnderflow;

  private final BitSet underflowed = new BitSet();

  /** An error may be this share of what reaches its state from others. */
  SmallStates(int states, double negligibleShare) {
    this.negligibleShare = negligibleShare;
    this.floors = () -> new double[states];
    this.growthSinceUnderflow = new double[states];
  }

  /** The error that is negligible in each state of the solution, or of a tangent. */
  double[] floors(Supplier<Coupling> coupling, double[] x) {
    int n = growthSinceUnderflow.length;
    double least = Double.POSITIVE_INFINITY, largest = 0;
    for (int i = 0; i < n; i++) {
      least = Math.min(least, Math.abs(x[i]));
      largest = Math.max(largest, Math.abs(x[i]));
    }
    // Most systems have no small states, and need not pay for the coupling.
    return negligibleShare * largest <= NO_FLOOR * least
        ? new double[n]
        : Vectors.times(negligibleShare, coupling.get().reach(x));
  }

  /**
   * Follows an accepted step.
   *
   * @param allowed what each state's error might have been without the floors
   */
  void follow(
      Radau.Step step,
      double[] error,
      double[] allowed,
      Supplier<double[]> stepFloors,
      double time) {
    floors = stepFloors;
    Radau.Matrices matrices = step.matrices();
    double[] carried = doubt;
    if (carried != null) {
      Sparse[] jacobians = new Sparse[RadauTableau.STAGES];
      Arrays.fill(jacobians, matrices.jacobian());
      new LinearisedStep(matrices.h(), jacobians, matrices.newton()).advance(carried);
    }
    for (int i = 0; i < error.length; i++) {
      if (Math.abs(error[i]) > allowed[i]) {
        carried = carried == null ? new double[matrices.jacobian().columns] : carried;
        carried[i] += error[i];
      }
      followUnderflow(i, step, time);
    }
    doubt = carried;
  }

  private void followUnderflow(int i, Radau.Step step, double time) {
    StepPolynomial path = step.path();
    Sparse jacobian = step.matrices().jacobian();
    if (path.start()[i] != 0 && path.size(i) <= Allowance.UNDERFLOW) {
      underflowed.set(i);
    }
    if (!underflowed.get(i)) {
      return;
    }
    // The diagonal entry is the state's rate of growth only if no other state feeds it.
    for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1]; k++) {
      if (jacobian.indices[k] != i
          && jacobian.indices[k] < jacobian.rows
          && Math.abs(jacobian.values[k]) > Math.sqrt(Allowance.UNDERFLOW)) {
        growthSinceUnderflow[i] = 0;
        return;
      }
    }
    growthSinceUnderflow[i] = Math.max(0, growthSinceUnderflow[i] + path.h() * jacobian.get(i, i));
    // The error matters once it is halfway up from underflow, unless a source has raised the state
    // far more.
    double error = Math.exp(Math.log(Allowance.UNDERFLOW) + growthSinceUnderflow[i]);
    if (error > Math.sqrt(Allowance.UNDERFLOW) && error > EPS * path.size(i)) {
      throw new Undefined(
          "state %d has underflowed, and grows again by t = %.9g. Integrate its logarithm instead",
          i, time);
    }
  }

  /**
   * Whether the errors that the floors have let in change an output by more than a share of its
   * size. An output is also allowed the change that would come of its states being at their floors,
   * since one that merely shows a negligible state is negligible too.
   */
  boolean showIn(Field output, double t, double[] x, double[] y, double share) {
    double[] carried = doubt;
    if (carried == null) {
      return false;
    }
    double[] floor = floors.get(),
        doubted = output.probe(t, Vectors.tabulate(x.length, i -> x[i] + carried[i])),
        raised =
            output.probe(
                t, Vectors.tabulate(x.length, i -> x[i] + Math.copySign(floor[i] / share, x[i])));
    return IntStream.range(0, y.length)
        .anyMatch(
            k ->
                !(Math.abs(doubted[k] - y[k])
                    <= share * (Math.abs(y[k]) + FLOORS_ADD_UP * Math.abs(raised[k] - y[k]))));
  }
}
