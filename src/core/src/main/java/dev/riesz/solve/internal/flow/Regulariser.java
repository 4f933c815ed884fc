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

/** What the regularising methods share in a run: ε(t), the regularised step, and when to stop. */
public final class Regulariser<X, Y> implements Flow.OfPoint<X, Y> {
  /** How far the change of x with log ε must have grown again to show that noise has taken over. */
  private static final double SUSPICIOUS = 30;

  private static final double CERTAIN = 1e4;

  /**
   * Once ε is below every singular value of a discrete problem, x stops changing whatever noise it
   * has fitted. So a calm point is kept if the change grew by this factor after it: the end of the
   * path is then likely to be worse by as much.
   */
  private static final double NOTABLE = 2;

  private final X reference;

  /** What F is divided by, and ‖F′(start)‖. */
  final double unit;

  private final double norm;
  private final SolverLoop<X, Y> loop;
  private final Plan plan;
  private final @Nullable BoundedTikhonov<X, Y> bounded;
  private double lastTime;
  private double lastValue = Double.NaN;

  /**
   * The last point at which ε had fallen enough to measure a change, and the calmest such point.
   */
  private Iterate<X, Y> anchor;

  private double anchorValue;
  private @Nullable Iterate<X, Y> calmest;

  /**
   * The last such calmest point after which the change grew notably, and the end if it is chosen.
   */
  private @Nullable Termination<X, Y> valley;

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
    this.anchorValue = epsilon(0);
  }

  /**
   * A method that is set up from the start with ‖F′(start)‖. Where the gradient is zero or not
   * finite, that norm is no use as a unit and no step leaves the start, so the run ends there.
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

  /** ε(t) for the equation as it stands. */
  double epsilon(double time) {
    double value = plan.schedule().at(time);
    if (!(value > 0 && Double.isFinite(value))) {
      throw new Abort(
          StopReason.BAD_SCHEDULE,
          "the schedule must be positive and finite, but is %s at t = %.6g",
          value,
          time);
    }
    if (Math.signum(time - lastTime) * (value - lastValue) > 1e-12 * value) {
      throw new Abort(
          StopReason.BAD_SCHEDULE,
          "the schedule must not rise, but is %.6g at t = %.6g and %.6g at t = %.6g",
          lastValue,
          lastTime,
          value,
          time);
    }
    lastTime = time;
    lastValue = value;
    return value * unit * unit;
  }

  X offset(Iterate<X, Y> at) {
    return loop.domain.subtract(at.point(), reference);
  }

  record Correction<X, Y>(X w, LinearStep<X, Y> linear) {}

  /** (J*J + εI)⁻¹[J*F + εd] for d = x − x₀, which is d + (J*J + εI)⁻¹J*(F − Jd) on any route. */
  Correction<X, Y> correction(Iterate<X, Y> at, double epsilon) {
    X d = offset(at);
    // A gradient of this share leaves an error of about 10⁻⁸ in the solution.
    double forcing = 1e-8 * Math.min(1, epsilon / norm / norm);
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
    if (epsilon <= 0.6 * anchorValue) {
      change =
          loop.domain.norm(loop.domain.subtract(at.point(), anchor.point()))
              / Math.log(anchorValue / epsilon);
      // While ε is above ‖J‖², x has hardly begun to move.
      if (change < leastChange && anchorValue <= norm * norm) {
        leastChange = change;
        calmest = at;
      }
      anchor = at;
      anchorValue = epsilon;
    }
    if (calmest != null && plan.heuristic() && change > NOTABLE * leastChange) {
      valley = quasiOptimal(calmest);
    }
    if (calmest != null && change > SUSPICIOUS * leastChange && expectsNoise()) {
      loop.choose(calmest); // in case a limit ends the run
    }
    if (change > (plan.heuristic() ? SUSPICIOUS : CERTAIN) * leastChange && expectsNoise()) {
      return exhausted(at);
    }
    if (epsilon < EPS * EPS * norm * norm || (last && plan.heuristic() && change > leastChange)) {
      return exhausted(at);
    }
    boolean still =
        speed <= Math.max(loop.settings.tolerance(), 4 * EPS) * loop.domain.norm(at.point());
    return !still && at.norm() > 0
        ? null
        : valley != null ? valley : new Verdicts<>(loop).review(at);
  }

  private Termination<X, Y> quasiOptimal(Iterate<X, Y> calm) {
    return Termination.<X, Y>of(
            StopReason.QUASI_OPTIMAL,
            "at |F| = %.6g, x changed by %.1e for each factor e in epsilon, and later by %.1e. This"
                + " choice is a heuristic",
            calm.plainNorm(),
            leastChange,
            change)
        .at(calm);
  }

  private boolean expectsNoise() {
    return plan.heuristic() || !Double.isNaN(loop.discrepancy);
  }

  /** The stop where a smaller ε brings nothing more. */
  Termination<X, Y> exhausted(Iterate<X, Y> at) {
    if (calmest == null || !expectsNoise()) {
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
    loop.choose(calmest);
    return plan.heuristic()
        ? Objects.requireNonNullElse(valley, quasiOptimal(calmest))
        : Termination.of(
            StopReason.UNREACHABLE,
            "|F| stays at %.6g, above the %.6g of the noise level, while x runs away: the level is"
                + " too small, or the model does not fit the data. The point returned is the one"
                + " that changed least with epsilon",
            at.plainNorm(),
            loop.discrepancy);
  }
}
