package dev.riesz.solve;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * From a root to a local minimiser of ‖x‖₁ among the roots. Each move is followed by Newton steps
 * back to a root, and counts only if the norm is then lower. A move towards the least solution of
 * the linearisation changes the support. Where curvature puts the minimiser between vertices,
 * quasi-Newton moves within the support find it.
 */
final class L1Descent<X, Y> implements Method<X, Y> {
  /** The share of ‖x‖₁ that the linearisation may still promise at a minimiser. */
  private static final double STATIONARY = 1e-6;

  private static final int MOST_CORRECTIONS = 12;

  private final Run<X, Y> run;
  private final L1Steps<X, Y> steps;
  private @Nullable Method<X, Y> approach;
  private boolean jumping = true;

  /** The last move within a support, in weighted components, and the curvature seen on it. */
  private int[] support = new int[0];

  private double[] lastPoint = new double[0];
  private double[] lastGradient = new double[0];
  private Secants<double[]> curvature = new Secants<>(EuclideanSpace.of(1));

  L1Descent(Run<X, Y> run, L1Steps<X, Y> steps, Method<X, Y> approach) {
    this.run = run;
    this.steps = steps;
    this.approach = approach;
  }

  @Override
  public Step<X, Y> advance(Iterate<X, Y> current) {
    if (approach != null) {
      try {
        return approach.advance(current);
      } catch (Stop stop) {
        if (stop.reason() != StopReason.ROOT) {
          throw stop;
        }
        approach = null;
      }
    }
    double[] x = steps.point(current);
    L1Steps.Correction least = steps.towardsLeast(current);
    double size = steps.norm(x),
        gap = size - steps.norm(Vectors.combine(1, x, -1, least.w(), new double[x.length]));
    Step<X, Y> step = null;
    if (gap > Math.max(run.settings.tolerance(), 16 * EPS) * size) {
      step = jumping ? search(x, least.w(), gap, 1, 1, least.rank()) : null;
      jumping = step != null;
      step = step != null ? step : withinSupport(current, gap / size, least.rank());
      step = step != null ? step : search(x, least.w(), gap, 1, 40, least.rank());
    }
    if (step != null) {
      return step;
    }
    throw gap <= Math.max(STATIONARY, run.settings.tolerance()) * size
        ? new Stop(
            StopReason.ROOT,
            "|F| = %.1e, and the linearisation has no solution whose l1 norm is %.0e below %.9g",
            current.norm(),
            Math.max(STATIONARY, run.settings.tolerance()),
            size)
        : new Stop(
            StopReason.STALLED,
            "x is a root with l1 norm %.9g, but no move lowers that, though the linearisation"
                + " promises %.1e of it, above the %.0e of a minimiser. The derivative may lose"
                + " rank here",
            size,
            gap / size,
            STATIONARY);
  }

  private @Nullable Step<X, Y> withinSupport(Iterate<X, Y> at, double gap, int rank) {
    double[] x = steps.point(at);
    int[] s = IntStream.range(0, x.length).filter(j -> x[j] != 0).toArray();
    if (s.length <= rank) {
      return null;
    }
    double[] z = Vectors.tabulate(s.length, k -> x[s[k]] * steps.costs[s[k]]);
    double[][] rows =
        Stream.of(steps.rows(at))
            .map(row -> Vectors.tabulate(s.length, k -> row[s[k]] / steps.costs[s[k]]))
            .map(row -> Vectors.times(1 / Math.max(Vectors.norm(row), Double.MIN_NORMAL), row))
            .toArray(double[][]::new);
    LinearOperator<double[], double[]> tangent =
        Pseudoinverse.of(LinearOperator.ofMatrix(rows)).nullProjector();
    double[] gradient = tangent.apply(Vectors.map(z, Math::signum));
    if (Vectors.maxAbs(gradient) < 0.01 * gap) {
      return null;
    }
    EuclideanSpace space = EuclideanSpace.of(s.length);
    if (Arrays.equals(s, support)) {
      curvature.add(space.subtract(z, lastPoint), space.subtract(gradient, lastGradient));
    } else {
      curvature = new Secants<>(space);
    }
    support = s;
    lastPoint = z;
    lastGradient = gradient;
    double[] direction = tangent.apply(curvature.divide(gradient));
    // The move ends where the first component reaches 0, which it then must do exactly.
    int first =
        IntStream.range(0, s.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> direction[k] / z[k]))
            .orElseThrow();
    double reach = z[first] / direction[first];
    double[] move = new double[x.length];
    for (int k = 0; k < s.length; k++) {
      move[s[k]] = k == first ? x[s[k]] : reach * direction[k] / steps.costs[s[k]];
    }
    return reach > 0
        ? search(
            x,
            move,
            reach * Vectors.dot(gradient, direction),
            curvature.isEmpty() ? 1 : Math.min(1, 1 / reach),
            40,
            rank)
        : null;
  }

  /** Backtracks along x − t·w, on which the norm falls by t·slope to first order. */
  private @Nullable Step<X, Y> search(
      double[] x, double[] w, double slope, double longest, int attempts, int rank) {
    double size = steps.norm(x), t = longest;
    for (int attempt = 0; attempt < attempts && (t == 1 || t * slope > 1e-14 * size); attempt++) {
      Iterate<X, Y> root = restore(steps.back(x, t, w));
      double gain = root == null ? Double.NEGATIVE_INFINITY : size - steps.norm(steps.point(root));
      // Dropping a component that is next to 0 is worth a step, though it gains nothing measurable.
      boolean tidier =
          root != null && gain > -1e-13 * size && nonzeros(steps.point(root)) < nonzeros(x);
      if (root != null && (gain > Math.max(0.01 * t * slope, 4 * EPS * size) || tidier)) {
        return new Step<>(root, t, OptionalInt.of(rank), Step.Kind.PREFERRED);
      }
      t *= root == null ? 0.25 : LineSearch.shrink(t * slope, gain);
    }
    return null;
  }

  private static long nonzeros(double[] x) {
    return Arrays.stream(x).filter(v -> v != 0).count();
  }

  /**
   * Full Newton steps to a root, within the support if that suffices. Null if they do not contract.
   */
  private @Nullable Iterate<X, Y> restore(X point) {
    Iterate<X, Y> at = run.trial(point);
    double before = Double.POSITIVE_INFINITY;
    for (int k = 0; at != null && k < MOST_CORRECTIONS; k++) {
      L1Steps.Correction narrow = steps.newton(at, true),
          correction = narrow.consistent() ? narrow : steps.newton(at, false);
      double[] x = steps.point(at);
      double share = steps.norm(correction.w()) / Math.max(steps.norm(x), Double.MIN_NORMAL);
      boolean solves = correction.consistent() || at.norm() <= 1e-12 * run.firstNorm();
      if (share <= 1e-14 || !(share < 0.7 * before)) {
        return share <= L1Steps.POLISH && solves ? at : null;
      }
      before = share;
      at = run.trial(steps.back(x, 1, correction.w()));
    }
    return null;
  }
}
