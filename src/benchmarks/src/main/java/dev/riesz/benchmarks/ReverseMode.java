package dev.riesz.benchmarks;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.EuclideanSpace;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** An adjoint product for Bratu's equation u″ + λ·exp(u) = 0, beside one evaluation in doubles. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class ReverseMode extends Timed {
  @Param({"100000"})
  public int size;

  private FrechetDifferentiable<double[], double[]> f;
  private LinearOperator<double[], double[]> taped;
  private double[] u;

  static FrechetDifferentiable<double[], double[]> bratu(int n) {
    return Autodiff.of(
        EuclideanSpace.of(n),
        EuclideanSpace.of(n),
        (x, i) ->
            i == 0 || i == n - 1
                ? x[i]
                : x[i - 1].minus(x[i].times(2)).plus(x[i + 1]).plus(x[i].exp().times(1e-10)));
  }

  @Setup
  public void setUp() {
    f = bratu(size);
    u = new Random(1).doubles(size).toArray();
    taped = f.derivative(u);
    checked(Vectors.norm(f.apply(u)), Vectors.norm(plainEvaluation()), 1e-12);
  }

  @Benchmark
  public double[] riesz() {
    return taped.applyAdjoint(u);
  }

  @Benchmark
  public double[] rieszWithRecording() {
    return f.derivative(u).applyAdjoint(u);
  }

  @Benchmark
  public double[] plainEvaluation() {
    double[] r = u.clone();
    for (int i = 1; i < size - 1; i++) {
      r[i] = u[i - 1] - 2 * u[i] + u[i + 1] + 1e-10 * Math.exp(u[i]);
    }
    return r;
  }
}
