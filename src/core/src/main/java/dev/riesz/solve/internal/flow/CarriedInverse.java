package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The base of flows that integrate an approximate inverse together with x, in place of solving a
 * linear system for each slope. The state is the pair of x and an operator from a space U to the
 * domain. The operator is stored as its matrix in orthonormal coordinates, column after column, so
 * its norm in the state is the Hilbert–Schmidt norm.
 */
public abstract class CarriedInverse<X, Y, U> implements Flow.Equation<X, Y, Pair<X, double[]>> {
  /**
   * The largest size of the matrix. The integrator keeps about twenty copies, which at this size
   * take 160 MB.
   */
  static final int MOST_ENTRIES = 1_000_000;

  final HilbertSpace<X> domain;
  private final Coordinates<X> rows;
  private final Coordinates<U> columns;
  private final EuclideanSpace matrices;

  /**
   * The spaces must have passed {@link #requireSmall}, which a solver calls before it evaluates F.
   */
  CarriedInverse(HilbertSpace<X> domain, HilbertSpace<U> source) {
    this.domain = domain;
    this.rows = domain.coordinates().orElseThrow();
    this.columns = source.coordinates().orElseThrow();
    this.matrices = EuclideanSpace.of(rows.dimension() * columns.dimension());
  }

  /** Refuses spaces without coordinates, or so large that the matrix would not fit. */
  public static void requireSmall(HilbertSpace<?> domain, HilbertSpace<?> source) {
    ToDoubleFunction<HilbertSpace<?>> size =
        space ->
            space.coordinates().isPresent()
                ? space.coordinates().get().dimension()
                : Double.POSITIVE_INFINITY;
    require(
        size.applyAsDouble(domain) * size.applyAsDouble(source) <= MOST_ENTRIES,
        "a flow that updates an inverse needs coordinates(), and keeps a matrix of at most %d"
            + " entries, which %s does not allow. RegularisedFlow without inverse updates runs"
            + " matrix-free at any size",
        MOST_ENTRIES,
        domain);
  }

  /** The matrix of a linear map. */
  final double[] matrix(Function<U, X> map) {
    double[] matrix = matrices.zero();
    for (int j = 0; j < columns.dimension(); j++) {
      double[] column =
          rows.toCoordinates(
              map.apply(columns.fromCoordinates(Vectors.unit(columns.dimension(), j))));
      System.arraycopy(column, 0, matrix, j * column.length, column.length);
    }
    return matrix;
  }

  final X apply(double[] matrix, U u) {
    double[] c = columns.toCoordinates(u), image = new double[rows.dimension()];
    for (int j = 0; j < c.length; j++) {
      for (int i = 0; c[j] != 0 && i < image.length; i++) {
        image[i] += c[j] * matrix[j * image.length + i];
      }
    }
    return rows.fromCoordinates(image);
  }

  @Override
  public final HilbertSpace<Pair<X, double[]>> space() {
    return new ProductSpace<>(domain, matrices);
  }

  @Override
  public final X point(Pair<X, double[]> state) {
    return state.first();
  }

  /** The larger of the relative changes of x and of the matrix, which have different units. */
  @Override
  public final double share(Pair<X, double[]> change, Pair<X, double[]> state) {
    return Math.max(
        RungeKutta.share(domain, change.first(), state.first()),
        RungeKutta.share(matrices, change.second(), state.second()));
  }
}
