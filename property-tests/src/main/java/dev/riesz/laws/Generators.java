package dev.riesz.laws;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.signal.TransferFunction;
import dev.riesz.space.Coordinates;
import dev.riesz.space.GramSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;

/**
 * Random vectors, spaces, operators and systems. Each generator takes a {@link Random}, and {@link
 * #arbitrary} turns any function of one into a source for a jqwik property.
 */
public final class Generators {
  private Generators() {}

  /**
   * Returns {@code count} values of a generator for a jqwik property. They follow from {@code
   * riesz.seed}, and jqwik tries each once if the property's tries (1,000 by default) suffice.
   */
  public static <T> Arbitrary<T> arbitrary(int count, Function<Random, T> generator) {
    return seeds(Checks.atLeast(count, 1, "the count"))
        .map(seed -> generator.apply(Seeds.random(seed)));
  }

  static Arbitrary<Long> seeds(int count) {
    return Arbitraries.of(IntStream.range(0, count).mapToObj(Seeds::nth).toList());
  }

  /** Returns a new source of random numbers that follows from {@code riesz.seed}. */
  public static Random random() {
    return Seeds.random(Seeds.base());
  }

  /**
   * Returns a generator of vectors that are Gaussian in the space's coordinates or components.
   *
   * @throws IllegalArgumentException if the space has neither
   */
  public static <V> Function<Random, V> vectors(HilbertSpace<V> space) {
    require(
        space.coordinates().isPresent() || space.components().isPresent(),
        "%s has neither coordinates() nor components() to draw vectors through: pass a generator",
        space);
    return new Draws<>(space.coordinates(), space.components());
  }

  /** Returns a space whose weights lie between {@code scale} and {@code scale·condition}. */
  public static WeightedSpace weightedSpace(
      Random random, int dimension, double condition, double scale) {
    double[] weights =
        spectrum(
            random, Checks.atLeast(dimension, 1, "the dimension"), condition, scale * condition);
    List<Double> shuffled = new ArrayList<>(Arrays.stream(weights).boxed().toList());
    Collections.shuffle(shuffled, random);
    return WeightedSpace.of(Vectors.tabulate(dimension, shuffled::get));
  }

  /**
   * Returns a space with a dense Gram matrix whose eigenvalues lie between {@code scale} and {@code
   * scale·condition}. Costs O(n³).
   */
  public static GramSpace gramSpace(Random random, int dimension, double condition, double scale) {
    double[] eigenvalues =
        spectrum(
            random, Checks.atLeast(dimension, 1, "the dimension"), condition, scale * condition);
    double[][] q = orthonormal(random, dimension, dimension);
    double[][] rows = new double[dimension][dimension];
    for (int i = 0; i < dimension; i++) {
      for (int j = 0; j <= i; j++) {
        for (int k = 0; k < dimension; k++) {
          rows[i][j] += eigenvalues[k] * q[k][i] * q[k][j];
        }
        rows[j][i] = rows[i][j];
      }
    }
    return GramSpace.of(rows);
  }

  /**
   * Returns an operator with {@code rank} singular values from {@code norm} down to {@code
   * norm/condition}, in the spaces' own inner products. One product costs O((m + n)·rank).
   *
   * @throws IllegalArgumentException if a space has no coordinates, or too few for the rank
   */
  public static <X, Y> LinearOperator<X, Y> operator(
      Random random,
      HilbertSpace<X> domain,
      HilbertSpace<Y> codomain,
      int rank,
      double condition,
      double norm) {
    Coordinates<X> in = Spaces.coordinates(domain, "generating an operator");
    Coordinates<Y> out = Spaces.coordinates(codomain, "generating an operator");
    int most = Math.min(in.dimension(), out.dimension());
    require(rank >= 0 && rank <= most, "the rank must be from 0 to %d, but is %d", most, rank);
    double[] sigma = spectrum(random, rank, condition, norm);
    double[][] right = orthonormal(random, rank, in.dimension());
    double[][] left = orthonormal(random, rank, out.dimension());
    return LinearOperator.of(
        domain,
        codomain,
        x -> out.fromCoordinates(product(left, sigma, right, in.toCoordinates(x), out.dimension())),
        y -> in.fromCoordinates(product(right, sigma, left, out.toCoordinates(y), in.dimension())));
  }

  /**
   * Returns a stable, strictly proper system of this order. Its poles, real or in pairs with a
   * damping ratio of at least 0.05, lie within a factor of 10 of {@code frequency} in size.
   */
  public static TransferFunction stableTransferFunction(
      Random random, int order, double frequency) {
    Checks.atLeast(order, 1, "the order");
    Checks.positive(frequency, "the frequency");
    double[] denominator = {1};
    while (denominator.length <= order) {
      double w = frequency * Math.pow(10, random.nextDouble(-1, 1));
      boolean pair = denominator.length < order && random.nextBoolean();
      denominator =
          Polynomials.multiply(
              denominator,
              pair ? new double[] {1, random.nextDouble(0.1, 2) * w, w * w} : new double[] {1, w});
    }
    double[] numerator = {denominator[order]};
    for (int zeros = random.nextInt(order); zeros > 0; zeros--) {
      numerator =
          Polynomials.multiply(numerator, new double[] {random.nextGaussian() / frequency, 1});
    }
    return TransferFunction.of(numerator, denominator);
  }

  /** Values from the largest down to largest/condition, both included, and log-uniform between. */
  private static double[] spectrum(Random random, int count, double condition, double largest) {
    require(
        condition >= 1 && Double.isFinite(condition),
        "the condition must be finite and at least 1, but is %s",
        condition);
    Checks.positive(largest, "the scale");
    return Vectors.tabulate(
        count, k -> largest / Math.pow(condition, k < 2 ? k : random.nextDouble()));
  }

  /** Random orthonormal vectors, by Gram–Schmidt with one reorthogonalisation. */
  private static double[][] orthonormal(Random random, int count, int length) {
    double[][] basis = new double[count][];
    for (int k = 0; k < count; k++) {
      double[] v = Draws.gaussian(random, length);
      for (int pass = 0; pass < 2; pass++) {
        for (int j = 0; j < k; j++) {
          Vectors.axpy(-Vectors.dot(basis[j], v), basis[j], v, 0, length);
        }
      }
      basis[k] = Vectors.times(1 / Vectors.norm(v), v);
    }
    return basis;
  }

  /**
   * Returns Σ σₖ (rightₖ·x) leftₖ: the product with a matrix, given its singular value
   * decomposition.
   */
  private static double[] product(
      double[][] left, double[] sigma, double[][] right, double[] x, int length) {
    double[] y = new double[length];
    for (int k = 0; k < sigma.length; k++) {
      Vectors.axpy(sigma[k] * Vectors.dot(right[k], x), left[k], y, 0, length);
    }
    return y;
  }
}
