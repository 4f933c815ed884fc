package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.operator.internal.Undefined;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * One run through an initial value problem. It chooses the lengths of the steps, stops them at
 * switches, and says why when it cannot go on.
 */
final class Integration {
  /**
   * The usual limits of a step-size controller: its safety factor, and how fast a step may change.
   */
  private static final double SAFETY = 0.85, MOST_GROWTH = 5, MOST_SHRINKING = 0.1;

  /** A step whose equations could not be solved is cut to this share. */
  private static final double AFTER_FAILURE = 1.0 / 3;

  /**
   * After so many such failures in a row the Jacobian is suspect, and Newton's method is made
   * exact.
   */
  private static final int FAILURES_BEFORE_EXACT = 2;

  /** A step may grow by this factor to end at a stop, so that no sliver is left. */
  private static final double STRETCH = 1.05;

  /** A polynomial is extrapolated over no more than this many times its own step. */
  private static final double EXTRAPOLATION = 2;

  /** A step goes this share of the way to a predicted crossing, so that it rarely goes over. */
  private static final double APPROACH = 0.999;

  /** A step that did go over is less reliable, since the rate has jumped within it. */
  private static final double RETREAT = 0.9;

  /**
   * The {@link Coupling} looks so many steps ahead for the floors of tangents and outputs, which
   * nothing checks afterwards. A longer look would save steps in the tail of a front, but overrate
   * what an oscillating state gives to its integral.
   */
  private static final double HORIZON = 100;

  /**
   * The noise of the rate is measured at one in so many attempts, which adds 2 % to the
   * evaluations.
   */
  private static final int ATTEMPTS_PER_MEASUREMENT = 32;

  /**
   * A transient over all 600 decades of floating-point numbers takes fewer steps than this. So many
   * within an instant mean that the solution does not go on.
   */
  private static final int MOST_STEPS_IN_AN_INSTANT = 10_000;

  /** An instant is this share of the time. */
  private static final double INSTANT = 1e-12;

  /** A state or a rate above this, where the integration ends, has blown up. */
  private static final double HUGE = 1e100;

  /** A message lists no more states than fit on a line. */
  private static final int MOST_STATES_SHOWN = 8;

  final Clock clock;
  final SmallStates small;
  double[] x;

  private final InitialValueProblem problem;
  private final StateEquation equation;
  private final Factoriser factoriser = new Factoriser();
  private final Radau radau;
  private final Allowance allowance;
  private final Surfaces surfaces;
  private final SwitchCrossing crossing;
  private final StepChecks checks;
  private final Pace pace = new Pace();
  private final @Nullable Tangents tangents;
  private final @Nullable JumpDetector detector;

  /** The length of the next step, if nothing is in its way. It is 0 before the first. */
  private double proposal;

  /** The last step, unless a switch has been crossed since. */
  private @Nullable StepPolynomial previous;

  private int attempts;

  Integration(
      InitialValueProblem problem,
      double negligibleShare,
      @Nullable Tangents tangents,
      @Nullable JumpDetector detector) {
    this.problem = problem;
    this.equation = problem.equation();
    this.tangents = tangents;
    this.detector = detector;
    this.clock = new Clock(problem.start());
    this.radau = new Radau(equation, clock, factoriser, problem.tolerances());
    this.allowance =
        new Allowance(problem.tolerances(), problem.tolerances().absolute(), equation.mass());
    this.surfaces = new Surfaces(problem.switches());
    this.crossing = new SwitchCrossing(equation, surfaces, clock, factoriser, tangents);
    this.checks = new StepChecks(equation, clock, factoriser);
    this.small = new SmallStates(equation.mass().length, negligibleShare);
    this.x = problem.initial().at(problem.start(), new double[equation.mass().length]);
    int bad = Vectors.firstNonFinite(x);
    if (bad >= 0) {
      throw new Undefined("the initial value of state %d is %s", bad, x[bad]);
    }
    solveAlgebraicEquations();
    surfaces.placeAt(problem.start(), x);
  }

  private void solveAlgebraicEquations() {
    x = equation.consistent(clock.after(0), x, factoriser);
    if (tangents != null && equation.hasAlgebraicStates()) {
      tangents.pass(equation.projection(clock.after(0), x, factoriser));
    }
  }

