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
 * Descends from a root to a local minimiser of ‖x‖₁ among the roots. Each move is followed by
 * Newton steps back to a root, and is accepted only if the norm is then lower.
 *
 * <p>There are two kinds of move. One goes towards the least-ℓ1 solution of the linearised
 * equation, as in sequential linear programming, and can change the support. That solution is a
 * vertex, with no more nonzeros than equations, but the curvature of F can put the minimiser
 * between vertices. The other kind, a Newton step for the norm within the present support, finds
 * such a point.
 */
public final class L1Descent<X, Y> implements Stepper<X, Y> {
  /**
   * x counts as a minimiser if the linearised problem could lower ‖x‖₁ by no more than this
   * fraction.
   */
  private static final double STATIONARY = 1e-6;

  /** The most Newton steps back to a root. A move that needs more is better shortened. */
  private static final int MOST_CORRECTIONS = 12;

  /** The most conjugate-gradient iterations for one move. Each costs a derivative. */
  private static final int MOST_PRODUCTS = 10;

  /** A backstop on the trials of a line search. Each at least halves the step. */
  private static final int MOST_TRIALS = 40;

  /**
   * A move within the support is tried only if its projected gradient is at least this fraction of
   * the relative gap. Otherwise the gain must come from a change of support.
   */
  private static final double LEAST_SUPPORT_GRADIENT = 0.01;

  /**
   * The relative residual at which conjugate gradients stop. Products by differences do not justify
   * much more accuracy.
   */
  private static final double CG_TOLERANCE = 1e-4;

  /**
   * The relative step of the difference of gradients that gives a product with the Hessian. It
   * balances truncation against the rounding of the projections.
   */
  private static final double DIFFERENCE_STEP = 1e-6;

  /** Armijo's constant: the norm must fall by this fraction of what its slope predicts. */
  private static final double SUFFICIENT = 0.01;

  /**
   * Backtracking ends where the predicted relative gain is this small, and would be lost in
   * rounding.
   */
  private static final double LEAST_GAIN = 1e-14;

  /**
   * The relative rise of the norm that is put down to rounding, in a step that removes a nonzero.
   */
  private static final double ROUNDING_RISE = 1e-13;

  /** The factor on a move from which Newton's method found no way back to a root. */
  private static final double UNRESTORED_FACTOR = 0.25;

  /**
   * After a correction below this fraction of x, J has changed too little to be worth computing
   * again.
   */
  private static final double REUSE_DERIVATIVE = 1e-5;

  /**
   * Below this fraction of its first norm F is taken for rounding error, which need not lie in the
   * range of J.
   */
  private static final double NEGLIGIBLE_RESIDUAL = 1e-12;

  /** A correction below this fraction of x is at rounding level. */
  private static final double CONVERGED = 1e-14;

  /**
   * Each correction must be below this fraction of the one before. Otherwise the steps have reached
   * the noise of F, or do not converge.
   */
  private static final double CONTRACTION = 0.7;

  /** A smaller relative gap is rounding error, and is not pursued even with a tolerance of 0. */
  private static final double LEAST_GAP = 16 * EPS;

  /** The relative rounding error of the ℓ1 norm, which a gain must exceed. */
  private static final double NORM_ROUNDING = 4 * EPS;

  private final SolverLoop<X, Y> loop;
  private final L1Steps<X, Y> steps;

