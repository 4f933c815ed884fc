package dev.riesz.autodiff.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.junit.jupiter.api.Test;

class RadauTest {
  /** x′ = x·cos t − x², whose solution from 1 is e^(sin t)/(1 + ∫e^(sin s)ds). */
  private static final class Bernoulli implements Field {
    @Override
    public int size() {
      return 1;
    }

    @Override
    public double[] at(double t, double[] x) {
      return new double[] {x[0] * Math.cos(t) - x[0] * x[0]};
    }

    @Override
    public Sparse jacobian(double t, double[] x) {
      return Sparse.diagonal(new double[] {Math.cos(t) - 2 * x[0]});
    }

    @Override
    public Field shifted(double[] change) {
      return this;
    }
  }

  private static final double END = 4;

  /**
   * The state at the end after equal steps, its derivative by the start, and the first step's error
   * estimate.
   */
  private static double[] integrate(int steps) {
    Field rate = new Bernoulli();
    double[] mass = {1}, none = {0}, x = {1}, tangent = {1};
    Tolerances tolerances = new Tolerances(1e-14, none, steps);
    Clock clock = new Clock(0);
    clock.headFor(END);
    Radau radau =
        new Radau(
            new StateEquation(rate, mass, new double[0]), clock, new Factoriser(), tolerances);
    double h = END / steps, estimate = 0;
    for (int k = 0; k < steps; k++) {
      StepPolynomial guess = StepPolynomial.constant(x, h);
      Radau.Step step =
          radau.solve(
              guess, radau.jacobian(guess), true, new Allowance(tolerances, none, mass), none);
      if (k == 0) {
        estimate =
            radau
                .error(
                    step.path(),
                    rate.at(radau.earlyTime(h), Radau.earlyValue(step.path())),
                    step.matrices())[0];
      }
      radau.linearise(step, jacobian -> jacobian).advance(tangent);
      x = step.path().end();
      clock.advance(h);
    }
    return new double[] {x[0], tangent[0], estimate};
  }

  private static double order(double coarse, double fine) {
    return Math.log(Math.abs(coarse / fine)) / Math.log(2);
  }

  @Test
  void theSolutionAndItsDerivativeAreOfOrderNine() {
    double
        denominator =
            1
                + new GaussIntegratorFactory()
                    .legendre(40, 0, END)
                    .integrate(s -> Math.exp(Math.sin(s))),
        value = Math.exp(Math.sin(END)) / denominator;
    double[] coarse = integrate(8), fine = integrate(16);
    assertThat(order(coarse[0] - value, fine[0] - value)).isCloseTo(9, within(0.5));
    assertThat(order(coarse[1] - value / denominator, fine[1] - value / denominator))
        .isCloseTo(9, within(0.5));
  }

  @Test
  void theErrorEstimateIsOfOrderSix() {
    assertThat(order(integrate(128)[2], integrate(256)[2])).isCloseTo(6, within(0.3));
  }

  @Test
  void theNodesIntegratePolynomialsOfDegreeEightExactly() {
    // A step on x′ = tᵏ is Radau's quadrature, whose weights are the last row of the inverse of the
    // differentiation matrix.
    double[] weights =
        new LUDecomposition(new Array2DRowRealMatrix(RadauTableau.SLOPES))
            .getSolver()
            .getInverse()
            .getRow(RadauTableau.STAGES - 1);
    for (int k = 0; k <= 8; k++) {
      int degree = k;
      assertThat(Vectors.dot(weights, Vectors.map(RadauTableau.NODES, c -> Math.pow(c, degree))))
          .isCloseTo(1.0 / (k + 1), within(1e-14));
    }
  }
}
