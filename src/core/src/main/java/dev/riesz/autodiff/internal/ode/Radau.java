package dev.riesz.autodiff.internal.ode;

import static dev.riesz.autodiff.internal.ode.RadauTableau.NODES;
import static dev.riesz.autodiff.internal.ode.RadauTableau.SLOPES;
import static dev.riesz.autodiff.internal.ode.RadauTableau.STAGES;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One integration, with steps that keep the error of the state and of some tangents within a
 * tolerance.
 */
final class Radau {
  private static final int MOST_STEPS = 100_000;
  private static final int MOST_CORRECTIONS = 14;

  /** A jump from rest fails every relative test, so a few of the shortest steps pass unjudged. */
  private static final int MOST_FORCED = 30;

  /** The weight of the defect in the estimate of the error. */
  private static final double GAMMA = 0.16;

  double time;
  final double[] x;

  /** Changes of the states and the parameters, which are carried along. */
  final double[][] tangents;

  private final Field rate;
  private final double tolerance;
  private final int n;
  private final Factoriser factoriser = new Factoriser();
  private final ErrorScale[] scales;
  private final Consumer<LinearisedStep> record;
  private double proposal = Double.NaN;
  private double[] before;
  private double lengthBefore;
  private int forced;

  Radau(
      Field rate,
      double time,
      double[] x,
      double[][] tangents,
      double tolerance,
      Consumer<LinearisedStep> record) {
    this.rate = rate;
    this.time = time;
    this.x = x;
    this.tangents = tangents;
    this.tolerance = tolerance;
    this.record = record;
    this.n = x.length;
    this.before = new double[STAGES * n];
    this.scales =
        Stream.generate(() -> new ErrorScale(x.length))
            .limit(tangents.length + 1L)
            .toArray(ErrorScale[]::new);
  }

  /** Integrates up to a time. Returns false if the solution does not get there. */
  boolean advanceTo(double end) {
    double shortest = 16 * Math.ulp(Math.max(Math.abs(time), Math.abs(end)));
    proposal = Double.isNaN(proposal) && end > time ? (end - time) / 100 : proposal;
    for (int steps = 0; end - time > shortest; steps++) {
      Deadline.checkInSolve();
      if (steps == MOST_STEPS || !step(end, time == 0 ? shortest * 1e-10 : 16 * Math.ulp(time))) {
        return false;
      }
    }
    time = end;
    return true;
  }

  private boolean step(double end, double shortest) {
    double after = Math.nextUp(time); // the side of a jump that the step lies on
    Sparse slopes = rate.slopes(after, x);
    double[] force = rate.at(after, x);
    for (boolean first = true; ; first = false) {
      double
          next =
              proposal * 1.05 >= end - time
                  ? end
                  : time + Math.max(shortest, Math.min(proposal, (end - time) / 2)),
          h = next - time;
      boolean least = proposal <= shortest;
      Attempt attempt = attempt(h, next, slopes, force, least);
      if (attempt == null || Double.isNaN(attempt.error())) {
        if (least) {
          return false;
        }
        proposal = h / 3;
        continue;
      }
      double growth =
          Math.max(
              0.1, Math.min(first ? 5 : 1, 0.85 * Math.pow(attempt.error(), -1.0 / (STAGES + 1))));
      proposal = growth < 1 ? h * growth : Math.max(h * growth, first ? proposal : 0);
      if (attempt.error() <= 1 || least) {
        forced = attempt.error() <= 1 ? 0 : forced + 1;
        proposal = Math.max(proposal, attempt.error() <= 1 ? shortest : 2 * h);
        accept(attempt, next);
        return forced <= MOST_FORCED;
      }
    }
  }

