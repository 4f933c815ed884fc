package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.model.Equilibration;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.verdict.Judge;
import dev.riesz.space.Components;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method for a square system, with Deuflhard's error-oriented damping ("Newton Methods for
 * Nonlinear Problems"). A step x − t·p is accepted if the <em>simplified correction</em>, which the
 * old J gives at the new point, is shorter than p: the natural monotonicity test. Corrections are
 * measured relative to the sizes of the unknowns, so the path does not depend on any unit. {@link
 * RootSearch} runs it, and turns to descent where it fails.
 */
final class DampedNewton<X, Y> {
  /** The least damping factor t of a first step, which may start far from a root. */
  private static final double SHORTEST = 1e-6;

  /**
   * The least t of a later step, unless the one before was shorter still. A need for shorter steps
   * suggests that J is becoming singular, which descent handles better.
   */
  private static final double SHORTEST_LATER = 0.03;

  /**
   * A correction of smaller relative size is taken whole or not at all. F is linear over it, so
   * damping could not help.
   */
  private static final double CLOSE = 1e-6;

  /**
   * Over a step of larger relative size, the derivative may have changed altogether. Only a linear
   * F is solved by so long a step, so others seldom pay for the derivative that is then needed.
   */
  private static final double FAR = 1e-4;

  /** A step may take an unknown this share of the way to its bound, where J is often singular. */
  private static final double TOWARDS_BOUND = 0.99;

  /**
   * A step of smaller relative size is reported as finishing, since rounding may hide its effect on
   * the cost.
   */
  private static final double FINISHING_SIZE = 1e-10;

  /**
   * t is divided by this where F has no value, so that there is nothing to estimate a better t
   * from.
   */
  private static final int UNDEFINED_DIVISOR = 4;

  /**
   * One failed trial divides t by at most this, since the estimate from a distant point can be far
   * too small.
   */
  private static final int MOST_DIVISOR = 10;

  /** A correction of this relative size changes x only in its last digit or two. */
  private static final double ROUNDING = 2 * EPS;

  private final SolverLoop<X, Y> loop;
  private final Components<X> in;
  private final Components<Y> out;
  private final @Nullable Bounds<X> bounds;

  private @Nullable Last<X, Y> last;

  /** Whether the last step reused a derivative, and so should have reached rounding level. */
  private boolean reusedDerivative;

  /** Whether the point is far from the one at which the last derivative was factored. */
  private boolean movedFar;

  /**
   * The last step, with what is needed to reuse its derivative.
   *
   * @param inverse applies J⁻¹ to the components of a residual
   * @param taken the correction p
   * @param length the damping factor t
   * @param simplified the simplified correction at the new point
   * @param contraction the norm of the simplified correction over that of p
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Last<X, Y>(
      LinearOperator<X, Y> jacobian,
      UnaryOperator<double[]> inverse,
      Equilibration scaled,
      double[] taken,
      double length,
      double[] simplified,
      double contraction) {
    double[] sizes() {
      return scaled.sizes;
    }
  }

  DampedNewton(SolverLoop<X, Y> loop) {
    this.loop = loop;
    this.in = loop.domain.components().orElseThrow();
    this.out = loop.codomain.components().orElseThrow();
    this.bounds = Bounds.of(loop.problem);
  }

  /**
   * Returns the next step or the verdict of a root; or null if J is singular, if no damping that is
   * still allowed helps, or if the correction is tiny and the judge grants no root.
   */
  @Nullable Outcome<X, Y> next(Iterate<X, Y> at) {
    Last<X, Y> before = last;
    if (at.isExactRoot()) {
      Termination<X, Y> root =
          before == null || at.costNorm() > 0
              ? null
              : ifRoot(at, before.jacobian(), before.inverse());
      return root != null ? root : new Verdicts<>(loop).conclude(at);
    }
    Outcome<X, Y> withoutNewDerivative =
        before != null && before.length() == 1 ? withOldDerivative(at, before) : null;
    if (withoutNewDerivative != null) {
      return withoutNewDerivative;
    }
    last = null;
    reusedDerivative = false;
    Equilibration scaled = new Equilibration(at);
    UnaryOperator<double[]> inverse = scaled.inverse(loop.router);
    if (inverse == null) {
      return null;
    }
    double[] p = inverse.apply(out.toComponents(at.residual()));
    Step<X, Y> step = stepToZeros(at, p);
    if (step != null) {
      // That step ends at an exact root, so only J and its inverse will be used, to judge it.
      last = new Last<>(at.derivative(), inverse, scaled, p, 0, p, 1);
      return step;
    }
    boolean close = relativeSize(p, scaled.sizes) <= CLOSE;
    movedFar = relativeSize(p, scaled.sizes) > FAR;
    if (relativeSize(p, scaled.sizes) > ROUNDING && (loop.hasStepsLeft() || !close)) {
      double longest = before == null || close ? 1 : predictedDamping(before, p);
      double shortest =
          close ? 1 : before == null ? SHORTEST : Math.min(before.length(), SHORTEST_LATER);
      step = dampedStep(at, at.derivative(), inverse, scaled, p, longest, shortest);
    }
    return step != null ? step : close ? ifRoot(at, at.derivative(), inverse) : null;
  }

