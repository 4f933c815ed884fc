package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Undefined;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds jumps of the rate that move with the parameters and were not declared as switches. The
 * tangents miss the effect of such a jump, since differentiation does not see a branch.
 *
 * <p>At the end of each step the rate is evaluated a little to either side along a tangent. A jump
 * there is located by bisection. Error control makes the step over a jump very short, so the jump
 * is seen from both of its ends, and with opposite signs if the solution has crossed it. A jump at
 * a fixed time does not move along a tangent, and a threshold that is never reached keeps its sign.
 */
final class JumpDetector {
  /**
   * The relative change of the parameters. The step over a jump of more than about 10⁻⁵ of the rate
   * is short enough to lie within its reach, and curvature hides no such jump.
   */
  private static final double REACH = 1e-3;

  /**
   * A smooth rate has odd terms of about REACH³ beyond the linear one. Its even terms are 1/REACH
   * times as large, and are where a pulse narrower than the reach shows. Far more calls for a
   * search.
   */
  private static final double SUSPICIOUS = 1e-7;

  /** A change that survives so many halvings of the interval is a jump. */
  private static final int HALVINGS = 30;

  /**
   * Each halving halves the change of a smooth or kinked rate. A jump keeps more than this share.
   */
  private static final double SURVIVES = 0.2;

  /**
   * A jump within this share of the reach is at the point itself. The neighbouring steps may then
   * be long, since no step had to cross it.
   */
  private static final double AT_THE_POINT = 1e-5;

  /** Rounding makes every rate a staircase. A jump must be this many times as high as its steps. */
  private static final double CLEAR_OF_NOISE = 1e4;

  /** One sample of the noise of a staircase is 0 about half of the time. */
  private static final int NOISE_SAMPLES = 16;

  private final double[] parameters;
  private final Field rate;
  private final Field ahead;
  private final Field behind;
  private final List<Switch> declared;
  private final double[][] tangents;

  /**
   * The weight of each tangent in the direction that is probed, and that direction in the
   * parameters.
   */
  private final double[] weights;

  private final double[] parameterChange;

  /** The jumps of the rates that were seen at the last point, from its own side to the other. */
  private double[] seen;

  /**
   * Watches the given tangents, which the integration updates in place.
   *
   * @param sizes for each tangent, the multiple that changes the parameters by about their own
   *     sizes
   */
  JumpDetector(InitialValueProblem problem, double[][] tangents, double[] sizes) {
    this.rate = problem.equation().rate();
    this.parameters = problem.parameters();
    this.declared = problem.switches();
    this.tangents = tangents;
    this.weights = Vectors.tabulate(sizes.length, k -> REACH * sizes[k] * Uneven.weight(k, 0));
    double[] direction = direction();
    this.parameterChange = Arrays.copyOfRange(direction, rate.size(), direction.length);
    this.ahead = rate.shifted(parameterChange);
    this.behind = rate.shifted(Vectors.times(-1, parameterChange));
    this.seen = new double[rate.size()];
  }

  private double[] direction() {
    double[] sum = new double[tangents[0].length];
    for (int k = 0; k < tangents.length; k++) {
      Vectors.axpy(weights[k], tangents[k], sum, 0, sum.length);
    }
    return sum;
  }

  /** Forgets the last point, as after a declared switch. */
  void restart() {
    seen = new double[seen.length];
  }

  /**
   * Looks at the next point of the solution.
   *
   * @param knownNoise that of each rate, as far as the integration has measured it
   * @param isStart whether it is the first, from which a solution may leave a threshold without
   *     crossing it
   * @throws Undefined if the solution has crossed a moving jump since the last
   */
  void inspect(double[] knownNoise, double t, double[] x, Sparse jacobian, boolean isStart) {
    Probe probe = new Probe(t, x, direction(), jacobian);
    double[] up = probe.remainder(1),
        down = probe.remainder(-1),
        found = new double[x.length],
        terms = jacobian.absoluteTimes(Vectors.abs(probe.direction));
    int worst = 0;
    double suspicion = 0;
    for (int i = 0; i < x.length; i++) {
      double high = finiteOrZero(up[i]),
          low = finiteOrZero(down[i]),
          unexplained =
              Math.max(Math.abs(high - low), REACH * Math.abs(high + low))
                  / (Math.abs(probe.centre[i]) + terms[i] / REACH + Double.MIN_NORMAL);
      if (unexplained > suspicion) {
        suspicion = unexplained;
        worst = i;
      }
    }
    for (int side = -1; side <= 1 && suspicion > SUSPICIOUS; side += 2) {
      Jump jump = probe.bisect(worst, side, side < 0 ? down : up);
      if (jump == null
          || probe.isDeclared(jump.position)
          || probe.isNoise(jump, worst, knownNoise[worst])) {
        continue;
      }
      if (jump.change[worst] * Math.signum(seen[worst]) < 0
          || (!isStart && Math.abs(jump.position) < AT_THE_POINT)) {
        throw new Undefined(
            "the rate of state %d jumps near t = %.9g, at a moment that moves with the parameters,"
                + " so its derivative would be wrong. Declare the jump by withSwitch",
            worst, t);
      }
      found = jump.change;
    }
    seen = found;
  }

