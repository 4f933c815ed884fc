package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Fft;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.SignalSpace;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.WeightedSpace;
import java.util.stream.IntStream;

/**
 * A space, by its structure. It prints as the Java code that makes it.
 *
 * @param kind the form of the Gram matrix
 * @param dimension the number of components; a signal space rounds it up to a power of two, from 4
 * @param spread about how many powers of ten its weights span
 * @param scale the power of ten of its least weight, or of a signal space's rate
 */
public record SpaceCase(Kind kind, int dimension, int spread, int scale) {
  /** The forms of a Gram matrix, the simplest first. */
  public enum Kind {
    /** The identity. */
    EUCLIDEAN,
    /** Diagonal. */
    WEIGHTED,
    /** Tridiagonal: H¹₀ on an even grid. */
    SOBOLEV,
    /** Full. */
    GRAM,
    /** The identity, on the coefficients of signals. */
    SIGNAL
  }

  /** Returns the space. */
  public ArraySpace space() {
    return switch (kind) {
      case EUCLIDEAN -> EuclideanSpace.of(dimension);
      case WEIGHTED -> WeightedSpace.of(weights());
      case SOBOLEV -> Grid.trapezoid(0, Math.pow(10, scale), dimension + 2).interior().h10();
      case GRAM -> GramSpace.of(gram());
      case SIGNAL -> SignalSpace.of(Math.pow(10, scale), Fft.sizeFor(Math.max(4, dimension)));
    };
  }

  private double[] weights() {
    return Vectors.tabulate(
        dimension, i -> (i % 2 + 1) * Math.pow(10, scale + i * 3 % (spread + 1)));
  }

  private double[][] gram() {
    double[] sqrtWeights = Vectors.map(weights(), Math::sqrt);
    return IntStream.range(0, dimension)
        .mapToObj(
            i ->
                Vectors.tabulate(
                    dimension, j -> sqrtWeights[i] * sqrtWeights[j] / (1 + Math.abs(i - j))))
        .toArray(double[][]::new);
  }

  @Override
  public String toString() {
    if (kind != Kind.EUCLIDEAN && dimension > Code.MOST_SHOWN) {
      return format(
          "new SpaceCase(SpaceCase.Kind.%s, %d, %d, %d).space()", kind, dimension, spread, scale);
    }
    return switch (kind) {
      case EUCLIDEAN -> "EuclideanSpace.of(" + dimension + ")";
      case WEIGHTED -> "WeightedSpace.of(" + Code.numbers(weights()) + ")";
      case SOBOLEV -> format("Grid.trapezoid(0, 1e%d, %d).interior().h10()", scale, dimension + 2);
      case GRAM -> "GramSpace.of(" + Code.rows(gram()) + ")";
      case SIGNAL -> format("SignalSpace.of(1e%d, %d)", scale, space().dimension());
    };
  }
}
