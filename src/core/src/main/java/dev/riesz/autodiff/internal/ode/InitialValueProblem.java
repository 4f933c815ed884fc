package dev.riesz.autodiff.internal.ode;

import java.util.List;
import java.util.function.IntPredicate;

/**
 * An initial value problem at fixed parameters, with the times at which it is observed.
 *
 * @param initial gives the first state, whatever its arguments
 * @param times when the outputs are taken
 * @param stops those times and all others at which a step must end, in order
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record InitialValueProblem(
    Field initial,
    StateEquation equation,
    List<Switch> switches,
    Field output,
    double start,
    double[] times,
    double[] stops,
    Tolerances tolerances) {
  /**
   * The shares of the states that feed it which are tried in turn as a state's floor. The first is
   * just below their rounding error. The second lets a state grow by 30 decades more, and is still
   * cheap ahead of a front.
   */
  private static final double[] NEGLIGIBLE_SHARES = {1e-17, 1e-47, 0};

  /**
   * The outputs, time by time.
   *
   * @param negligibleShare the floor with which they were found, which the derivative uses too
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Outputs(double[] values, double negligibleShare) {}

  double[] parameters() {
    return equation.parameters();
  }

  /**
   * Integrates the problem, and again with a lower floor if a small state turns out to matter.
   *
   * @throws Undefined if the solution does not last
   */
  public Outputs solve() {
    for (int k = 0; ; k++) { // with no floor, no error can be due to one
      Integration run = new Integration(this, NEGLIGIBLE_SHARES[k], null, null);
      double[] values = new double[times.length * output.size()];
      boolean sound =
          observe(
              run,
              index -> {
                double[] y = output.at(times[index], run.x);
                System.arraycopy(y, 0, values, index * y.length, y.length);
                return !run.small.showIn(output, times[index], run.x, y, tolerances.forEstimate());
              });
      if (sound) {
        return new Outputs(values, NEGLIGIBLE_SHARES[k]);
      }
    }
  }

  /**
   * Runs an integration through all stops, for as long as an observer of each output time returns
   * true.
   */
  boolean observe(Integration run, IntPredicate observer) {
    int next = 0;
    for (double stop : stops) {
      run.advanceTo(stop);
      for (; next < times.length && times[next] == stop; next++) {
        if (!observer.test(next)) {
          return false;
        }
      }
    }
    return true;
  }
}
