package dev.riesz.solve.internal.l1;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.descent.Verdicts;
import dev.riesz.solve.internal.loop.Outcome;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import java.util.OptionalInt;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Newton's method with least-ℓ1 steps, and Polyak and Tremba's step rules. */
public final class L1Newton<X, Y> implements Stepper<X, Y> {
  private final SolverLoop<X, Y> loop;
  private final L1Steps<X, Y> steps;
  private final @Nullable DoubleBinaryOperator rule;
  private final int freeSteps;
  private final boolean towardsLeast;

  /** The adaptive rule's estimate of μ²/L, and p/‖w‖₁, an estimate of μ, at the start. */
  private double beta = Double.NaN;

  private double firstMu = Double.NaN;

  public L1Newton(
      SolverLoop<X, Y> loop,
      L1Steps<X, Y> steps,
      @Nullable DoubleBinaryOperator rule,
      int freeSteps,
      boolean towardsLeast) {
    this.loop = loop;
    this.steps = steps;
    this.rule = rule;
    this.freeSteps = freeSteps;
    this.towardsLeast = towardsLeast;
  }

  @Override
  public Outcome<X, Y> next(Iterate<X, Y> current) {
    if (current.norm() == 0 && !towardsLeast) {
      return new Verdicts<>(loop).conclude(current);
    }
    double[] x = steps.point(current);
    L1Steps.Correction correction =
        towardsLeast
            ? steps.towardsLeast(current)
            : steps.newton(current, loop.iterations() >= freeSteps);
    double p = steps.peak(current), length = steps.norm(correction.w()), size = steps.norm(x);
    boolean polishing = length <= L1Steps.POLISH * size;
    firstMu = Double.isNaN(firstMu) ? p / length : firstMu;
    if (length <= loop.settings.tolerance() * size) {
      Termination<X, Y> stop = verdict(current, correction);
      if (stop.isRoot() || length == 0) {
        return stop;
      }
    }
    if (polishing && !towardsLeast) {
      L1Steps.Correction narrow = steps.newton(current, true);
      correction =
          narrow.consistent() && steps.norm(narrow.w()) <= 1e3 * length ? narrow : correction;
    }
    Step<X, Y> step;
    if (polishing || !correction.consistent()) {
      // Rounding, or a part of F that no step can remove, would defeat the rules' tests.
      double goal = (correction.consistent() ? 0.5 : 1) * current.norm();
      step = backtrack(current, correction, 1, polishing ? 1 : 1e-10, trial -> trial.norm() < goal);
    } else if (rule != null) {
      double gamma = p == 0 ? 1 : Math.min(1, rule.applyAsDouble(p, length));
      step = backtrack(current, correction, gamma, EPS * gamma, trial -> true);
    } else {
      step = adaptive(current, correction, p);
    }
    return step != null ? step : verdict(current, correction);
  }

  private @Nullable Step<X, Y> backtrack(
      Iterate<X, Y> from,
      L1Steps.Correction correction,
      double longest,
      double shortest,
      Predicate<Iterate<X, Y>> test) {
    for (double gamma = longest; gamma >= shortest && gamma > 0; gamma /= 2) {
      Iterate<X, Y> trial = loop.trial(steps.back(steps.point(from), gamma, correction.w()));
      if (trial != null && test.test(trial)) {
        return new Step<>(trial, gamma, OptionalInt.of(correction.rank()), Step.Kind.DESCENT);
      }
    }
    return null;
  }

  private @Nullable Step<X, Y> adaptive(
      Iterate<X, Y> from, L1Steps.Correction correction, double p) {
    Iterate<X, Y> full = null;
    for (beta = Double.isNaN(beta) ? p : beta; beta > 1e-13 * p; beta /= 2) {
      double gamma = Math.min(1, beta / p);
      Iterate<X, Y> trial =
          gamma == 1 && full != null
              ? full
              : loop.trial(steps.back(steps.point(from), gamma, correction.w()));
      full = trial;
      double next = trial == null ? Double.NaN : steps.peak(trial);
      if (trial != null && next < (beta < p ? p - beta / 2 : p * (p / (2 * beta)))) {
        // The paper never raises β. Raising it after a nearly linear step saves steps, and so
        // nonzeros.
        beta *= beta < p && next < p - 0.8 * beta ? 2 : 1;
        return new Step<>(trial, gamma, OptionalInt.of(correction.rank()), Step.Kind.DESCENT);
      }
    }
    return null;
  }

  /** Only a root is success here. */
  private Termination<X, Y> verdict(Iterate<X, Y> at, L1Steps.Correction correction) {
    boolean edge = loop.metEdge();
    Termination<X, Y> stop = steps.verdict(loop, at);
    boolean faded = steps.peak(at) / steps.norm(correction.w()) < 1e-4 * firstMu;
    if (stop.isRoot()
        || (stop.reason() == StopReason.STALLED && correction.consistent() && (edge || !faded))) {
      return stop;
    }
    return Termination.of(
        StopReason.UNREACHABLE,
        "|F| = %.6g remains, and %s. No root can be reached from here%s: try another start, or more"
            + " freedom, such as a longer horizon",
        at.norm(),
        correction.consistent()
            ? "the unknowns have all but lost their effect on it"
            : format(
                "the derivative has rank %d for %d equations",
                correction.rank(), steps.out.dimension()),
        loop.iterations() >= freeSteps ? " on the fixed support" : "");
  }
}
