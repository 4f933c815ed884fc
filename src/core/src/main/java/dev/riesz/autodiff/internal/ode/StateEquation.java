package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.internal.factor.Inverse;
import dev.riesz.operator.internal.Undefined;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The equation Mx′ = f(t, x), where M is diagonal, with 1 for a differential state and 0 for an
 * algebraic one. The algebraic equations must determine the algebraic states: the index is 1.
 *
 * @param rate f
 * @param mass the diagonal of M
 * @param parameters those at which f is fixed
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record StateEquation(Field rate, double[] mass, double[] parameters) {
  /** Newton's method gains only a constant amount in a step far up an exponential. */
  private static final int MOST_NEWTON_STEPS = 1000;

  /** After so many halvings, a Newton step is too short to matter in any unit. */
  private static final int MOST_HALVINGS = 200;

  /** Once a residual is below this share of its terms, one more correction takes it to rounding. */
  private static final double CONVERGED = 1e-10;

  /**
   * A method that takes more steps may have reached the noise of the equations, as in eᶻ − 1 near
   * 0.
   */
  private static final int USUAL_STEPS = 4;

  /** Where no step helps, so many samples of that noise are taken before giving up. */
  private static final int MOST_STALLS = 8;

  boolean hasAlgebraicStates() {
    return Vectors.dot(mass, mass) < mass.length;
  }

  /** The same equation with this change added to its parameters. */
  StateEquation shifted(double[] change) {
    return new StateEquation(rate.shifted(change), mass, moved(parameters, 1, change));
  }

  /**
   * The state with its algebraic part solved for, by a damped Newton method from the given values.
   * A step must shorten the simplified Newton correction, which is Deuflhard's test and does not
   * depend on the units of the equations.
   */
  double[] consistent(double t, double[] guess, Factoriser factoriser) {
    if (!hasAlgebraicStates()) {
      return guess;
    }
    double[] x = guess, noise = new double[guess.length];
    for (int step = 0, stalls = 0; step < MOST_NEWTON_STEPS && stalls < MOST_STALLS; step++) {
      Deadline.checkInSolve();
      if (step >= USUAL_STEPS || stalls > 0) {
        RateNoise.measure(rate, t, x, step, noise);
      }
      Projection projection = projection(t, x, factoriser);
      double[] residual = rate.at(t, x),
          correction = projection.solve(residual),
          terms =
              projection.jacobian.absoluteTimes(
                  Arrays.copyOf(Vectors.abs(x), projection.jacobian.columns));
      if (IntStream.range(0, x.length)
          .allMatch(
              i ->
                  mass[i] != 0
                      || Math.abs(residual[i])
                          <= CONVERGED * terms[i]
                              + Allowance.NOISE_MARGIN * noise[i]
                              + Allowance.UNDERFLOW)) {
        return moved(x, 1, correction);
      }
      double[] next = damped(t, x, correction, projection);
      stalls += next == null ? 1 : 0;
      x = next == null ? x : next;
    }
    throw new Undefined(
        "the algebraic equations have no solution that could be found at t = %.9g. Give their"
            + " states better initial values",
        t);
  }

  private double @Nullable [] damped(
      double t, double[] x, double[] correction, Projection projection) {
    double[] sizes =
        Vectors.tabulate(
            x.length, i -> Math.abs(x[i]) + Math.abs(correction[i]) + Double.MIN_NORMAL);
    double length = Vectors.norm(Vectors.quotient(correction, sizes)), share = 1;
    for (int halving = 0; halving < MOST_HALVINGS; halving++, share /= 2) {
      double[] trial = moved(x, share, correction);
      // A state whose correction is 0 has no size by which to measure the next one.
      double[] next = projection.solve(rate.at(t, trial));
      if (Vectors.norm(
                  Vectors.tabulate(
                      x.length, i -> correction[i] == 0 ? 0 * next[i] : next[i] / sizes[i]))
              <= length
          && !Arrays.equals(trial, x)) {
        return trial;
      }
    }
    return null;
  }

  private static double[] moved(double[] x, double share, double[] correction) {
    return Vectors.combine(1, x, share, correction, new double[x.length]);
  }

  /**
   * x′ at a consistent state. That of the algebraic states comes from differentiating their
   * equations.
   *
   * @param span a time over which f is likely to be smooth
   */
  double[] velocity(double t, double[] x, double span, Factoriser factoriser) {
    double[] f = rate.at(t, x);
    if (!hasAlgebraicStates()) {
      return f;
    }
    double[] byTime = TimeDerivative.of(rate, t, x, span);
    return projection(t, x, factoriser)
        .inverse
        .solve(Vectors.tabulate(x.length, i -> mass[i] == 0 ? byTime[i] : f[i]));
  }

  /** The Jacobian, with zeros in the rows of the differential states. */
  private Sparse algebraicRows(double t, double[] x) {
    Sparse all = rate.jacobian(t, x);
    return Sparse.of(
        all.rows,
        all.columns,
        sink -> all.forEach((i, j, v) -> sink.add(i, j, mass[i] == 0 ? v : 0)));
  }

  /**
   * The sign of the determinant of the algebraic equations by the algebraic states, or 0 if it is
   * singular.
   */
  int orientation(double t, double[] x, Factoriser factoriser) {
    Sparse jacobian = rate.jacobian(t, x);
    int n = mass.length;
    Factorisation factor =
        factoriser.square(
            Sparse.of(
                n,
                n,
                sink -> {
                  IntStream.range(0, n).forEach(i -> sink.add(i, i, mass[i]));
                  jacobian.forEach(
                      (i, j, v) -> {
                        if (mass[i] == 0 && j < n && mass[j] == 0) {
                          sink.add(i, j, v);
                        }
                      });
                }));
    return factor == null ? 0 : factor.determinantSign();
  }

  /** The derivative of {@link #consistent}, at a consistent state. */
  Projection projection(double t, double[] x, Factoriser factoriser) {
    Sparse algebraic = algebraicRows(t, x);
    Inverse inverse =
        StageMatrix.ofOneStage(
            mass, 1, algebraic, Coupling.units(algebraic, mass, 0, x), factoriser);
    if (inverse == null) {
      throw new Undefined(
          "at t = %.9g the derivative of the algebraic equations by the algebraic states is"
              + " singular or not finite. The index may be above 1, or those states need other"
              + " initial values",
          t);
    }
    return new Projection(mass, algebraic, inverse);
  }

  /**
   * Moves the algebraic states of a tangent so that it satisfies the linearised algebraic
   * equations.
   *
   * @param jacobian the algebraic rows of the Jacobian J, with zeros in the others
   * @param inverse that of M − J
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Projection(double[] mass, Sparse jacobian, Inverse inverse) implements Transition {
    /**
     * The Newton correction for the algebraic entries of a residual. The other states get exactly
     * 0.
     */
    double[] solve(double[] residual) {
      return algebraicPart(inverse.solve(algebraicPart(residual)));
    }

    private double[] algebraicPart(double[] v) {
      return Vectors.tabulate(mass.length, i -> mass[i] == 0 ? v[i] : 0);
    }

    @Override
    public void advance(double[] tangent) {
      // Starting from 0 leaves no rounding error of the old values, which may be far larger.
      for (int i = 0; i < mass.length; i++) {
        tangent[i] *= mass[i];
      }
      Vectors.axpy(1, solve(jacobian.times(tangent)), tangent, 0, mass.length);
    }

    @Override
    public void retreat(double[] adjoint) {
      double[] weights = inverse.solveTransposed(algebraicPart(adjoint));
      for (int i = 0; i < mass.length; i++) {
        jacobian.addRow(i, weights[i], adjoint);
      }
      for (int i = 0; i < mass.length; i++) {
        adjoint[i] *= mass[i];
      }
    }
  }
}
