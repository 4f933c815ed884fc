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
 * Newton's method for a square system, damped so that each step shortens the correction that the
 * same derivative gives (Deuflhard, "Newton Methods for Nonlinear Problems"). Corrections are
 * measured against the unknowns' own sizes, so no choice of units changes the path.
 */
final class DampedNewton<X, Y> {
  /** The shortest first step, and the shortest later one unless the last was shorter still. */
  private static final double SHORTEST = 1e-6;

  private static final double SHORTEST_LATER = 0.03;

  /** A correction below this share of x is taken whole or not at all, since F is linear over it. */
  private static final double CLOSE = 1e-6;

  /** A step may take an unknown this share of the way to its bound, where J is often singular. */
  private static final double TOWARDS_BOUND = 0.99;

  private final SolverLoop<X, Y> loop;
  private final Components<X> in;
  private final Components<Y> out;
  private final @Nullable Bounds<X> bounds;

  private @Nullable Last<X, Y> last;

  /** Whether the last step reused a derivative, and so should have reached rounding level. */
  private boolean polished;

  /**
   * The last step, with the correction that its derivative gives at the new point.
   *
   * @param contraction the length of that correction as a share of the one before
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Last<X, Y>(
      LinearOperator<X, Y> jacobian,
      UnaryOperator<double[]> inverse,
      Equilibration scaled,
      double[] taken,
      double length,
      double[] next,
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
   * Returns the next step or the verdict of a root; or null if J is singular or no damping helps.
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
    Outcome<X, Y> cheap =
        before != null && before.length() == 1 ? withOldDerivative(at, before) : null;
    if (cheap != null) {
      return cheap;
    }
    last = null;
    polished = false;
    Equilibration scaled = new Equilibration(at);
    UnaryOperator<double[]> inverse = scaled.inverse(loop.router);
    if (inverse == null) {
      return null;
    }
    double[] p = inverse.apply(out.toComponents(at.residual()));
    Step<X, Y> step = zeroed(at, p);
    if (step != null) {
      last = new Last<>(at.derivative(), inverse, scaled, p, 0, p, 1);
      return step;
    }
    boolean close = share(p, scaled.sizes) <= CLOSE;
    if (share(p, scaled.sizes) > 2 * EPS && (loop.hasStepsLeft() || !close)) {
      step =
          along(
              at,
              at.derivative(),
              inverse,
              scaled,
              p,
              before == null || close ? 1 : predicted(before, p),
              close ? 1 : before == null ? SHORTEST : Math.min(before.length(), SHORTEST_LATER));
    }
    return step != null ? step : close ? ifRoot(at, at.derivative(), inverse) : null;
  }

  /** Where the last derivative is enough to reach rounding level, no new one is spent. */
  private @Nullable Outcome<X, Y> withOldDerivative(Iterate<X, Y> at, Last<X, Y> before) {
    double tolerance = Math.max(loop.settings.tolerance(), 2 * EPS),
        left = share(before.next(), before.sizes());
    boolean done =
        polished || left <= 2 * EPS || share(before.taken(), before.sizes()) <= tolerance;
    Termination<X, Y> root = done ? ifRoot(at, before.jacobian(), before.inverse()) : null;
    boolean fast =
        before.contraction() * left <= EPS
            || (before.contraction() * left <= tolerance
                && share(out.toComponents(at.residual()), before.scaled().rows)
                    <= 2 * ErrorLevel.MARGIN * EPS);
    if (root != null || !fast) {
      return root;
    }
    Step<X, Y> step = zeroed(at, before.next());
    if (step == null && left > 2 * EPS && loop.hasStepsLeft()) {
      step = along(at, before.jacobian(), before.inverse(), before.scaled(), before.next(), 1, 1);
    }
    polished = step != null;
    return step != null || done ? step : ifRoot(at, before.jacobian(), before.inverse());
  }

  private @Nullable Termination<X, Y> ifRoot(
      Iterate<X, Y> at, LinearOperator<X, Y> jacobian, UnaryOperator<double[]> inverse) {
    return Judge.root(
        loop,
        ErrorLevel.of(at, jacobian),
        b -> in.fromComponents(inverse.apply(out.toComponents(b))));
  }

  private @Nullable Step<X, Y> zeroed(Iterate<X, Y> at, double[] p) {
    Iterate<X, Y> root =
        loop.hasStepsLeft() ? new VanishingUnknowns<>(loop).early(at, in.fromComponents(p)) : null;
    return root == null ? null : new Step<>(root, 1, OptionalInt.of(p.length), Step.Kind.FINISHING);
  }

  private static double share(double[] p, double[] sizes) {
    return Vectors.maxAbs(Vectors.quotient(p, sizes));
  }

  /** The damping that suits the curvature which the change of J has shown. */
  private static double predicted(Last<?, ?> before, double[] p) {
    ToDoubleFunction<double[]> norm = norm(before.sizes(), before.taken());
    double change =
        norm.applyAsDouble(Vectors.combine(1, before.next(), -1, p, new double[p.length]));
    double t =
        before.length()
            * (norm.applyAsDouble(before.taken()) / change)
            * (norm.applyAsDouble(before.next()) / norm.applyAsDouble(p));
    return t < 1 ? Math.max(t, SHORTEST) : 1;
  }

  private static ToDoubleFunction<double[]> norm(double[] sizes, double[] p) {
    double[] units = Vectors.tabulate(p.length, j -> Math.max(sizes[j], Math.abs(p[j])));
    return v -> Vectors.norm(Vectors.quotient(v, units));
  }

  private @Nullable Step<X, Y> along(
      Iterate<X, Y> at,
      LinearOperator<X, Y> jacobian,
      UnaryOperator<double[]> inverse,
      Equilibration scaled,
      double[] p,
      double longest,
      double shortest) {
    double[] sizes = scaled.sizes;
    double[] x = in.toComponents(at.point());
    ToDoubleFunction<double[]> norm = norm(sizes, p);
    double full = norm.applyAsDouble(p);
    for (double t = longest; t >= shortest; ) {
      Iterate<X, Y> trial = loop.trial(back(x, t, p));
      if (trial == null) {
        t /= 4;
        continue;
      }
      double[] next = inverse.apply(out.toComponents(trial.residual()));
      double contraction = norm.applyAsDouble(next) / full;
      if (contraction <= 1 - t / 4) {
        last = new Last<>(jacobian, inverse, scaled, p, t, next, contraction);
        return new Step<>(
            trial,
            t,
            OptionalInt.of(p.length),
            share(p, sizes) <= 1e-10 ? Step.Kind.FINISHING : Step.Kind.DESCENT);
      }
      double best =
          0.5 * t * t * full / norm.applyAsDouble(Vectors.combine(1, next, t - 1, p, next));
      t = best > t / 10 ? Math.min(best, t / 2) : t / 10;
    }
    return null;
  }

  private X back(double[] x, double t, double[] p) {
    double[] moved = Vectors.combine(1, x, -t, p, new double[x.length]);
    for (int j = 0; bounds != null && j < x.length; j++) {
      double inside = Math.max(bounds.lower[j], Math.min(bounds.upper[j], moved[j]));
      moved[j] = inside == moved[j] ? inside : inside + (1 - TOWARDS_BOUND) * (x[j] - inside);
    }
    return in.fromComponents(moved);
  }
}
