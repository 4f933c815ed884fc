package dev.riesz.checks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.IterativeSolver;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/** Small equations that several tests solve. */
final class Equations {
  private Equations() {}

  static List<IterativeSolver<?>> generalSolvers() {
    return List.of(new LevenbergMarquardt(), new GaussNewton(), new BenIsrael());
  }

  static FrechetDifferentiable<double[], double[]> euclidean(
      int n, int m, UnaryOperator<double[]> value, Function<double[], double[][]> jacobian) {
    return FrechetDifferentiable.ofJacobian(
        EuclideanSpace.of(n), EuclideanSpace.of(m), value, jacobian);
  }

  static FrechetDifferentiable<double[], double[]> scalar(
      DoubleUnaryOperator value, DoubleUnaryOperator slope) {
    return euclidean(
        1,
        1,
        x -> new double[] {value.applyAsDouble(x[0])},
        x -> new double[][] {{slope.applyAsDouble(x[0])}});
  }

  static <X, Y> FrechetDifferentiable<X, Y> linear(LinearOperator<X, Y> a, Y b) {
    return FrechetDifferentiable.of(
        a.domain(), a.codomain(), x -> a.codomain().subtract(a.apply(x), b), x -> a);
  }

  static double[] gaussian(Random random, int n, double deviation) {
    return Vectors.tabulate(n, i -> deviation * random.nextGaussian());
  }

  static double[][] gaussianRows(Random random, int m, int n) {
    return Stream.generate(() -> gaussian(random, n, 1 / Math.sqrt(n)))
        .limit(m)
        .toArray(double[][]::new);
  }

  static WeightedSpace uneven(Random random, int n) {
    return WeightedSpace.of(Vectors.map(gaussian(random, n, 1), Math::exp));
  }

  /** tanh(Ax) − y, for simulated y with noise. */
  static FrechetDifferentiable<double[], double[]> tanh(
      Random random, ArraySpace in, ArraySpace out, double noise) {
    double[][] rows = gaussianRows(random, out.dimension(), in.dimension());
    Matrix a = Matrix.ofRows(rows);
    double[] y =
        Vectors.map(
            a.times(gaussian(random, in.dimension(), 0.5)),
            v -> Math.tanh(v) + noise * random.nextGaussian());
    return FrechetDifferentiable.ofJacobian(
        in,
        out,
        x -> out.subtract(Vectors.map(a.times(x), Math::tanh), y),
        x ->
            Arrays.stream(rows)
                .map(row -> in.scale(Math.pow(Math.cosh(Vectors.dot(row, x)), -2), row))
                .toArray(double[][]::new));
  }

  static <V> void assertClose(HilbertSpace<V> space, V found, V expected, double relative) {
    assertThat(space.norm(space.subtract(found, expected)))
        .isLessThanOrEqualTo(relative * space.norm(expected));
  }

  /** Seeded sources for a property. */
  static Arbitrary<Random> randoms(int count) {
    long base = 1000 * Long.getLong("riesz.seed", 1);
    return Arbitraries.of(LongStream.range(base, base + count).boxed().toList())
        .map(seed -> new Random(new SplittableRandom(seed).nextLong()));
  }

  static LinearOperator<double[], double[]> ofRank(
      Random random, ArraySpace in, ArraySpace out, int rank) {
    EuclideanSpace middle = EuclideanSpace.of(rank);
    return LinearOperator.ofMatrix(
            middle, out, Matrix.ofRows(gaussianRows(random, out.dimension(), rank)))
        .compose(
            LinearOperator.ofMatrix(
                in, middle, Matrix.ofRows(gaussianRows(random, rank, in.dimension()))));
  }
}