  /**
   * After a full step, tries to finish without a new derivative. Returns the verdict of a root, or
   * a simplified Newton step if the observed contraction predicts that it reaches rounding level or
   * the tolerance; and otherwise null.
   */
  private @Nullable Outcome<X, Y> withOldDerivative(Iterate<X, Y> at, Last<X, Y> before) {
    double tolerance = Math.max(loop.settings.tolerance(), ROUNDING),
        remaining = relativeSize(before.simplified(), before.sizes());
    boolean done =
        reusedDerivative
            || remaining <= ROUNDING
            || relativeSize(before.taken(), before.sizes()) <= tolerance;
    Termination<X, Y> root = done ? ifRootAfter(before, at) : null;
    // Short of rounding level, the residual must be near its error level already, or the judge
    // would
    // refuse the point that the step reaches.
    boolean oneStepSuffices =
        before.contraction() * remaining <= EPS
            || (before.contraction() * remaining <= tolerance
                && relativeSize(out.toComponents(at.residual()), before.scaled().rows)
                    <= 2 * ErrorLevel.MARGIN * EPS);
    if (root != null || !oneStepSuffices) {
      return root;
    }
    Step<X, Y> step = stepToZeros(at, before.simplified());
    if (step == null && remaining > ROUNDING && loop.hasStepsLeft()) {
      step =
          dampedStep(
              at, before.jacobian(), before.inverse(), before.scaled(), before.simplified(), 1, 1);
    }
    reusedDerivative = step != null;
    return step != null || done ? step : ifRootAfter(before, at);
  }

  /**
   * The error level must come from a derivative near the point. A long step can land far out in a
   * tail such as that of x·exp(−x²), where F is tiny beside the old derivative and yet no root.
   */
  private @Nullable Termination<X, Y> ifRootAfter(Last<X, Y> before, Iterate<X, Y> at) {
    return ifRoot(at, movedFar ? at.derivative() : before.jacobian(), before.inverse());
  }

  private @Nullable Termination<X, Y> ifRoot(
      Iterate<X, Y> at, LinearOperator<X, Y> jacobian, UnaryOperator<double[]> inverse) {
    return Judge.root(
        loop,
        ErrorLevel.of(at, jacobian),
        b -> in.fromComponents(inverse.apply(out.toComponents(b))));
  }

  /** The step that sets vanishing unknowns to exactly 0, if that gives a root; or null. */
  private @Nullable Step<X, Y> stepToZeros(Iterate<X, Y> at, double[] p) {
    Iterate<X, Y> root =
        loop.hasStepsLeft() ? new VanishingUnknowns<>(loop).early(at, in.fromComponents(p)) : null;
    return root == null ? null : new Step<>(root, 1, OptionalInt.of(p.length), Step.Kind.FINISHING);
  }

