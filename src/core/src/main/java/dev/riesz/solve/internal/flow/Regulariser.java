package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.Operators;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.descent.Verdicts;
import dev.riesz.solve.internal.loop.Abort;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Stepper;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the regularising methods share in a run: the parameter ε(t), the regularised Gauss–Newton
 * correction, and the rules for stopping. It is also the equation of the flow whose slope is minus
 * that correction.
 *
 * <p>As ε falls, it tracks the <em>change</em> ‖Δx‖/|Δ log ε|. This falls while x approaches the
 * solution, and grows again once x begins to fit the noise. The quasi-optimality rule of Tikhonov
 * and Glasko chooses the iterate of least change. That iterate is also the fallback where a given
 * noise level cannot be reached.
 */
public final class Regulariser<X, Y> implements Flow.OfPoint<X, Y> {
  /**
   * Growth of the change to this multiple of its least value suggests that x is fitting noise. It
   * ends a run by quasi-optimality; with a noise level it only marks the point to fall back on. A
   * much smaller factor would stop at a chance dip.
   */
  private static final double SUSPECT_GROWTH = 30;

  /**
   * The growth at which a run gives up on its noise level. It is far larger, since that level may
   * yet be reached.
   */
  private static final double CERTAIN_GROWTH = 1e4;

  /**
   * The growth that makes a minimum of the change worth keeping. Once √ε is below every singular
   * value of a discrete problem, the change falls to 0 whatever noise x has fitted. An earlier
   * minimum is then preferred to the end of the path, which is likely to be worse by as much as the
   * change grew.
   */
  private static final double NOTABLE = 2;

  /**
   * The change is measured each time ε has fallen to this fraction, so that very short steps do not
   * make it erratic. A full step of the default schedule, which halves ε, is enough.
   */
  private static final double MEASURING_RATIO = 0.6;

  /** The relative rise of a schedule that is put down to rounding. */
  private static final double SCHEDULE_ROUNDING = 1e-12;

  /** The relative error allowed in an iterative solve, about √(machine epsilon). */
  private static final double STEP_ACCURACY = 1e-8;

  /**
   * At this relative speed x changes only by rounding, so it is at rest even with a tolerance of 0.
   */
  private static final double LEAST_SPEED = 4 * EPS;

  private final X reference;

  /** What F is divided by: ‖F′(start)‖, or 1 without normalising. */
  final double unit;

  /** ‖F′(start)‖. */
  private final double norm;

  private final SolverLoop<X, Y> loop;
  private final Plan plan;
  private final @Nullable BoundedTikhonov<X, Y> bounded;
  private double lastTime;

  /** The schedule's value at {@link #lastTime}, once it has been asked for one. */
  private OptionalDouble lastValue = OptionalDouble.empty();

  /** The iterate from which the next change is measured. */
  private Iterate<X, Y> anchor;

  private double anchorEpsilon;

  /** The iterate of least change so far. */
  private @Nullable Iterate<X, Y> steadiest;

  /**
   * The verdict for the last minimum of the change that was followed by {@link #NOTABLE} growth.
   */
  private @Nullable Termination<X, Y> lastMinimum;

  private double leastChange = Double.POSITIVE_INFINITY;
  private double change;

  public Regulariser(SolverLoop<X, Y> loop, Plan plan, Iterate<X, Y> start, double norm) {
    this.loop = loop;
    this.plan = plan;
    this.bounded = BoundedTikhonov.of(loop);
    this.reference = loop.referenceOrStart();
    this.norm = norm;
    this.unit = plan.normalised() ? norm : 1;
    this.anchor = start;
    this.anchorEpsilon = epsilon(0);
  }

  /**
   * A method whose set-up needs the evaluated start and ‖F′(start)‖. If the gradient there is zero
   * or not finite, no step can leave the start, and the run ends at once.
   */
  public static <X, Y> Stepper<X, Y> from(
      SolverLoop<X, Y> loop, BiFunction<Iterate<X, Y>, Double, Stepper<X, Y>> setUp) {
    return Stepper.from(
        start -> {
          double slope = start.norm() == 0 ? 0 : loop.domain.norm(start.gradient());
          return slope > 0 && Double.isFinite(slope)
              ? setUp.apply(start, derivativeNorm(loop, start))
              : at -> stuck(loop, at, slope);
        });
  }

  private static <X, Y> Termination<X, Y> stuck(
      SolverLoop<X, Y> loop, Iterate<X, Y> start, double slope) {
    if (slope != 0) {
      return Termination.of(
          StopReason.NON_FINITE,
          "the derivative is not finite at the start: for J*F, %s",
          Spaces.whereNonFinite(loop.domain, start.gradient()));
    }
    return loop.problem.discrepancy().isEmpty()
        ? new Verdicts<>(loop).conclude(start)
        : Termination.of(
            StopReason.UNREACHABLE,
            "the gradient of |F| = %.6g is zero at the start, so no step leaves it. Choose another"
                + " start",
            start.norm());
  }

  private static <X, Y> double derivativeNorm(SolverLoop<X, Y> loop, Iterate<X, Y> start) {
    return loop.domain.components().isPresent()
        ? Operators.norm(start.derivative())
        : Operators.norm(start.derivative(), start.gradient());
  }

  /**
   * ε(t) in the units of the user's equation. Aborts the run if the schedule is not positive, or
   * rises.
   */
  double epsilon(double time) {
    double value = plan.schedule().at(time);
    if (!(value > 0 && Double.isFinite(value))) {
      throw new Abort(
          StopReason.BAD_SCHEDULE,
          "the schedule must be positive and finite, but is %s at t = %.6g",
          value,
          time);
    }
    if (lastValue.isPresent()
        && Math.signum(time - lastTime) * (value - lastValue.getAsDouble())
            > SCHEDULE_ROUNDING * value) {
      throw new Abort(
          StopReason.BAD_SCHEDULE,
          "the schedule must not rise, but is %.6g at t = %.6g and %.6g at t = %.6g",
          lastValue.getAsDouble(),
          lastTime,
          value,
          time);
    }
    lastTime = time;
    lastValue = OptionalDouble.of(value);
    return value * unit * unit;
  }