  /**
   * Integrates up to the next stop.
   *
   * @throws Undefined if the solution does not get there
   */
  void advanceTo(double stop) {
    clock.headFor(stop);
    if (clock.remaining() == 0) {
      return;
    }
    // An input may have jumped at the last stop.
    solveAlgebraicEquations();
    if (detector != null) {
      detector.inspect(
          allowance.noise,
          clock.after(0),
          x,
          equation.rate().jacobian(clock.after(0), x),
          clock.now() == problem.start());
    }
    proposal =
        proposal == 0
            ? pace.begin(problem.stops()[problem.stops().length - 1] - problem.start())
            : proposal;
    double instant = clock.now();
    for (int steps = 0, inAnInstant = 0; clock.remaining() > 0; steps++, inAnInstant++) {
      if (clock.now() - instant > INSTANT * Math.abs(instant)) {
        instant = clock.now();
        inAnInstant = 0;
      }
      if (inAnInstant == MOST_STEPS_IN_AN_INSTANT) {
        throw deadEnd();
      }
      if (steps == problem.tolerances().mostSteps()) {
        throw new Undefined(
            "the limit of %d steps was reached at t = %.9g, on the way to %.9g, with steps of about"
                + " %.2g. Raise it by withMaxSteps, or save steps by withTolerance or"
                + " withAbsoluteTolerance. A rate that jumps to and fro needs withSwitch",
            steps, clock.now(), stop, proposal);
      }
      step();
    }
  }

  private Undefined deadEnd() {
    double[] rate = equation.rate().at(clock.after(0), x);
    for (double[] values : List.of(x, rate)) {
      for (int i = 0; i < x.length; i++) {
        // A run with tangents is made only where the solution itself is known to last.
        if (tangents == null && Math.abs(values[i]) > HUGE) {
          return new Undefined(
              "the solution blows up at t = %.9g, where state %d is %.3g and its rate %.3g. End the"
                  + " model before that time, or start from other parameters",
              clock.now(), i, x[i], rate[i]);
        }
      }
    }
    return new Undefined(
        "no step gets past t = %.9g, where the rate%s is singular, or not defined just ahead. Check"
            + " its formula at the states %s",
        clock.now(),
        tangents == null ? "" : " or its derivative",
        x.length <= MOST_STATES_SHOWN ? Arrays.toString(x) : "there");
  }

  /** Takes one step, or crosses a switch. */
  private void step() {
    double longest = Double.POSITIVE_INFINITY;
    for (int tries = 0, failures = 0; ; tries++) {
      Deadline.checkInSolve();
      proposal = Math.min(proposal, pace.longest());
      double remaining = clock.remaining(),
          h =
              Math.min(
                  longest,
                  STRETCH * proposal >= remaining ? remaining : Math.min(proposal, remaining / 2));
      if (!(h >= Double.MIN_NORMAL || h == remaining)) {
        throw deadEnd();
      }
      OptionalDouble gap = tries == 0 ? predictedCrossing(h) : OptionalDouble.empty();
      if (gap.isPresent()) {
        if (crossIfWithin(gap.getAsDouble())) {
          return;
        }
        h = APPROACH * gap.getAsDouble();
      }
      if (++attempts % ATTEMPTS_PER_MEASUREMENT == 0) {
        RateNoise.measure(equation.rate(), radau.earlyTime(h), x, attempts, allowance.noise);
      }
      StepPolynomial guess =
          previous != null && failures == 0 && h <= EXTRAPOLATION * previous.h()
              ? previous.continued(x, h)
              : StepPolynomial.constant(x, h);
      Sparse jacobian = radau.jacobian(guess);
      // These floors look ahead to the next stop. The outputs will show if that is too generous.
      double[] floors = small.floors(() -> new Coupling(jacobian, equation.mass(), remaining), x);
      Radau.Step step =
          radau.solve(guess, jacobian, failures >= FAILURES_BEFORE_EXACT, allowance, floors);
      gap = step == null ? OptionalDouble.empty() : crossingOn(step.path());
      if (gap.isPresent()) {
        if (crossIfWithin(gap.getAsDouble())) {
          return;
        }
        longest = RETREAT * gap.getAsDouble();
        continue;
      }
      double ratio = step == null ? Double.POSITIVE_INFINITY : judge(step, floors);
      failures = Double.isFinite(ratio) ? 0 : failures + 1;
      double factor =
          failures > 0
              ? AFTER_FAILURE
              : Math.max(
                  MOST_SHRINKING,
                  Math.min(
                      tries == 0 ? MOST_GROWTH : 1,
                      SAFETY * Math.pow(ratio, -1.0 / (RadauTableau.STAGES + 1))));
      // A step that was cut short by a stop or a switch says nothing against the proposal.
      proposal = factor < 1 ? h * factor : Math.max(h * factor, proposal);
      if (ratio <= 1) {
        pace.noteAccepted(h);
        return;
      }
      if (!(ratio <= Allowance.ROUGH)) {
        pace.noteSurprise(h);
      }
    }
  }

