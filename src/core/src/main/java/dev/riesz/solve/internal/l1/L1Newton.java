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
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Polyak and Tremba's sparse Newton method x ← x − γw, where w is the solution of Jw = F of least
 * ℓ1 norm. The step length γ comes from a given rule, or from their adaptive one. Below, p = ‖F‖∞,
 * L is a Lipschitz constant of J, and μ is a constant with ‖w‖₁ ≤ p/μ.
 */
public final class L1Newton<X, Y> implements Stepper<X, Y> {

  /**
   * A final correction keeps to the support unless that makes it longer by more than this factor,
   * which shows that those columns are nearly dependent.
   */
  private static final double MOST_SUPPORT_PENALTY = 1e3;

  /**
   * A final correction must reduce ‖F‖ to this fraction. Less progress shows that rounding level
   * has been reached.
   */
  private static final double POLISH_CONTRACTION = 0.5;

  /**
   * The shortest step tried where the linearised equation has no solution. Shorter ones could gain
   * little but rounding.
   */
  private static final double SHORTEST = 1e-10;

  /**
   * The adaptive rule gives up at this β/p, where the decrease that it asks for nears the rounding
   * of p.
   */
  private static final double LEAST_BETA = 1e-13;

  /**
   * A damped step is nearly linear if it achieves this fraction of the decrease β that a linear F
   * would give.
   */
  private static final double NEARLY_LINEAR = 0.8;

  /**
   * Once the estimate of μ has fallen to this fraction of its first value, a stall is blamed on J
   * losing rank and not on the step rule.
   */
  private static final double FADED = 1e-4;

  private final SolverLoop<X, Y> loop;
  private final L1Steps<X, Y> steps;

  /** γ as a function of p and ‖w‖₁, or null for the adaptive rule. */
  private final @Nullable DoubleBinaryOperator rule;

  /** The number of steps after which the support is fixed. */
  private final int freeSteps;

  /**
   * Whether w leads to the solution of least norm, in place of being the correction of least norm.
   */
  private final boolean towardsLeast;

  /**
   * The adaptive rule's β, an estimate of μ²/L. It is empty until that rule has taken its first
   * step.
   */
  private OptionalDouble lastBeta = OptionalDouble.empty();

  /** The first estimate p/‖w‖₁ of μ. */
  private OptionalDouble firstMu = OptionalDouble.empty();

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
    double p = steps.maxResidual(current),
        length = steps.norm(correction.w()),
        size = steps.norm(x);
    boolean polishing = length <= L1Steps.POLISH * size;
    if (firstMu.isEmpty()) {
      firstMu = OptionalDouble.of(p / length);
    }
    if (length <= loop.settings.tolerance() * size) {
      Termination<X, Y> stop = verdict(current, correction);
      if (stop.isRoot() || length == 0) {
        return stop;
      }
    }
    if (polishing && !towardsLeast) {
      L1Steps.Correction onSupport = steps.newton(current, true);
      correction =
          onSupport.consistent() && steps.norm(onSupport.w()) <= MOST_SUPPORT_PENALTY * length
              ? onSupport
              : correction;
    }
    Step<X, Y> step;
    if (polishing || !correction.consistent()) {
      // Rounding, or a part of F that no step can remove, would defeat the rules' tests.
      double goal = (correction.consistent() ? POLISH_CONTRACTION : 1) * current.norm();
      step =
          backtrack(current, correction, 1, polishing ? 1 : SHORTEST, trial -> trial.norm() < goal);
    } else if (rule != null) {
      double gamma = p == 0 ? 1 : Math.min(1, rule.applyAsDouble(p, length));
      step = backtrack(current, correction, gamma, EPS * gamma, trial -> true);
    } else {
      step = adaptive(current, correction, p);
    }
    return step != null ? step : verdict(current, correction);
  }

  /** Halves γ from the longest value until a trial passes the test. Returns null if none does. */
  private @Nullable Step<X, Y> backtrack(
      Iterate<X, Y> from,
      L1Steps.Correction correction,
      double longest,
      double shortest,
      Predicate<Iterate<X, Y>> test) {
    for (double gamma = longest; gamma >= shortest && gamma > 0; gamma /= 2) {
      Iterate<X, Y> trial = loop.trial(steps.pointMinus(steps.point(from), gamma, correction.w()));
      if (trial != null && test.test(trial)) {
        return new Step<>(trial, gamma, OptionalInt.of(correction.rank()), Step.Kind.DESCENT);
      }
    }
    return null;
  }

  /**
   * The adaptive rule γ = min(1, β/p). β is halved until p falls as the theory says it would for β
   * = μ²/L: by β/2 in a damped step, and to p²/(2β) in a full one.
   */
  private @Nullable Step<X, Y> adaptive(
      Iterate<X, Y> from, L1Steps.Correction correction, double p) {
    Iterate<X, Y> full = null;
    double beta = lastBeta.orElse(p);
    for (; beta > LEAST_BETA * p; beta /= 2) {
      double gamma = Math.min(1, beta / p);
      Iterate<X, Y> trial =
          gamma == 1 && full != null
              ? full
              : loop.trial(steps.pointMinus(steps.point(from), gamma, correction.w()));
      full = trial;
      double next = trial == null ? Double.POSITIVE_INFINITY : steps.maxResidual(trial);
      if (trial != null && next < (beta < p ? p - beta / 2 : p * (p / (2 * beta)))) {
        // The paper never raises β. Raising it after a nearly linear step saves steps, and so
        // nonzeros.
        boolean nearlyLinear = beta < p && next < p - NEARLY_LINEAR * beta;
        lastBeta = OptionalDouble.of(nearlyLinear ? 2 * beta : beta);
        return new Step<>(trial, gamma, OptionalInt.of(correction.rank()), Step.Kind.DESCENT);
      }
    }
    lastBeta = OptionalDouble.of(beta);
    return null;
  }

  /**
   * The verdict where no step is left. Only a root is success, so a stationary point, or a stall
   * where J has lost rank, is reported as a root that cannot be reached.
   */
  private Termination<X, Y> verdict(Iterate<X, Y> at, L1Steps.Correction correction) {
    boolean metUndefinedPoint = loop.metUndefinedPoint();
    Termination<X, Y> stop = steps.verdict(loop, at);
    boolean faded =
        steps.maxResidual(at) / steps.norm(correction.w()) < FADED * firstMu.orElseThrow();
    if (stop.isRoot()
        || (stop.reason() == StopReason.STALLED
            && correction.consistent()
            && (metUndefinedPoint || !faded))) {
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