  X offset(Iterate<X, Y> at) {
    return loop.domain.subtract(at.point(), reference);
  }

  /** A correction w, to be subtracted from x, with the linear solver that gave it. */
  record Correction<X, Y>(X w, LinearStep<X, Y> linear) {}

  /**
   * The correction (J*J + εI)⁻¹[J*F + εd] for d = x − x₀. It is computed as d + (J*J + εI)⁻¹J*(F −
   * Jd), a form that every linear route provides. With bounds, it leads to the minimiser of the
   * same model within them.
   */
  Correction<X, Y> correction(Iterate<X, Y> at, double epsilon) {
    X d = offset(at);
    // The normal equations have a condition number of about ‖J‖²/ε, so their residual must be
    // smaller by that factor.
    double forcing = STEP_ACCURACY * Math.min(1, epsilon / norm / norm);
    LinearStep<X, Y> linear =
        new StepOptions<>(
                loop.router,
                OptionalDouble.empty(),
                forcing,
                loop.problem.preconditioner().orElse(null))
            .prepare(at.derivative());
    X w =
        loop.domain.add(
            d,
            linear
                .solutions(loop.codomain.subtract(at.residual(), at.derivative().apply(d)))
                .apply(epsilon));
    if (bounded != null) {
      var misfit =
          new BoundedTikhonov.Misfit<>(
              at.derivative(),
              loop.codomain.subtract(at.derivative().apply(at.point()), at.residual()));
      w =
          loop.domain.subtract(
              at.point(),
              bounded.solve(misfit, reference, epsilon, loop.domain.subtract(at.point(), w)));
    }
    return new Correction<>(w, linear);
  }

  @Override
  public HilbertSpace<X> space() {
    return loop.domain;
  }

  @Override
  public X slope(double time, X state, Iterate<X, Y> at) {
    return loop.domain.scale(-1, correction(at, epsilon(time)).w());
  }

  @Override
  public @Nullable Termination<X, Y> review(
      Iterate<X, Y> at, double time, double speed, boolean last) {
    double epsilon = epsilon(time);
    if (epsilon <= MEASURING_RATIO * anchorEpsilon) {
      measureChange(at, epsilon);
    }
    if (steadiest != null && plan.heuristic() && change > NOTABLE * leastChange) {
      lastMinimum = quasiOptimal(steadiest);
    }
    if (steadiest != null && change > SUSPECT_GROWTH * leastChange && expectsNoise()) {
      loop.choose(steadiest); // in case a limit ends the run
    }
    if (change > (plan.heuristic() ? SUSPECT_GROWTH : CERTAIN_GROWTH) * leastChange
        && expectsNoise()) {
      return exhausted(at);
    }
    // Once √ε is below the rounding error of J, it has no further effect.
    if (epsilon < EPS * EPS * norm * norm || (last && plan.heuristic() && change > leastChange)) {
      return exhausted(at);
    }
    boolean atRest =
        speed <= Math.max(loop.settings.tolerance(), LEAST_SPEED) * loop.domain.norm(at.point());
    return !atRest && at.norm() > 0
        ? null
        : lastMinimum != null ? lastMinimum : new Verdicts<>(loop).review(at);
  }

  private void measureChange(Iterate<X, Y> at, double epsilon) {
    change =
        loop.domain.norm(loop.domain.subtract(at.point(), anchor.point()))
            / Math.log(anchorEpsilon / epsilon);
    // While ε is above ‖J‖², the change is small only because x has hardly begun to move.
    if (change < leastChange && anchorEpsilon <= norm * norm) {
      leastChange = change;
      steadiest = at;
    }
    anchor = at;
    anchorEpsilon = epsilon;
  }

  private Termination<X, Y> quasiOptimal(Iterate<X, Y> steady) {
    return Termination.<X, Y>of(
            StopReason.QUASI_OPTIMAL,
            "at |F| = %.6g, x changed by %.1e for each factor e in epsilon, and later by %.1e. This"
                + " choice is a heuristic",
            steady.plainNorm(),
            leastChange,
            change)
        .at(steady);
  }

  private boolean expectsNoise() {
    return plan.heuristic() || loop.discrepancy.isPresent();
  }

  /** Ends the run where a smaller ε brings no further progress. */
  Termination<X, Y> exhausted(Iterate<X, Y> at) {
    if (steadiest == null || !expectsNoise()) {
      Termination<X, Y> stop = new Verdicts<>(loop).conclude(at);
      return stop.converged()
          ? stop
          : Termination.of(
              StopReason.STALLED,
              "a smaller epsilon brings no progress at |F| = %.6g. If the data are noisy, give the"
                  + " problem its noise level; if not, check the derivative with the law kit"
                  + " (Laws.check in riesz-laws)",
              at.norm());
    }
    loop.choose(steadiest);
    return plan.heuristic()
        ? Objects.requireNonNullElse(lastMinimum, quasiOptimal(steadiest))
        : Termination.of(
            StopReason.UNREACHABLE,
            "|F| stays at %.6g, above the %.6g of the noise level, while x runs away: the level is"
                + " too small, or the model does not fit the data. The point returned is the one"
                + " that changed least with epsilon",
            at.plainNorm(),
            loop.discrepancy.orElseThrow());
  }
}
