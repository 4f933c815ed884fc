package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Undefined;
import java.util.Arrays;
import java.util.BitSet;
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

  private final double negligibleShare;

  /**
   * The error that the floors have let in, as it has developed since. It is null while there is
   * none.
   */
  private double @Nullable [] doubt;

  private double[] floors;

  /**
   * For each state that has underflowed, the logarithm of the factor by which it would have changed
   * since.
   */
  private final double[] growthSinceUnderflow;

  private final BitSet underflowed = new BitSet();

  /** An error may be this share of what reaches its state from others. */
  SmallStates(int states, double negligibleShare) {
    this.negligibleShare = negligibleShare;
    this.floors = new double[states];
    this.growthSinceUnderflow = new double[states];
  }

  /** The error that is negligible in each state of the solution, or of a tangent. */
  double[] floors(Coupling coupling, double[] x) {
    return Vectors.times(negligibleShare, coupling.reach(x));
  }

  /**
   * Follows an accepted step.
   *
   * @param allowed what each state's error might have been without the floors
   */
  void follow(Radau.Step step, double[] error, double[] allowed, double[] stepFloors, double time) {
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
    if (path.size(i) > Allowance.UNDERFLOW) {
      underflowed.clear(i);
    } else if (path.start()[i] != 0 && !underflowed.get(i)) {
      underflowed.set(i);
      growthSinceUnderflow[i] = 0;
    }
    if (!underflowed.get(i)) {
      return;
    }
    // The diagonal entry is the state's rate of growth only if no other state feeds it.
    for (int k = jacobian.starts[i]; k < jacobian.starts[i + 1]; k++) {
      if (jacobian.indices[k] != i
          && jacobian.indices[k] < jacobian.rows
          && Math.abs(jacobian.values[k]) > Math.sqrt(Allowance.UNDERFLOW)) {
        return;
      }
    }
    growthSinceUnderflow[i] += path.h() * jacobian.get(i, i);
    if (growthSinceUnderflow[i] > -Math.log(EPS)) {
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
    double[] doubted = output.probe(t, Vectors.tabulate(x.length, i -> x[i] + carried[i])),
        raised =
            output.probe(
                t, Vectors.tabulate(x.length, i -> x[i] + Math.copySign(floors[i] / share, x[i])));
    return IntStream.range(0, y.length)
        .anyMatch(
            k ->
                !(Math.abs(doubted[k] - y[k])
                    <= share * (Math.abs(y[k]) + FLOORS_ADD_UP * Math.abs(raised[k] - y[k]))));
  }
}
