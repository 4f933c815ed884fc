package dev.riesz.autodiff.internal.ode;

import static dev.riesz.autodiff.internal.ode.RadauTableau.NODES;
import static dev.riesz.autodiff.internal.ode.RadauTableau.SLOPES;
import static dev.riesz.autodiff.internal.ode.RadauTableau.STAGES;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One step of the Radau IIA method: it solves the collocation equations Mu′ = f(t, u) at the nodes,
 * and estimates the error of the result. {@link Integration} chooses the steps.
 */
final class Radau {
  /**
   * The weight of the defect in the error estimate: about 1 over the real eigenvalue of the
   * differentiation matrix.
   */
  static final double GAMMA = 0.16;

  /**
   * The share of the step at which the defect is taken. It is not 0, since the rate may be singular
   * at the start, as 2x′/t is. A jump that comes before it goes unseen, and costs only this share
   * of its effect.
   */
  private static final double EARLY = 0x1p-30;

  private static final double[] EARLY_VALUES = RadauTableau.values(EARLY),
      EARLY_SLOPES = RadauTableau.slopes(EARLY);

  /**
   * An iteration that needs more corrections contracts so slowly that a shorter step is cheaper.
   */
  private static final int MOST_CORRECTIONS = 14;

  /**
   * The error that Newton's method may leave, as a share of the tolerance. It adds up over the
   * steps.
   */
  private static final double NEWTON_ERROR = 1e-4;

  /**
   * A correction that is more than this share of the last shows that the iteration has stopped
   * contracting.
   */
  private static final double STAGNATION = 0.7;

  /** Such corrections are noise, and pass, if they are below this share of the allowance. */
  private static final double HARMLESS = 0.1;

  /**
   * A Jacobian that is far too large, as that of √x near 0, makes corrections small without solving
   * anything. So each equation's defect must also be negligible, or have fallen to this share.
   */
  private static final double DEFECT_FALL = 0.1;

  private final StateEquation equation;
  private final Clock clock;
  private final Factoriser factoriser;
  private final double newtonError;

  /**
   * The factored matrices of a step of length h.
   *
   * @param newton the inverse of the {@link StageMatrix}
   * @param filter (M − γhJ)⁻¹, which damps the stiff part of the error estimate
   * @param decayRates the magnitudes of the Jacobian's diagonal
   * @param units the states' {@link Coupling#units}
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Matrices(
      double h,
      Sparse jacobian,
      Inverse newton,
      Inverse filter,
      double[] decayRates,
      double[] units) {}

  /** A solution of the collocation equations, with the matrices that found it. */
  record Step(StepPolynomial path, Matrices matrices) {}

  Radau(StateEquation equation, Clock clock, Factoriser factoriser, Tolerances tolerances) {
    this.equation = equation;
    this.clock = clock;
    this.factoriser = factoriser;
    this.newtonError = NEWTON_ERROR * tolerances.relative() / tolerances.forEstimate();
  }

  /**
   * The Jacobian in the middle of a step, where it is typical of the step even if the start is
   * singular.
   */
  Sparse jacobian(StepPolynomial u) {
    return finitePart(jacobianAt(u, STAGES / 2));
  }

  /**
   * Without its infinite entries a Jacobian only slows Newton's method, where with them it would
   * stop it.
   */
  private static Sparse finitePart(Sparse a) {
    return a.isFinite()
        ? a
        : new Sparse(
            a.columns, a.starts, a.indices, Vectors.map(a.values, v -> Double.isFinite(v) ? v : 0));
  }

  private Sparse jacobianAt(StepPolynomial u, int node) {
    return equation.rate().jacobian(clock.after(NODES[node] * u.h()), u.atNode(node));
  }

  private Sparse[] stageJacobians(StepPolynomial u, UnaryOperator<Sparse> cleaned) {
    Sparse[] jacobians = new Sparse[STAGES];
    Arrays.setAll(jacobians, s -> cleaned.apply(jacobianAt(u, s)));
    return jacobians;
  }

  private @Nullable Matrices factor(StepPolynomial u, Sparse[] jacobians, Sparse mildest) {
    double h = u.h();
    double[] units =
        Coupling.units(mildest, equation.mass(), h, Vectors.tabulate(mildest.rows, u::size));
    Inverse newton = StageMatrix.of(SLOPES, equation.mass(), h, jacobians, units, factoriser),
        filter = StageMatrix.ofOneStage(equation.mass(), GAMMA * h, mildest, units, factoriser);
    return newton == null || filter == null
        ? null
        : new Matrices(
            h,
            mildest,
            newton,
            filter,
            Vectors.tabulate(mildest.rows, i -> Math.abs(mildest.get(i, i))),
            units);
  }

  private static double stiffness(Sparse jacobian) {
    return IntStream.range(0, jacobian.rows).mapToDouble(i -> Math.abs(jacobian.get(i, i))).sum();
  }

