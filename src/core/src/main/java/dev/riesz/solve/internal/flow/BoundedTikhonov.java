package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.Router;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import dev.riesz.space.internal.Metric;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ‖Jy − b‖² + ε‖y − y₀‖² within bounds on the components of y, by a primal-dual
 * interior-point method. It gives the bounded steps of the regularising solvers.
 *
 * <p>Simpler methods fail in a Sobolev norm: clamping values at a bound is not the projection in
 * that norm, and an active set changes by one node at a time. Here the barrier only adds to the
 * diagonal of the domain's Gram matrix G, so each iteration is a Tikhonov problem without bounds,
 * and their number hardly depends on the mesh.
 */
final class BoundedTikhonov<X, Y> {
  /** A backstop on the iterations, of which about twenty are usual. */
  private static final int MOST_SOLVES = 60;

  /**
   * The start lies inside the bounds by this fraction of the largest violation of the unconstrained
   * minimiser. A start too near a bound allows only short steps.
   */
  private static final double START_MARGIN = 0.1;

  /**
   * The iteration ends when the barrier parameter μ has fallen by this factor. Where a multiplier
   * is 0 the slack falls only as √μ.
   */
  private static final double GAP_REDUCTION = 1e-16;

  /**
   * The penalty that holds a component with equal bounds, relative to its entry of G. The final
   * clamp removes the small violation that it leaves.
   */
  private static final double FIXED_PENALTY = 1e12;

  /**
   * A step may go this fraction of the way to a zero slack or multiplier, so that both stay
   * positive.
   */
  private static final double TO_BOUNDARY = 0.99;

  /** A step of more than this length shows that the iterate is near the central path. */
  private static final double LONG_STEP = 0.7;

  /** After a long step, μ is this fraction of the mean product of slack and multiplier. */
  private static final double FAST_CENTRING = 0.05;

  /** The fraction after a short step, which lets the iterate return towards the central path. */
  private static final double SLOW_CENTRING = 0.3;

  /**
   * A final slack below this fraction of the starting margin marks an active bound, and is set to
   * 0. It lies a little above √{@link #GAP_REDUCTION}.
   */
  private static final double ACTIVE_SLACK = 1e-7;

  /**
   * The relative accuracy of iterative solves. It is tight because each solve gives the new point
   * itself, and not a correction to it.
   */
  private static final double FORCING = 1e-10;

  /**
   * A starting margin below this fraction of y would be lost in rounding, and clamping is then
   * accurate enough.
   */
  private static final double NEGLIGIBLE_MARGIN = 64 * EPS;

  /**
   * The iteration ends once a slack is this many units in the last place, since it could next round
   * to 0.
   */
  private static final int LEAST_SLACK_ULPS = 4;

  private final Bounds<X> box;
  private final HilbertSpace<X> domain;
  private final Components<X> entries;
  private final Sparse gram;
  private final Router router;

  /** Returns null if the problem has no bounds. */
  static <X, Y> @Nullable BoundedTikhonov<X, Y> of(SolverLoop<X, Y> loop) {
    Bounds<X> box = Bounds.of(loop.problem);
    return box == null ? null : new BoundedTikhonov<>(box, loop.domain, loop.router);
  }

  private BoundedTikhonov(Bounds<X> box, HilbertSpace<X> domain, Router router) {
    this.box = box;
    this.domain = domain;
    this.router = router;
    this.entries = domain.components().orElseThrow();
    Metric metric = Spaces.metric(domain);
    Sparse known = metric == null ? null : metric.gram().get();
    EuclideanSpace plain = EuclideanSpace.of(entries.dimension());
    this.gram =
        known != null
            ? known
            : Entries.of(LinearOperator.of(plain, plain, entries::gram, entries::gram));
  }

  /** The point within the bounds that is nearest in the domain's norm. */
  X nearest(X point) {
    return gram.isDiagonal() ? box.clamp(point) : solve(null, point, 1, point);
  }

  /** The misfit ‖Jy − b‖². */
  record Misfit<X, Y>(LinearOperator<X, Y> j, Y b) {}

