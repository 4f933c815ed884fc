package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.loop.RootTest;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.model.Equilibration;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.Terms;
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
  private static final double SHORTEST = 1e-6;

  /** A step may take an unknown this share of the way to its bound, where J is often singular. */
  private static final double TOWARDS_BOUND = 0.99;

  private final SolverLoop<X, Y> loop;
  private final Components<X> in;
  private final Components<Y> out;
  private final @Nullable Bounds<X> bounds;
  private final RootTest<X, Y> roots;
  private @Nullable Last last;

  /** Whether the last step reused a derivative, and so should have reached rounding level. */
  private boolean polished;

  /**
   * The last step, with the correction that its derivative gives at the new point.
   *
   * @param contraction the length of that correction as a share of the one before
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Last(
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
    this.roots = new RootTest<>(loop);
  }

  /**
   * Returns the next step, or null if J is singular or no damping helps. Ends the run at a root.
   */
  @Nullable Step<X, Y> step(Iterate<X, Y> at) {
    Last before = last;
    last = null;
    double tolerance = Math.max(loop.settings.tolerance(), 2 * EPS);
    if (before != null && before.length() == 1) {
      double left = share(before.next(), before.sizes());
      if (polished || left <= 2 * EPS || share(before.taken(), before.sizes()) <= tolerance) {
        stopAtRoot(at);
      }
      // Where the old derivative is enough to reach rounding level, no new one is spent.
      boolean fast =
          before.contraction() * left <= EPS
              || (before.contraction() * left <= tolerance
                  && share(out.toComponents(at.residual()), before.scaled().rows)
                      <= Terms.ROUNDING);
      Step<X, Y> step = fast ? zeroed(at, before.next()) : null;
      step =
          step == null && fast && left > 2 * EPS
              ? along(at, before.inverse(), before.scaled(), before.next(), 1, 1)
              : step;
      if (step != null) {
        polished = true;
        return step;
      }
      if (fast) {
        stopAtRoot(at);
      }
    }
    polished = false;
    Equilibration scaled = new Equilibration(at);
    UnaryOperator<double[]> inverse = scaled.inverse(loop.router);
    if (inverse == null) {
      return null;
    }
    double[] p = inverse.apply(out.toComponents(at.residual()));
    Step<X, Y> zeroed = zeroed(at, p);
    if (zeroed != null) {
      return zeroed;
    }
    boolean close = share(p, scaled.sizes) <= 1e-6;
    Step<X, Y> step =
        share(p, scaled.sizes) <= 2 * EPS
            ? null
            : along(
                at,
                inverse,
                scaled,
                p,
                before == null || close ? 1 : predicted(before, p),
                close ? 1 : before == null ? SHORTEST : Math.min(before.length(), 0.03));
    if (step == null) {
      stopAtRoot(at);
    }
    return step;
  }

  private void stopAtRoot(Iterate<X, Y> at) {
    Termination root = roots.atRounding(at, Terms.of(at));
    if (root != null) {
      throw root;
    }
  }

  private @Nullable Step<X, Y> zeroed(Iterate<X, Y> at, double[] p) {
    Iterate<X, Y> root = roots.zeroed(at, in.fromComponents(p), false);
    return root == null ? null : new Step<>(root, 1, OptionalInt.of(p.length), Step.Kind.FINISHING);
  }

  private static double share(double[] p, double[] sizes) {
    return Vectors.maxAbs(Vectors.quotient(p, sizes));
  }

  /** The damping that suits the curvature which the change of J has shown. */
  private static double predicted(Last before, double[] p) {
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
        last = new Last(inverse, scaled, p, t, next, contraction);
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