  private static double finiteOrZero(double value) {
    return Double.isFinite(value) ? value : 0;
  }

  /** The change of all rates across a jump, which lies at this multiple of the direction. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Jump(double position, double[] change) {}

  /** The line through a point of the solution, in the direction of the combined tangent. */
  private final class Probe {
    private final double t;
    private final double[] x;
    private final double[] direction;
    private final double[] centre;
    private final double[] slope;
    private final Sparse jacobian;

    Probe(double t, double[] x, double[] direction, Sparse jacobian) {
      this.t = t;
      this.x = x;
      this.direction = direction;
      this.jacobian = jacobian;
      this.centre = rate.at(t, x);
      this.slope = jacobian.times(direction);
      for (int i = 0; i < slope.length; i++) {
        slope[i] = finiteOrZero(slope[i]);
      }
    }

    private double[] states(double s) {
      double[] moved = x.clone();
      Vectors.axpy(s, direction, moved, 0, x.length);
      return moved;
    }

    /** The rate at a multiple of the direction, less its linear prediction. */
    double[] remainder(double s) {
      Field moved =
          s == 1 ? ahead : s == -1 ? behind : rate.shifted(Vectors.times(s, parameterChange));
      double[] f = moved.probe(t, states(s));
      for (int i = 0; i < f.length; i++) {
        f[i] = f[i] - centre[i] - s * slope[i];
      }
      return f;
    }

    /** The jump of one rate between the point and one end of the line, or null if there is none. */
    @Nullable Jump bisect(int i, double end, double[] atEnd) {
      double near = 0, far = end, whole = Math.abs(atEnd[i]);
      double[] atNear = new double[x.length], atFar = atEnd;
      for (int halving = 0; halving < HALVINGS; halving++) {
        double middle = (near + far) / 2;
        double[] atMiddle = remainder(middle);
        if (Math.abs(atMiddle[i] - atNear[i]) >= Math.abs(atFar[i] - atMiddle[i])) {
          far = middle;
          atFar = atMiddle;
        } else {
          near = middle;
          atNear = atMiddle;
        }
        if (!(Math.abs(atFar[i] - atNear[i]) > SURVIVES * whole)) {
          return null;
        }
      }
      return new Jump(far, Vectors.combine(1, atFar, -1, atNear, new double[x.length]));
    }

    /** Whether the jump of one rate is no more than the error of evaluating it there. */
    boolean isNoise(Jump jump, int i, double known) {
      double[] there = states(jump.position), hidden = new double[x.length];
      double terms = jacobian.absoluteTimes(Vectors.abs(Vectors.concat(there, parameters)))[i],
          unexplained =
              Math.abs(jump.change[i]) / CLEAR_OF_NOISE
                  - known
                  - EPS * (Math.abs(centre[i]) + finiteOrZero(terms))
                  - Allowance.UNDERFLOW;
      for (int pattern = 0; pattern < NOISE_SAMPLES && hidden[i] < unexplained; pattern++) {
        RateNoise.measure(rate, t, there, pattern, hidden);
      }
      return hidden[i] >= unexplained;
    }

    /** Whether a declared switch changes sign at this multiple of the direction. */
    boolean isDeclared(double position) {
      for (Switch candidate : declared) {
        double[] before = condition(candidate, position - AT_THE_POINT),
            after = condition(candidate, position + AT_THE_POINT);
        if (IntStream.range(0, before.length)
            .anyMatch(k -> Math.signum(before[k]) != Math.signum(after[k]))) {
          return true;
        }
      }
      return false;
    }

    private double[] condition(Switch candidate, double s) {
      return candidate.condition().shifted(Vectors.times(s, parameterChange)).probe(t, states(s));
    }
  }
}