  /**
   * Returns the minimiser within the bounds.
   *
   * @param misfit the first term, or null to project the reference point on the bounds
   * @param reference y₀
   * @param unconstrained the minimiser without the bounds
   */
  X solve(@Nullable Misfit<X, Y> misfit, X reference, double epsilon, X unconstrained) {
    double[] y = entries.toComponents(unconstrained);
    int n = y.length;
    double margin =
        START_MARGIN
            * Vectors.maxAbs(
                Vectors.combine(
                    1, y, -1, entries.toComponents(box.clamp(unconstrained)), new double[n]));
    if (margin <= NEGLIGIBLE_MARGIN * Vectors.maxAbs(y)) {
      return box.clamp(unconstrained);
    }
    // The finite bounds of components that are not fixed. Side k bounds component k/2, from below
    // if k is even.
    int[] sides =
        IntStream.range(0, 2 * n)
            .filter(k -> Double.isFinite(bound(k)) && box.lower[k / 2] < box.upper[k / 2])
            .toArray();
    // The start is moved inside the box; where that is narrow, into its middle half.
    Arrays.setAll(
        y,
        j -> {
          double room = Math.min(margin, (box.upper[j] - box.lower[j]) / 4);
          return Math.max(box.lower[j] + room, Math.min(box.upper[j] - room, y[j]));
        });
    // The first μ shares out among the sides what the move into the box has added to the objective.
    X shift = domain.subtract(entries.fromComponents(y), unconstrained);
    double misfitRise =
        misfit == null ? 0 : Math.pow(misfit.j().codomain().norm(misfit.j().apply(shift)), 2);
    double firstMu =
        (epsilon * domain.inner(shift, shift) + misfitRise) / Math.max(1, sides.length);
    double mu = firstMu;
    // The Lagrange multipliers start on the central path, where each times its slack is μ.
    double[] multipliers = Vectors.tabulate(sides.length, s -> firstMu / slack(sides[s], y)),
        referenceTerm = gram.times(entries.toComponents(reference));
    for (int pass = 0;
        pass < MOST_SOLVES && (pass == 0 || (sides.length > 0 && mu > GAP_REDUCTION * firstMu));
        pass++) {
      Deadline.checkInSolve();
      if (IntStream.of(sides).anyMatch(k -> slack(k, y) <= LEAST_SLACK_ULPS * Math.ulp(bound(k)))) {
        break;
      }
      double length = newtonStep(misfit, referenceTerm, epsilon, sides, mu, y, multipliers);
      double meanProduct =
          IntStream.range(0, sides.length)
              .mapToDouble(s -> multipliers[s] * slack(sides[s], y))
              .average()
              .orElse(0);
      mu = meanProduct * (length > LONG_STEP ? FAST_CENTRING : SLOW_CENTRING);
    }
    IntStream.of(sides)
        .filter(k -> slack(k, y) < ACTIVE_SLACK * margin)
        .forEach(k -> y[k / 2] = bound(k));
    return box.clamp(entries.fromComponents(y));
  }

  /**
   * Moves y and the multipliers, in place, by one damped Newton step towards the point of the
   * central path for μ. Returns the lesser of the primal and the dual step length.
   *
   * @param referenceTerm Gy₀
   */
  private double newtonStep(
      @Nullable Misfit<X, Y> misfit,
      double[] referenceTerm,
      double epsilon,
      int[] sides,
      double mu,
      double[] y,
      double[] multipliers) {
    // With the multipliers eliminated, the barrier adds a diagonal and a linear term to the
    // objective.
    double[] diagonal =
        Vectors.tabulate(
            y.length, j -> box.lower[j] == box.upper[j] ? FIXED_PENALTY * gram.get(j, j) : 0);
    double[] linearTerm = Vectors.product(diagonal, y);
    for (int s = 0; s < sides.length; s++) {
      int k = sides[s];
      double gap = slack(k, y), barrierCurvature = multipliers[s] / gap / epsilon;
      diagonal[k / 2] += barrierCurvature;
      linearTerm[k / 2] += barrierCurvature * y[k / 2] + sign(k) * mu / gap / epsilon;
    }
    double[] move =
        minimiser(
            misfit,
            diagonal,
            Vectors.combine(1, linearTerm, 1, referenceTerm, linearTerm),
            epsilon);
    Vectors.combine(1, move, -1, y, move);
    double[] change = new double[sides.length];
    double primalLength = 1, dualLength = 1;
    for (int s = 0; s < sides.length; s++) {
      int k = sides[s];
      double gap = slack(k, y), slackChange = sign(k) * move[k / 2];
      change[s] = (mu - multipliers[s] * slackChange) / gap - multipliers[s];
      if (slackChange < 0) {
        primalLength = Math.min(primalLength, -TO_BOUNDARY * gap / slackChange);
      }
      if (change[s] < 0) {
        dualLength = Math.min(dualLength, -TO_BOUNDARY * multipliers[s] / change[s]);
      }
    }
    Vectors.combine(1, y, primalLength, move, y);
    Vectors.combine(1, multipliers, dualLength, change, multipliers);
    return Math.min(primalLength, dualLength);
  }

  private double bound(int side) {
    return (side % 2 == 0 ? box.lower : box.upper)[side / 2];
  }

  private static double sign(int side) {
    return side % 2 == 0 ? 1 : -1;
  }

  private double slack(int side, double[] y) {
    return sign(side) * (y[side / 2] - bound(side));
  }

  /**
   * The minimiser of ‖Jy − b‖² + ε(yᵀ(G + D)y − 2cᵀy), for D = diag(diagonal) and c = linearTerm.
   * It is a Tikhonov step in the space whose Gram matrix is G + D.
   */
  private double[] minimiser(
      @Nullable Misfit<X, Y> misfit, double[] diagonal, double[] linearTerm, double epsilon) {
    Sparse augmented = SparseAlgebra.sum(gram, Sparse.diagonal(diagonal));
    int[] rows = new int[augmented.size()];
    for (int i = 0; i < augmented.rows; i++) {
      Arrays.fill(rows, augmented.starts[i], augmented.starts[i + 1], i);
    }
    ArraySpace space =
        gram.isDiagonal()
            ? WeightedSpace.of(augmented.values)
            : GramSpace.ofEntries(augmented.rows, rows, augmented.indices, augmented.values);
    double[] centre = space.gramInverse(linearTerm);
    if (misfit == null) {
      return centre;
    }
    LinearOperator<double[], Y> j = misfit.j().compose(Operators.embedding(space, domain));
    return space.add(
        centre,
        new StepOptions<double[]>(router, OptionalDouble.empty(), FORCING, null)
            .prepare(j)
            .solutions(j.codomain().subtract(misfit.b(), j.apply(centre)))
            .apply(epsilon));
  }
}