  /**
   * Solves for the step by Newton's method, or returns null if that does not converge.
   *
   * @param guess where to start, which is overwritten
   * @param jacobian serves all stages and corrections, unless the method is to be exact
   * @param exact whether to take the Jacobians of all stages anew for each correction
   * @param floors errors that are acceptable beyond the allowance
   */
  @Nullable Step solve(
      StepPolynomial guess, Sparse jacobian, boolean exact, Allowance allowance, double[] floors) {
    double[] z = guess.increments(), largestDefect = new double[z.length];
    Matrices matrices = null;
    double last = Double.POSITIVE_INFINITY;
    int sinceAStateWoke = 0, resting = guess.start().length;
    for (int pass = 0; pass < MOST_CORRECTIONS; pass++) {
      if (exact) {
        Sparse[] each = stageJacobians(guess, Radau::finitePart);
        // The least stiff stage filters the error estimate, since a stiff one would hide the errors
        // of the rest.
        matrices =
            factor(
                guess,
                each,
                Collections.min(List.of(each), Comparator.comparingDouble(Radau::stiffness)));
      } else if (pass == 0) {
        Sparse[] same = new Sparse[STAGES];
        Arrays.fill(same, jacobian);
        matrices = factor(guess, same, jacobian);
      }
      if (matrices == null) {
        return null;
      }
      double[] defect = defect(guess), correction = matrices.newton().solve(defect);
      Vectors.axpy(1, correction, z, 0, z.length);
      double[] allowed = allowance.over(guess, matrices);
      Vectors.axpy(1, floors, allowed, 0, allowed.length);
      double size = Allowance.ratio(correction, allowed);
      if (!Double.isFinite(size)) {
        return null;
      }
      // States at 0 that feed each other nonlinearly start to move one correction after another.
      int stillResting = countResting(guess);
      sinceAStateWoke = stillResting < resting ? 0 : sinceAStateWoke + 1;
      resting = stillResting;
      boolean
          converged =
              size <= newtonError
                  || (pass > 0 && size < last / 2 && size * (size / last) <= newtonError),
          stagnates = pass > 1 && sinceAStateWoke > 1 && size > STAGNATION * last;
      if ((converged || (stagnates && size <= HARMLESS))
          && isSolved(defect, largestDefect, guess, allowance, allowed)) {
        return new Step(guess, matrices);
      }
      if (stagnates && !exact) {
        return null;
      }
      for (int k = 0; k < z.length; k++) {
        largestDefect[k] = Math.max(largestDefect[k], Math.abs(defect[k]));
      }
      last = size;
    }
    return null;
  }

  private static int countResting(StepPolynomial u) {
    int count = 0;
    for (int i = 0; i < u.start().length; i++) {
      count += u.size(i) == 0 ? 1 : 0;
    }
    return count;
  }

  private boolean isSolved(
      double[] defect, double[] largest, StepPolynomial u, Allowance allowance, double[] allowed) {
    int n = allowed.length;
    for (int s = 0; s < STAGES; s++) {
      double[] rateError = null;
      for (int i = 0; i < n; i++) {
        double excess =
            Math.abs(defect[s * n + i])
                - DEFECT_FALL * largest[s * n + i]
                - equation.mass()[i] * allowed[i];
        if (excess > 0) {
          // It may be rounding. Only this stage's own Jacobian can tell, since the step's is in
          // doubt.
          rateError =
              rateError != null ? rateError : allowance.rateError(u, finitePart(jacobianAt(u, s)));
          if (excess > Allowance.NOISE_MARGIN * u.h() * rateError[i]) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** h·(f − Mu′) at the nodes. */
  private double[] defect(StepPolynomial u) {
    int n = u.start().length;
    double[] defect = new double[STAGES * n];
    for (int s = 0; s < STAGES; s++) {
      double[] f = equation.rate().at(clock.after(NODES[s] * u.h()), u.atNode(s)),
          slope = u.plus(new double[n], SLOPES[s]);
      for (int i = 0; i < n; i++) {
        defect[s * n + i] = u.h() * f[i] - equation.mass()[i] * slope[i];
      }
    }
    return defect;
  }

  /**
   * The derivative of a step, from Jacobians that have been cleaned as given, or null if it has
   * none.
   */
  @Nullable LinearisedStep linearise(Step step, UnaryOperator<Sparse> cleaned) {
    StepPolynomial u = step.path();
    Sparse[] jacobians = stageJacobians(u, cleaned);
    Inverse inverse =
        StageMatrix.of(
            SLOPES, equation.mass(), u.h(), jacobians, step.matrices().units(), factoriser);
    return inverse == null ? null : new LinearisedStep(u.h(), jacobians, inverse);
  }

  /** The time at which {@link #error} needs the rate. */
  double earlyTime(double h) {
    return clock.after(EARLY * h);
  }

  /** The value of a polynomial at that time. */
  static double[] earlyValue(StepPolynomial u) {
    return u.plus(u.start().clone(), EARLY_VALUES);
  }

  /**
   * The estimate of the error of a step, for the solution or for a tangent: the polynomial's defect
   * just after the start, where it is largest, without its stiff part. The algebraic equations hold
   * at the start, and so have none.
   */
  double[] error(StepPolynomial u, double[] earlyRate, Matrices matrices) {
    double[] defect = u.plus(new double[earlyRate.length], EARLY_SLOPES);
    for (int i = 0; i < defect.length; i++) {
      defect[i] = equation.mass()[i] * GAMMA * (u.h() * earlyRate[i] - defect[i]);
    }
    return matrices.filter().solve(defect);
  }
}
