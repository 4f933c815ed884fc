package dev.riesz.autodiff.internal.ode;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives of the states along some directions in the parameters, which an integration
 * carries along and whose errors it controls as it does those of the states.
 */
final class Tangents {
  /** The states are moved by this many times their error, so that the move is not rounded away. */
  private static final double PROBE = 32;

  /**
   * An error above this share of its allowance keeps the steps from growing, even if it is noise.
   */
  private static final double RESTRAINING = 0.1;

  /** The moves of two states can cancel in one probe, but hardly in so many. */
  private static final int MOST_PROBES = 3;

  /** Each is a change of the states, and then that of the parameters. */
  final double[][] vectors;

  private final Field rate;
  private final double[] mass;
  private final Allowance[] allowances;
  private final Consumer<Transition> record;

  /**
   * A step of all tangents.
   *
   * @param ratio the largest error, as a multiple of its allowance
   */
  record Trial(LinearisedStep derivative, List<StepPolynomial> paths, double ratio) {}

  /**
   * Takes over the tangents at the start.
   *
   * @param record is given each transition that they pass through
   */
  Tangents(InitialValueProblem problem, double[][] vectors, Consumer<Transition> record) {
    this.vectors = vectors;
    this.rate = problem.equation().rate();
    this.record = record;
    this.mass = problem.equation().mass();
    this.allowances = new Allowance[vectors.length];
    int n = rate.size();
    double[] p = problem.parameters();
    for (int k = 0; k < vectors.length; k++) {
      double[] tangent = vectors[k];
      // An absolute tolerance applies to the change that a doubling of the parameters would cause.
      double relativeChange =
          Vectors.maxAbs(Vectors.tabulate(p.length, j -> p[j] == 0 ? 0 : tangent[n + j] / p[j]));
      allowances[k] =
          new Allowance(
              problem.tolerances(),
              Vectors.times(relativeChange, problem.tolerances().absolute()),
              problem.equation().mass());
    }
  }

  /**
   * Tries the tangents on a step of the solution. Returns null if the step has no derivative.
   *
   * @param stateError gives the error that rounding and noise cause in each state
   * @param floors gives the errors in a tangent that are acceptable beyond its allowance
   */
  @Nullable Trial attempt(
      Radau radau,
      Clock clock,
      Radau.Step step,
      Supplier<double[]> stateError,
      UnaryOperator<double[]> floors) {
    LinearisedStep derivative = radau.linearise(step, this::withoutIdleSingularities);
    if (derivative == null) {
      return null;
    }
    double t = radau.earlyTime(derivative.h());
    double[] x = Radau.earlyValue(step.path());
    Sparse jacobian = withoutIdleSingularities(rate.jacobian(t, x));
    double rounding = clock.roundingIn(derivative.h());
    Sparse later = rounding == 0 ? null : rate.jacobian(clock.after(derivative.h()), x);
    List<Sparse> nearby = new ArrayList<>();
    List<StepPolynomial> paths = new ArrayList<>();
    double worst = 0;
    for (int k = 0; k < vectors.length; k++) {
      StepPolynomial path = derivative.path(vectors[k]);
      double[] allowed = allowances[k].over(path, step.matrices());
      Vectors.axpy(1, floors.apply(path.start()), allowed, 0, x.length);
      double[] early = early(path, k),
          earlyRate = jacobian.times(early),
          error = radau.error(path, earlyRate, step.matrices());
      if (Allowance.ratio(error, allowed) > Math.max(RESTRAINING, worst)) {
        path = derivative.refined(path, vectors[k], mass);
        early = early(path, k);
        earlyRate = jacobian.times(early);
        error = radau.error(path, earlyRate, step.matrices());
      }
      if (later != null) {
        allowances[k].addTimeRounding(
            allowed, earlyRate, later.times(early), rounding, step.matrices());
      }
      // The rounding of the states makes the Jacobian noisy, as it does x − 1 near x = 1.
      for (int probe = 0;
          probe < MOST_PROBES
              && Allowance.ratio(error, allowed) > Math.max(probe == 0 ? RESTRAINING : 1, worst);
          probe++) {
        if (nearby.size() == probe) {
          nearby.add(rate.jacobian(t, moved(x, stateError.get(), probe)));
        }
        double[] there = nearby.get(probe).times(early),
            noise =
                Vectors.map(
                    Vectors.combine(1, there, -1, earlyRate, there),
                    d -> Double.isFinite(d) ? Math.abs(d) / PROBE : 0);
        Vectors.axpy(1, allowances[k].effectOf(noise, step.matrices()), allowed, 0, x.length);
      }
      worst = Math.max(worst, Allowance.ratio(error, allowed));
      paths.add(path);
    }
    return new Trial(derivative, paths, worst);
  }

  /**
   * Drops the infinite entries of a Jacobian that belong to a state which no tangent changes, as
   * the slope of √x does for a tank that is empty whatever the parameters.
   */
  private Sparse withoutIdleSingularities(Sparse a) {
    if (a.isFinite()) {
      return a;
    }
    // An empty tank's tangent is as small as the square root of what underflow has left of its
    // level.
    IntPredicate idle =
        j ->
            Stream.of(vectors)
                .allMatch(tangent -> Math.abs(tangent[j]) <= Math.sqrt(Allowance.UNDERFLOW) / EPS);
    return new Sparse(
        a.columns,
        a.starts,
        a.indices,
        Vectors.tabulate(
            a.size(),
            k -> !Double.isFinite(a.values[k]) && idle.test(a.indices[k]) ? 0 : a.values[k]));
  }

  /** The states, each moved away from 0 by a multiple of its rounding and its other error. */
  private static double[] moved(double[] x, double[] error, int pattern) {
    return Vectors.tabulate(
        x.length,
        i ->
            x[i]
                + Math.copySign(
                    PROBE
                        * Uneven.weight(i, pattern)
                        * (EPS * Math.abs(x[i]) + error[i] + Allowance.UNDERFLOW),
                    x[i]));
  }

  /** A tangent at the time at which its error is estimated. */
  private double[] early(StepPolynomial path, int k) {
    double[] tangent = vectors[k].clone();
    System.arraycopy(Radau.earlyValue(path), 0, tangent, 0, mass.length);
    return tangent;
  }

  void reject(Trial trial) {
    for (int k = 0; k < vectors.length; k++) {
      allowances[k].noteRejected(trial.paths().get(k), trial.ratio());
    }
  }

  void accept(Trial trial) {
    for (int k = 0; k < vectors.length; k++) {
      StepPolynomial path = trial.paths().get(k);
      System.arraycopy(path.end(), 0, vectors[k], 0, rate.size());
      allowances[k].noteAccepted(path);
    }
    record.accept(trial.derivative());
  }

  /** Carries the tangents through a switch or a projection. */
  void pass(Transition transition) {
    Stream.of(vectors).forEach(transition::advance);
    record.accept(transition);
  }
}
