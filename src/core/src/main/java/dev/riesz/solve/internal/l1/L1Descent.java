package dev.riesz.solve.internal.l1;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.descent.LineSearch;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.Phase;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * From a root to a local minimiser of ‖x‖₁ among the roots. Each move is followed by Newton steps
 * back to a root, and counts only if the norm is then lower. A move towards the least solution of
 * the linearisation changes the support. Where curvature puts the minimiser between vertices,
 * Newton moves within the support find it.
 */
public final class L1Descent<X, Y> implements Stepper<X, Y> {
  /** The share of ‖x‖₁ that the linearisation may still promise at a minimiser. */
  private static final double STATIONARY = 1e-6;

  private static final int MOST_CORRECTIONS = 12;
  private static final int MOST_PRODUCTS = 10;

  private final SolverLoop<X, Y> loop;
  private final L1Steps<X, Y> steps;

  private boolean jumping = true;

  public L1Descent(SolverLoop<X, Y> loop, L1Steps<X, Y> steps) {
    this.loop = loop;
    this.steps = steps;
  }

  /** Runs a method to a root, and descends from there. */
  public Stepper<X, Y> after(Stepper<X, Y> approach) {
    Phase<X, Y> toRoot =
        current -> {
          Outcome<X, Y> outcome = approach.next(current);
          return outcome instanceof Termination<X, Y> stop && stop.isRoot() ? null : outcome;
        };
    return Stepper.inPhases(loop, List.of(toRoot), this);
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    double[] x = steps.point(current);
    L1Steps.Correction least = steps.towardsLeast(current);
    double size = steps.norm(x),
        gap = size - steps.norm(Vectors.combine(1, x, -1, least.w(), new double[x.length]));
    Step<X, Y> step = null;
    if (gap > Math.max(loop.settings.tolerance(), 16 * EPS) * size) {
      step = jumping ? search(x, least.w(), gap, 1, 1, least.rank()) : null;
      jumping = step != null;
      step = step != null ? step : withinSupport(current, gap / size, least.rank());
      step = step != null ? step : search(x, least.w(), gap, 1, 40, least.rank());
    }
    if (step != null) {
      return step;
    }
    Termination<X, Y> verdict = steps.verdict(loop, current);
    if (!verdict.isRoot()) {
      return Termination.of(
          StopReason.STALLED,
          "the l1 norm is %.9g, but |F| = %.1e is above the rounding of some equation: the sizes of"
              + " the unknowns are too far apart for this solver",
          size,
          current.norm());
    }
    return gap <= Math.max(STATIONARY, loop.settings.tolerance()) * size
        ? verdict.and(
            ", and the linearisation has no solution whose l1 norm is %.0e below %.9g",
            Math.max(STATIONARY, loop.settings.tolerance()), size)
        : Termination.of(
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
    LinearOperator<double[], double[]> tangent = tangent(at, s);
    double[] gradient = tangent.apply(Vectors.map(z, Math::signum));
    if (Vectors.maxAbs(gradient) < 0.01 * gap) {
      return null;
    }
    // Conjugate gradients on the Hessian along the roots, whose products are differences of
    // gradients.
    EuclideanSpace space = EuclideanSpace.of(s.length);
    double[] newton = space.zero(), rest = gradient, conjugate = gradient;
    boolean convex = true;
    for (int k = 0;
        k < Math.min(s.length - rank, MOST_PRODUCTS)
            && convex
            && space.norm(rest) > 1e-4 * space.norm(gradient);
        k++) {
      double h = 1e-6 * space.norm(z) / space.norm(conjugate);
      Iterate<X, Y> near = loop.trial(steps.back(x, -h, spread(conjugate, s)));
      double[] bend =
          near == null
              ? space.zero()
              : tangent.apply(
                  space.combine(
                      1 / h,
                      tangent(near, s).apply(Vectors.map(z, Math::signum)),
                      -1 / h,
                      gradient));
      double energy = space.inner(rest, rest), length = energy / space.inner(conjugate, bend);
      convex = length > 0 && Double.isFinite(length);
      if (convex) {
        newton = space.combine(1, newton, length, conjugate);
        rest = space.combine(1, rest, -length, bend);
        conjugate = space.combine(1, rest, space.inner(rest, rest) / energy, conjugate);
      }
    }
    double[] direction = convex ? newton : conjugate;
    // The move ends where the first component reaches 0, which it then must do exactly.
    int first =
        IntStream.range(0, s.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> direction[k] / z[k]))
            .orElseThrow();
    double reach = z[first] / direction[first];
    double[] move = spread(space.scale(reach, direction), s);
    move[s[first]] = x[s[first]];
    return reach > 0
        ? search(
            x,
            move,
            reach * Vectors.dot(gradient, direction),
            convex ? Math.min(1, 1 / reach) : 1,
            40,
            rank)
        : null;
  }

  /** The projector on the moves within a support that keep F level, in weighted components. */
  private LinearOperator<double[], double[]> tangent(Iterate<X, Y> at, int[] s) {
    double[][] rows =
        Stream.of(steps.rows(at))
            .map(row -> Vectors.tabulate(s.length, k -> row[s[k]] / steps.costs[s[k]]))
            .map(row -> Vectors.times(1 / Math.max(Vectors.norm(row), Double.MIN_NORMAL), row))
            .toArray(double[][]::new);
    return Pseudoinverse.of(LinearOperator.ofMatrix(rows)).nullProjector();
  }

  /** From weighted components on a support to all components. */
  private double[] spread(double[] z, int[] s) {
    double[] x = new double[steps.costs.length];
    for (int k = 0; k < s.length; k++) {
      x[s[k]] = z[k] / steps.costs[s[k]];
    }
    return x;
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
    Iterate<X, Y> at = loop.trial(point), linearised = null;
    double before = Double.POSITIVE_INFINITY;
    for (int k = 0; at != null && k < MOST_CORRECTIONS; k++) {
      linearised = before < 1e-5 && linearised != null ? linearised : at; // a short step keeps J
      L1Steps.Correction narrow = steps.newton(at, linearised, true),
          correction = narrow.consistent() ? narrow : steps.newton(at, linearised, false);
      double[] x = steps.point(at);
      double share = steps.norm(correction.w()) / Math.max(steps.norm(x), Double.MIN_NORMAL);
      boolean solves = correction.consistent() || at.norm() <= 1e-12 * loop.firstNorm();
      if (share <= 1e-14 || !(share < 0.7 * before)) {
        return share <= L1Steps.POLISH && solves ? at : null;
      }
      before = share;
      at = loop.trial(steps.back(x, 1, correction.w()));
    }
    return null;
  }
}
