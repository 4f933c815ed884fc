package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.ArraySpace;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A linear operator, by its singular values in the spaces' own inner products. It prints as the
 * Java code that makes it.
 *
 * @param domain its domain
 * @param codomain its codomain
 * @param deficiency what its rank is short of the smaller dimension, down to rank 0
 * @param spectrum how its singular values lie
 * @param condition the base-10 logarithm of the largest singular value over the least
 * @param scale the power of ten of the largest
 * @param turns the angles, in radians, of sweeps of rotations that mix the singular vectors; with
 *     none, the matrix is diagonal in coordinates
 */
public record OperatorCase(
    SpaceCase domain,
    SpaceCase codomain,
    int deficiency,
    Spectrum spectrum,
    int condition,
    int scale,
    List<Integer> turns) {
  /** How singular values lie between the largest and the least. */
  public enum Spectrum {
    /** In geometric steps. */
    GRADED,
    /** All but the last are equal. */
    REPEATED,
    /** In two tight clusters. */
    CLUSTERED
  }

  /** Copies the turns. */
  public OperatorCase {
    turns = List.copyOf(turns);
  }

  /** Returns the rank. */
  public int rank() {
    return Math.max(
        0, Math.min(domain.space().dimension(), codomain.space().dimension()) - deficiency);
  }

  /** Returns the singular values, largest first. */
  public double[] singularValues() {
    int rank = rank();
    return Vectors.tabulate(
        rank,
        k ->
            Math.pow(
                10,
                scale
                    - condition
                        * (k == 0
                            ? 0
                            : switch (spectrum) {
                              case GRADED -> k / (rank - 1.0);
                              case REPEATED -> k == rank - 1 ? 1 : 0;
                              case CLUSTERED -> 2 * k < rank ? 1e-9 * k : 1 - 1e-9 * (rank - 1 - k);
                            })));
  }

  /** Returns the operator, with its matrix. */
  public LinearOperator<double[], double[]> operator() {
    ArraySpace in = domain.space(), out = codomain.space();
    double[] sigma = singularValues();
    // The matrix is built as a sum of rank-one terms, so that it keeps its rank however its rows
    // are scaled. Rotating each column instead would leave rows of mere rounding error, which a
    // solver cannot tell from true equations in small units.
    double[][] left = new double[sigma.length][], columns = new double[in.dimension()][];
    Arrays.setAll(left, k -> out.fromCoordinates(rotated(Vectors.unit(out.dimension(), k), 1)));
    for (int j = 0; j < columns.length; j++) {
      double[] z = rotated(in.toCoordinates(Vectors.unit(columns.length, j)), 0);
      columns[j] = out.zero();
      for (int k = 0; k < sigma.length; k++) {
        columns[j] = out.combineInto(1, columns[j], sigma[k] * z[k], left[k], columns[j]);
      }
    }
    return LinearOperator.ofMatrix(in, out, Matrix.ofColumns(columns));
  }

  /**
   * Applies sweeps of Givens rotations to z in place. Side 0, the domain, takes the angles of even
   * index, and side 1, the codomain, the others. Later sweeps pair entries that are further apart.
   */
  private double[] rotated(double[] z, int side) {
    for (int t = side; t < turns.size(); t += 2) {
      double cos = Math.cos(turns.get(t)), sin = Math.sin(turns.get(t));
      int stride = 1 + t / 2 * z.length / 5;
      for (int i = 0; i + stride < z.length; i++) {
        double first = z[i];
        z[i] = cos * first - sin * z[i + stride];
        z[i + stride] = sin * first + cos * z[i + stride];
      }
    }
    return z;
  }

  @Override
  public String toString() {
    if (Math.max(domain.dimension(), codomain.dimension()) <= Code.MOST_SHOWN) {
      return format(
          "LinearOperator.ofMatrix(%s, %s, Matrix.ofRows(%s))",
          domain, codomain, Code.rows(operator().matrix().orElseThrow().toRows()));
    }
    Function<SpaceCase, String> code =
        s ->
            format(
                "new SpaceCase(SpaceCase.Kind.%s, %d, %d, %d)",
                s.kind(), s.dimension(), s.spread(), s.scale());
    return format(
        "new OperatorCase(%s, %s, %d, OperatorCase.Spectrum.%s, %d, %d, List.of(%s)).operator()",
        code.apply(domain),
        code.apply(codomain),
        deficiency,
        spectrum,
        condition,
        scale,
        turns.stream().map(String::valueOf).collect(Collectors.joining(", ")));
  }
}
