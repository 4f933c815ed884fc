package dev.riesz.benchmarks;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.krylov.Lsmr;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.internal.Spaces;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;

/** One LSMR iteration on a sparse tridiagonal matrix with 10⁶ unknowns. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
@OperationsPerInvocation(LsmrIteration.STEPS)
public class LsmrIteration extends Timed {
  static final int STEPS = 100;
  private static final int N = 1_000_000;

  private double[] b;
  private Sparse matrix;
  private Sparse transpose;
  private LinearOperator<double[], double[]> operator;
  private double expected;

  static double[] rightSide() {
    return new Random(1).doubles(N, -1, 1).toArray();
  }

  static <V> LinearOperator<V, V> tridiagonal(HilbertSpace<V> space) {
    int n = space.components().orElseThrow().dimension();
    return Operators.sparse(
        space,
        space,
        IntStream.range(1, 3 * n - 1).map(k -> k / 3).toArray(),
        IntStream.range(1, 3 * n - 1).map(k -> k / 3 + k % 3 - 1).toArray(),
        Vectors.tabulate(3 * n - 2, k -> entry((k + 1) % 3)));
  }

  private static double entry(int place) {
    return place == 0 ? -1 : place == 1 ? 2.01 : -0.9;
  }

  @Setup
  public void setUp() {
    // Other spaces run first, so that the JIT has seen several types at each call in the loop.
    for (HilbertSpace<?> space :
        List.of(
            Grid.trapezoid(0, 1, 300).h1(),
            ComplexSpace.of(150),
            new ProductSpace<>(EuclideanSpace.of(200), Grid.trapezoid(0, 1, 100).l2()))) {
      exercise(space);
    }
    b = rightSide();
    operator = tridiagonal(EuclideanSpace.of(N));
    matrix =
        Sparse.of(
            N,
            N,
            sink ->
                IntStream.range(1, 3 * N - 1)
                    .forEach(k -> sink.add(k / 3, k / 3 + k % 3 - 1, entry(k % 3))));
    transpose = matrix.transpose();
    expected = Vectors.norm(Lsmr.solve(operator, b, 0, 0, STEPS).solution());
  }

  private static <V> void exercise(HilbertSpace<V> space) {
    for (int k = 0; k < 200; k++) {
      Lsmr.solve(tridiagonal(space), Spaces.random(space, "a right side"), 0, 0, STEPS);
    }
  }

  @Benchmark
  public double riesz() {
    return checked(Vectors.norm(Lsmr.solve(operator, b, 0, 0, STEPS).solution()), expected, 1e-9);
  }

  @Benchmark
  @Fork(jvmArgsAppend = VECTOR_API)
  public double rieszVectorApi() {
    return riesz();
  }

  /** The same recurrences on bare arrays, fused by hand into three passes. */
  @Benchmark
  public double handWritten() {
    double[] u = b.clone(), v = new double[N], x = new double[N], hBar = new double[N];
    double beta = Vectors.norm(u), alpha = step(transpose, 1 / beta, u, 0, v);
    double[] h = Vectors.times(1 / alpha, v);
    double alphaBar = alpha, zetaBar = alpha * beta, rho = 1, rhoBar = 1, cBar = 1, sBar = 0;
    for (int k = 0; k < STEPS; k++) {
      beta = step(matrix, 1 / alpha, v, -alpha / beta, u);
      alpha = step(transpose, 1 / beta, u, -beta / alpha, v);
      double rhos = rho * rhoBar;
      rho = Math.hypot(alphaBar, beta);
      double theta = beta / rho * alpha, back = -sBar * rho * rho / rhos;
      alphaBar *= alpha / rho;
      rhoBar = Math.hypot(cBar * rho, theta);
      cBar *= rho / rhoBar;
      sBar = theta / rhoBar;
      double forth = cBar * zetaBar / (rho * rhoBar), unit = 1 / alpha, old = -theta / rho;
      zetaBar *= -sBar;
      for (int i = 0; i < N; i++) {
        hBar[i] = h[i] + back * hBar[i];
        x[i] += forth * hBar[i];
        h[i] = unit * v[i] + old * h[i];
      }
    }
    return checked(Vectors.norm(x), expected, 1e-9);
  }

  /** y ← a·Mx + c·y; returns ‖y‖. */
  private static double step(Sparse m, double a, double[] x, double c, double[] y) {
    double sum = 0;
    for (int i = 0; i < N; i++) {
      y[i] = a * m.rowTimes(i, x) + c * y[i];
      sum += y[i] * y[i];
    }
    return Math.sqrt(sum);
  }
}