  /**
   * @param increments those of the state's stages, and then those of each tangent
   * @param error as a share of what is allowed
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Attempt(
      double[][] increments, @Nullable LinearisedStep derivative, double error) {}

  private @Nullable Attempt attempt(
      double h, double end, Sparse slopes, double[] force, boolean least) {
    double[] times = Vectors.map(NODES, c -> c == 1 ? Math.nextDown(end) : time + c * h);
    Sparse[] stages = new Sparse[STAGES];
    Arrays.fill(stages, slopes);
    Inverse newton = StageMatrix.of(SLOPES, h, stages, factoriser),
        filter = StageMatrix.of(new double[][] {{1}}, GAMMA * h, new Sparse[] {slopes}, factoriser);
    double[] z = newton == null ? null : collocate(h, times, newton, slopes);
    if (z == null || filter == null) {
      return null;
    }
    double[][] increments = new double[tangents.length + 1][];
    increments[0] = z;
    double error = error(z, h, force, filter, scales[0].over(x, z, slopes, h));
    if (tangents.length == 0 || (error > 1 && !least)) {
      return new Attempt(increments, null, error);
    }
    Arrays.setAll(stages, s -> rate.slopes(times[s], stage(z, s)));
    Inverse exact = StageMatrix.of(SLOPES, h, stages, factoriser);
    if (exact == null) {
      return null;
    }
    LinearisedStep derivative = new LinearisedStep(h, stages, exact);
    for (int k = 0; k < tangents.length; k++) {
      increments[k + 1] = derivative.increments(tangents[k]);
      error =
          Math.max(
              error,
              error(
                  increments[k + 1],
                  h,
                  slopes.times(tangents[k]),
                  filter,
                  scales[k + 1].over(tangents[k], increments[k + 1], slopes, h)));
    }
    return new Attempt(increments, derivative, error);
  }

  private double[] stage(double[] z, int s) {
    double[] state = x.clone();
    for (int i = 0; i < n; i++) {
      state[i] += z[s * n + i];
    }
    return state;
  }

  /**
   * Solves for the stages' increments by the simplified Newton method, from the last step's
   * polynomial.
   */
  private double @Nullable [] collocate(double h, double[] times, Inverse newton, Sparse slopes) {
    double[] z = new double[STAGES * n], defect = new double[z.length];
    double last = Double.POSITIVE_INFINITY;
    for (int s = 0; s < STAGES && h <= 2 * lengthBefore; s++) {
      for (int r = 0; r < STAGES; r++) {
        double weight =
            RadauTableau.basis(r, 1 + NODES[s] * h / lengthBefore) - (r == STAGES - 1 ? 1 : 0);
        for (int i = 0; i < n; i++) {
          z[s * n + i] += weight * before[r * n + i];
        }
      }
    }
    for (int pass = 0; pass < MOST_CORRECTIONS; pass++) {
      for (int s = 0; s < STAGES; s++) {
        double[] f = rate.at(times[s], stage(z, s));
        for (int i = 0; i < n; i++) {
          defect[s * n + i] = h * f[i] - slope(z, s, i);
        }
      }
      double[] change = newton.solve(defect);
      Vectors.combine(1, z, 1, change, z);
      double size = share(change, scales[0].over(x, z, slopes, h));
      if (size <= 1e-14
          || (pass > 0 && size * (size / last) <= 1e-4 * tolerance && size < last / 2)) {
        return z;
      }
      if (!Double.isFinite(size) || (pass > 1 && size > 0.7 * last)) {
        return size <= 10 * tolerance ? z : null;
      }
      last = size;
    }
    return null;
  }

  /** h·u′ of state i at a node, for the collocation polynomial u. */
  private double slope(double[] z, int node, int i) {
    double sum = 0;
    for (int r = 0; r < STAGES; r++) {
      sum += SLOPES[node][r] * z[r * n + i];
    }
    return sum;
  }

  /**
   * The polynomial's defect at the step's start, without its stiff part. That is of order 6 and the
   * method of order 9, so it may be far above the tolerance.
   */
  private double error(double[] z, double h, double[] force, Inverse filter, double[] sizes) {
    return share(
            filter.solve(Vectors.tabulate(n, i -> GAMMA * (h * force[i] - slope(z, STAGES, i)))),
            sizes)
        / (0.1 * Math.pow(tolerance, 2.0 / 3));
  }

  private double share(double[] v, double[] sizes) {
    double most = 0;
    for (int k = 0; k < v.length; k += n) {
      for (int i = 0; i < n; i++) {
        most = Math.max(most, Math.abs(v[k + i]) / sizes[i]);
      }
    }
    return most;
  }

  private void accept(Attempt attempt, double end) {
    before = attempt.increments()[0];
    lengthBefore = end - time;
    time = end;
    System.arraycopy(stage(before, STAGES - 1), 0, x, 0, n);
    scales[0].pass(x);
    LinearisedStep derivative = attempt.derivative();
    if (derivative == null) {
      return;
    }
    for (int k = 0; k < tangents.length; k++) {
      derivative.advance(tangents[k], attempt.increments()[k + 1]);
      scales[k + 1].pass(tangents[k]);
    }
    record.accept(derivative);
  }
}