  /** The largest |pⱼ|/sizeⱼ. */
  private static double relativeSize(double[] p, double[] sizes) {
    return Vectors.maxAbs(Vectors.quotient(p, sizes));
  }

  /**
   * Deuflhard's prediction of the damping factor. The difference between the simplified and the new
   * correction shows how fast J changes, and so how far the linear model holds.
   */
  private static double predictedDamping(Last<?, ?> before, double[] p) {
    ToDoubleFunction<double[]> norm = scaledNorm(before.sizes(), before.taken());
    double change =
        norm.applyAsDouble(Vectors.combine(1, before.simplified(), -1, p, new double[p.length]));
    double t =
        before.length()
            * (norm.applyAsDouble(before.taken()) / change)
            * (norm.applyAsDouble(before.simplified()) / norm.applyAsDouble(p));
    return t < 1 ? Math.max(t, SHORTEST) : 1;
  }

  /**
   * The Euclidean norm with each unknown relative to its size, or to its correction if that is
   * larger.
   */
  private static ToDoubleFunction<double[]> scaledNorm(double[] sizes, double[] p) {
    double[] units = Vectors.tabulate(p.length, j -> Math.max(sizes[j], Math.abs(p[j])));
    return v -> Vectors.norm(Vectors.quotient(v, units));
  }

  /**
   * Reduces t from the longest value until x − t·p passes the monotonicity test. Returns null if t
   * falls below the shortest.
   */
  private @Nullable Step<X, Y> dampedStep(
      Iterate<X, Y> at,
      LinearOperator<X, Y> jacobian,
      UnaryOperator<double[]> inverse,
      Equilibration scaled,
      double[] p,
      double longest,
      double shortest) {
    double[] sizes = scaled.sizes;
    double[] x = in.toComponents(at.point());
    ToDoubleFunction<double[]> norm = scaledNorm(sizes, p);
    double full = norm.applyAsDouble(p);
    for (double t = longest; t >= shortest; ) {
      Iterate<X, Y> trial = loop.trial(minusWithinBounds(x, t, p));
      if (trial == null) {
        t /= UNDEFINED_DIVISOR;
        continue;
      }
      double[] simplified = inverse.apply(out.toComponents(trial.residual()));
      double contraction = norm.applyAsDouble(simplified) / full;
      // Deuflhard's restricted monotonicity test.
      if (contraction <= 1 - t / 4) {
        last = new Last<>(jacobian, inverse, scaled, p, t, simplified, contraction);
        return new Step<>(
            trial,
            t,
            OptionalInt.of(p.length),
            relativeSize(p, sizes) <= FINISHING_SIZE ? Step.Kind.FINISHING : Step.Kind.DESCENT);
      }
      // Deuflhard's corrected damping factor. For linear F the simplified correction would be (1 −
      // t)p.
      double best =
          0.5
              * t
              * t
              * full
              / norm.applyAsDouble(Vectors.combine(1, simplified, t - 1, p, simplified));
      t = best > t / MOST_DIVISOR ? Math.min(best, t / 2) : t / MOST_DIVISOR;
    }
    return null;
  }

  /** x − t·p, with each component that would cross a bound stopped just short of it. */
  private X minusWithinBounds(double[] x, double t, double[] p) {
    double[] moved = Vectors.combine(1, x, -t, p, new double[x.length]);
    for (int j = 0; bounds != null && j < x.length; j++) {
      double inside = Math.max(bounds.lower[j], Math.min(bounds.upper[j], moved[j]));
      moved[j] = inside == moved[j] ? inside : inside + (1 - TOWARDS_BOUND) * (x[j] - inside);
    }
    return in.fromComponents(moved);
  }
}