  /**
   * Returns the largest error of a step as a multiple of what is allowed, and takes the step if
   * that is at most 1.
   */
  private double judge(Radau.Step step, double[] floors) {
    StepPolynomial path = step.path();
    double horizon = previous == null ? 0 : HORIZON * Math.min(path.h(), previous.h());
    Lazy<Coupling> coupling =
        new Lazy<>(() -> new Coupling(step.matrices().jacobian(), equation.mass(), horizon));
    double[] earlyRate = equation.rate().at(radau.earlyTime(path.h()), Radau.earlyValue(path)),
        error = radau.error(path, earlyRate, step.matrices()),
        own = allowance.over(path, step.matrices());
    double rounding = clock.roundingIn(path.h());
    if (rounding > 0) {
      allowance.addTimeRounding(
          own,
          earlyRate,
          equation.rate().at(clock.after(path.h()), Radau.earlyValue(path)),
          rounding,
          step.matrices());
    }
    double[] allowed = Vectors.combine(1, own, 1, floors, new double[own.length]);
    double ratio = Allowance.ratio(error, allowed);
    ratio = ratio <= 1 ? Math.max(ratio, checks.ratio(step, allowed)) : ratio;
    Tangents.Trial trial = null;
    if (ratio <= 1 && tangents != null) {
      trial =
          tangents.attempt(
              radau,
              clock,
              step,
              () ->
                  Vectors.times(
                      1 / Allowance.NOISE_MARGIN,
                      allowance.effectOf(
                          allowance.rateError(path, step.matrices().jacobian()), step.matrices())),
              tangent -> small.floors(coupling::get, tangent));
      ratio = trial == null ? Double.POSITIVE_INFINITY : Math.max(ratio, trial.ratio());
    }
    if (!(ratio <= 1)) {
      allowance.noteRejected(path, ratio);
      if (tangents != null && trial != null) {
        tangents.reject(trial);
      }
      return ratio;
    }
    double endTime = clock.after(path.h());
    clock.advance(path.h());
    x = path.end();
    previous = path;
    allowance.noteAccepted(path);
    small.follow(step, error, own, () -> small.floors(coupling::get, path.end()), clock.now());
    if (!surfaces.all.isEmpty()) {
      surfaces.leave(surfaces.values(endTime, x));
    }
    if (tangents != null && trial != null && detector != null) {
      tangents.accept(trial);
      detector.inspect(
          allowance.noise,
          endTime,
          x,
          trial.derivative().jacobians()[RadauTableau.STAGES - 1],
          false);
    }
    return ratio;
  }

  /** The time to the next crossing, if extrapolating the last step shows one within h. */
  private OptionalDouble predictedCrossing(double h) {
    return previous == null || surfaces.all.isEmpty()
        ? OptionalDouble.empty()
        : crossingOn(previous.continued(x, Math.min(h, EXTRAPOLATION * previous.h())));
  }

  private OptionalDouble crossingOn(StepPolynomial path) {
    if (surfaces.all.isEmpty()) {
      return OptionalDouble.empty();
    }
    OptionalDouble share =
        surfaces.firstCrossing(s -> surfaces.values(clock.after(s * path.h()), path.at(s)));
    return share.isPresent() ? OptionalDouble.of(share.getAsDouble() * path.h()) : share;
  }

  /** Crosses the next surface if the time to it is within rounding, and returns whether it was. */
  private boolean crossIfWithin(double gap) {
    double[] velocity =
        previous != null
            ? previous.velocity(1)
            : equation.velocity(clock.after(0), x, proposal, factoriser);
    double span = Math.min(proposal, clock.now() + clock.remaining() - problem.start()),
        uncertainty = crossing.uncertainty(x, velocity, span);
    if (gap > uncertainty) {
      return false;
    }
    x = crossing.cross(x, velocity, uncertainty, span);
    if (clock.remaining() > 0) {
      previous = null;
    }
    if (detector != null) {
      detector.restart();
    }
    return true;
  }
}