  /**
   * Whether a full step to the linearised solution is tried first. That stops at its first failure.
   */
  private boolean triesFullStep = true;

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
    // The gap is how much lower the norm of the least solution of the linearised equation is.
    double size = steps.norm(x),
        gap = size - steps.norm(Vectors.combine(1, x, -1, least.w(), new double[x.length]));
    Step<X, Y> step = null;
    if (gap > Math.max(loop.settings.tolerance(), LEAST_GAP) * size) {
      step = triesFullStep ? search(x, least.w(), gap, 1, 1, least.rank()) : null;
      triesFullStep = step != null;
      step = step != null ? step : withinSupport(current, gap / size, least.rank());
      step = step != null ? step : search(x, least.w(), gap, 1, MOST_TRIALS, least.rank());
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

  /**
   * A truncated Newton step for the norm along the roots that have the support of x, or null. With
   * the signs fixed the norm is linear, so its Hessian there comes only from the curvature of F.
   * The work is in the weighted components zⱼ = costⱼ·xⱼ.
   *
   * @param gap the gap as a fraction of ‖x‖₁
   */
  private @Nullable Step<X, Y> withinSupport(Iterate<X, Y> at, double gap, int rank) {
    double[] x = steps.point(at);
    int[] support = IntStream.range(0, x.length).filter(j -> x[j] != 0).toArray();
    if (support.length <= rank) {
      return null;
    }
    double[] z = Vectors.tabulate(support.length, k -> x[support[k]] * steps.costs[support[k]]);
    LinearOperator<double[], double[]> tangentProjector = tangentProjector(at, support);
    double[] gradient = tangentProjector.apply(Vectors.map(z, Math::signum));
    if (Vectors.maxAbs(gradient) < LEAST_SUPPORT_GRADIENT * gap) {
      return null;
    }
    Direction found = newtonDirection(x, support, z, tangentProjector, gradient, rank);
    double[] direction = found.vector();

    // The longest move ends where the first component reaches 0, and must set it to exactly 0.
    int first =
        IntStream.range(0, support.length)
            .boxed()
            .max(Comparator.comparingDouble(k -> direction[k] / z[k]))
            .orElseThrow();
    double reach = z[first] / direction[first];
    double[] move = expand(EuclideanSpace.of(support.length).scale(reach, direction), support);
    move[support[first]] = x[support[first]];
    return reach > 0
        ? search(
            x,
            move,
            reach * Vectors.dot(gradient, direction),
            found.convex() ? Math.min(1, 1 / reach) : 1,
            MOST_TRIALS,
            rank)
        : null;
  }

  /**
   * Newton's direction if the Hessian was found to be convex, and otherwise a direction of negative
   * curvature.
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Direction(double[] vector, boolean convex) {}

  /**
   * Solves Newton's equation within a support by conjugate gradients. Products with the projected
   * Hessian are differences of projected gradients.
   */
  private Direction newtonDirection(
      double[] x,
      int[] support,
      double[] z,
      LinearOperator<double[], double[]> projector,
      double[] gradient,
      int rank) {
    EuclideanSpace space = EuclideanSpace.of(support.length);
    double[] newton = space.zero(), residual = gradient, conjugate = gradient;
    int mostProducts = Math.min(support.length - rank, MOST_PRODUCTS);
    for (int k = 0;
        k < mostProducts && space.norm(residual) > CG_TOLERANCE * space.norm(gradient);
        k++) {
      double h = DIFFERENCE_STEP * space.norm(z) / space.norm(conjugate);
      Iterate<X, Y> near = loop.trial(steps.pointMinus(x, -h, expand(conjugate, support)));
      double[] hessianProduct = space.zero();
      if (near != null) {
        double[] nearGradient = tangentProjector(near, support).apply(Vectors.map(z, Math::signum));
        hessianProduct = projector.apply(space.combine(1 / h, nearGradient, -1 / h, gradient));
      }
      double square = space.inner(residual, residual);
      double length = square / space.inner(conjugate, hessianProduct);
      if (!(length > 0 && Double.isFinite(length))) {
        return new Direction(conjugate, false);
      }
      newton = space.combine(1, newton, length, conjugate);
      residual = space.combine(1, residual, -length, hessianProduct);
      conjugate = space.combine(1, residual, space.inner(residual, residual) / square, conjugate);
    }
    return new Direction(newton, true);
  }

  /** The orthogonal projector on the null space of J within a support, in weighted components. */
  private LinearOperator<double[], double[]> tangentProjector(Iterate<X, Y> at, int[] support) {
    double[][] rows =
        Stream.of(steps.rows(at))
            .map(
                row ->
                    Vectors.tabulate(
                        support.length, k -> row[support[k]] / steps.costs[support[k]]))
            .map(row -> Vectors.times(1 / Math.max(Vectors.norm(row), Double.MIN_NORMAL), row))
            .toArray(double[][]::new);
    return Pseudoinverse.of(LinearOperator.ofMatrix(rows)).nullProjector();
  }

  /** Turns weighted components on a support into a full array of plain components. */
  private double[] expand(double[] z, int[] support) {
    double[] x = new double[steps.costs.length];
    for (int k = 0; k < support.length; k++) {
      x[support[k]] = z[k] / steps.costs[support[k]];
    }
    return x;
  }

  /** Backtracks along x − t·w, on which the norm falls by t·slope to first order. */
  private @Nullable Step<X, Y> search(
      double[] x, double[] w, double slope, double longest, int attempts, int rank) {
    double size = steps.norm(x), t = longest;
    for (int attempt = 0;
        attempt < attempts && (t == 1 || t * slope > LEAST_GAIN * size);
        attempt++) {
      Iterate<X, Y> root = restore(steps.pointMinus(x, t, w));
      double gain = root == null ? Double.NEGATIVE_INFINITY : size - steps.norm(steps.point(root));
      // Dropping a component that is next to 0 is worth a step, though it gains nothing measurable.
      boolean sparser =
          root != null && gain > -ROUNDING_RISE * size && nonzeros(steps.point(root)) < nonzeros(x);
      if (root != null
          && (gain > Math.max(SUFFICIENT * t * slope, NORM_ROUNDING * size) || sparser)) {
        return new Step<>(root, t, OptionalInt.of(rank), Step.Kind.PREFERRED);
      }
      t *= root == null ? UNRESTORED_FACTOR : LineSearch.shrink(t * slope, gain);
    }
    return null;
  }

  private static long nonzeros(double[] x) {
    return Arrays.stream(x).filter(v -> v != 0).count();
  }

  /**
   * Takes full Newton steps back to a root, within the support if the linearised equation can be
   * solved there. Returns null if they do not converge.
   */
  private @Nullable Iterate<X, Y> restore(X point) {
    Iterate<X, Y> at = loop.trial(point), linearised = null;
    double before = Double.POSITIVE_INFINITY;
    for (int k = 0; at != null && k < MOST_CORRECTIONS; k++) {
      linearised =
          before < REUSE_DERIVATIVE && linearised != null ? linearised : at; // a short step keeps J
      L1Steps.Correction onSupport = steps.newton(at, linearised, true),
          correction = onSupport.consistent() ? onSupport : steps.newton(at, linearised, false);
      double[] x = steps.point(at);
      double share = steps.norm(correction.w()) / Math.max(steps.norm(x), Double.MIN_NORMAL);
      boolean solves =
          correction.consistent() || at.norm() <= NEGLIGIBLE_RESIDUAL * loop.firstNorm();
      if (share <= CONVERGED || !(share < CONTRACTION * before)) {
        return share <= L1Steps.POLISH && solves ? at : null;
      }
      before = share;
      at = loop.trial(steps.pointMinus(x, 1, correction.w()));
    }
    return null;
  }
}
