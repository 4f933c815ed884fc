package dev.riesz.function.internal.basis;

import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/** The broken Sobolev norm of piecewise Legendre series, with penalties on their jumps. */
public final class SobolevNorm {
  /**
   * A jump costs this many times as much as the same rise spread over a piece. A function can then
   * save only about 1 % of its squared norm by the jumps of each derivative. More would cost
   * digits.
   */
  private static final double PENALTY = 100;

  /**
   * The largest share of a constant's squared norm that jumps of one rounding may add. It is the
   * limit that a grid sets for its H¹.
   */
  private static final double MOST_ROUNDING = 1e-5;

  private final double[] lengths;
  private final int terms;
  private final int order;
  private final double scale;

  /**
   * Makes the norm for pieces of these lengths, with a number of coefficients on each.
   *
   * @param order the highest derivative, or 0 for L²
   * @param scale the length that multiplies each differentiation
   */
  public SobolevNorm(double[] lengths, int terms, int order, double scale) {
    this.lengths = lengths;
    this.terms = terms;
    this.order = order;
    this.scale = scale;
  }

  /** Returns ∫Pₖ² for each coefficient: the diagonal Gram matrix of L². */
  public double[] masses() {
    return Vectors.tabulate(lengths.length * terms, i -> mass(i / terms, i % terms));
  }

  private double mass(int piece, int term) {
    return lengths[piece] / (2 * term + 1);
  }

  /** Returns the B for which the norm of x is ‖Bx‖₂. Its rows run from left to right. */
  public Sparse matrix() {
    int pieces = lengths.length, inside = (order + 1) * terms - order * (order + 1) / 2;
    // Derivative j of Pₖ has the series slopes[j][k].
    double[][][] slopes = new double[order + 1][terms][];
    for (int j = 0; j <= order; j++) {
      for (int k = 0; k < terms; k++) {
        slopes[j][k] = j == 0 ? Vectors.unit(terms, k) : Legendre.derivative(slopes[j - 1][k], 1);
      }
    }
    Sparse b =
        Sparse.of(
            pieces * (inside + order) - order,
            pieces * terms,
            sink -> {
              for (int piece = 0; piece < pieces; piece++) {
                addDerivatives(sink, piece * (inside + order), piece, slopes);
                if (piece > 0) {
                  addJumps(sink, piece * (inside + order) - order, piece);
                }
              }
            });
    requireValuesAboveRounding(b);
    return b;
  }

  /** One row for each Legendre coefficient of each derivative on a piece. */
  private void addDerivatives(Sparse.Entries sink, int row, int piece, double[][][] slopes) {
    for (int j = 0; j <= order; j++) {
      double stretch = Math.pow(2 * scale / lengths[piece], j);
      for (int i = 0; i + j < terms; i++, row++) {
        double factor = Math.sqrt(mass(piece, i)) * stretch;
        for (int k = i + j; k < (j == 0 ? i + 1 : terms); k += 2) {
          sink.add(row, piece * terms + k, factor * slopes[j][k][i]);
        }
      }
    }
  }

  /** One row for the jump of each derivative below the order, at the left end of a piece. */
  private void addJumps(Sparse.Entries sink, int row, int piece) {
    for (int j = 0; j < order; j++) {
      double weight = Math.sqrt(penalty(piece, j));
      for (int side = piece - 1; side <= piece; side++) {
        double end = side < piece ? 1 : -1;
        double factor = end * weight * Math.pow(2 * width(piece) / lengths[side], j);
        double[] values = Legendre.basis(end, j, new double[terms]);
        for (int k = j; k < terms; k++) {
          sink.add(row + j, side * terms + k, factor * values[k]);
        }
      }
    }
  }

  /** The mean length h of the pieces that meet at the left end of a piece. */
  private double width(int piece) {
    return (lengths[piece - 1] + lengths[piece]) / 2;
  }

  /** The weight of (hʲ·[u⁽ʲ⁾])². Smoothed over h, the jump would show in each higher derivative. */
  private double penalty(int piece, int derivative) {
    double sum = 0;
    for (int m = derivative + 1; m <= order; m++) {
      sum += Math.pow(scale / width(piece), 2 * m);
    }
    return PENALTY * width(piece) * sum;
  }

  private void requireValuesAboveRounding(Sparse b) {
    double penalties = 0, length = lengths[0];
    for (int piece = 1; piece < lengths.length; piece++) {
      penalties += penalty(piece, 0);
      length += lengths[piece];
    }
    double largest = Vectors.maxAbs(b.values);
    require(
        EPS * EPS * penalties <= MOST_ROUNDING * length && Double.isFinite(largest * largest),
        "in H%d with the length scale %s, rounding would lose the values beside the derivatives on"
            + " pieces as short as %s: take a shorter scale, a lower order or longer pieces",
        order,
        scale,
        Arrays.stream(lengths).min().orElseThrow());
  }
}
