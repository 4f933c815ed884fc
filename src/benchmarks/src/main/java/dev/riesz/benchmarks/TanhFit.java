package dev.riesz.benchmarks;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.solve.GaussNewton;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresProblem;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.util.Pair;

/**
 * tanh(Ax) = y with A ~ N(0, 1/n), on simulated data with noise 0.01. All solvers share this code.
 */
final class TanhFit {
  final double[][] a;
  final double[] y;
  final int m;
  final int n;

  TanhFit(int m, int n) {
    Random random = new Random(1);
    this.m = m;
    this.n = n;
    double[] truth = Vectors.tabulate(n, j -> random.nextGaussian());
    a = new double[m][];
    Arrays.setAll(a, i -> Vectors.tabulate(n, j -> random.nextGaussian() / Math.sqrt(n)));
    y =
        Vectors.tabulate(
            m, i -> Math.tanh(Vectors.dot(a[i], truth)) + 0.01 * random.nextGaussian());
  }

  static TanhFit of(String size) {
    String[] sides = size.split("x", 2);
    return new TanhFit(Integer.parseInt(sides[0]), Integer.parseInt(sides[1]));
  }

  /**
   * Shrinks the columns of A by up to a factor, and then mixes them by a reflection. The range
   * stays, and so does the least ‖F‖.
   */
  TanhFit withCondition(double condition) {
    double[] sizes = Vectors.tabulate(n, j -> Math.pow(condition, -j / (n - 1.0))),
        v = new Random(2).doubles(n, -1, 1).toArray();
    Arrays.setAll(
        a,
        i -> {
          double[] row = Vectors.product(sizes, a[i]);
          return Vectors.combine(1, row, -2 * Vectors.dot(row, v) / Vectors.dot(v, v), v, row);
        });
    return this;
  }

  double least() {
    return new GaussNewton()
        .withTolerance(0)
        .solve(function(), new double[n])
        .orThrow()
        .residualNorm();
  }

  double[] model(double[] x) {
    // Math.tanh is a slow native call on Java 17, and would hide the solvers.
    return Vectors.tabulate(m, i -> 1 - 2 / (Math.exp(2 * Vectors.dot(a[i], x)) + 1));
  }

  double[] minusData(double[] model) {
    return Vectors.combine(1, model, -1, y, new double[m]);
  }

  double[][] jacobian(double[] model) {
    double[][] rows = new double[m][];
    Arrays.setAll(
        rows, i -> Vectors.combine(1 - model[i] * model[i], a[i], 0, a[i], new double[n]));
    return rows;
  }

  /** The value and the Jacobian share one evaluation of the model, as they do for the peers. */
  FrechetDifferentiable<double[], double[]> function() {
    return new FrechetDifferentiable<>() {
      @Override
      public HilbertSpace<double[]> domain() {
        return EuclideanSpace.of(n);
      }

      @Override
      public HilbertSpace<double[]> codomain() {
        return EuclideanSpace.of(m);
      }

      @Override
      public double[] apply(double[] x) {
        return minusData(model(x));
      }

      @Override
      public LinearOperator<double[], double[]> derivative(double[] x) {
        return linearize(x).derivative().get();
      }

      @Override
      public Linearization<double[], double[]> linearize(double[] x) {
        double[] model = model(x);
        return new Linearization<>(
            minusData(model), () -> LinearOperator.ofMatrix(jacobian(model)));
      }
    };
  }

  LeastSquaresProblem commons() {
    return new LeastSquaresBuilder()
        .start(new double[n])
        .target(y)
        .maxEvaluations(1000)
        .maxIterations(1000)
        .model(
            x -> {
              double[] model = model(x.toArray());
              return new Pair<>(
                  new ArrayRealVector(model, false),
                  new Array2DRowRealMatrix(jacobian(model), false));
            })
        .build();
  }

  org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresProblem hipparchus() {
    return new org.hipparchus.optim.nonlinear.vector.leastsquares.LeastSquaresBuilder()
        .start(new double[n])
        .target(y)
        .maxEvaluations(1000)
        .maxIterations(1000)
        .model(
            x -> {
              double[] model = model(x.toArray());
              return new org.hipparchus.util.Pair<>(
                  new org.hipparchus.linear.ArrayRealVector(model, false),
                  new org.hipparchus.linear.Array2DRowRealMatrix(jacobian(model), false));
            })
        .build();
  }
}
