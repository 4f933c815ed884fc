package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * A function that is a polynomial on each piece of a {@link Mesh}. It may go on to infinity, as one
 * more polynomial beyond the last break. Immutable.
 */
public final class PiecewisePolynomial implements DoubleUnaryOperator {
  private final Mesh mesh;
  private final double[][] series;

  /** Taylor coefficients about the last break, for beyond it; empty if the interval ends there. */
  private final double[] tail;

  private PiecewisePolynomial(Mesh mesh, double[][] series, double[] tail) {
    this.mesh = mesh;
    this.series = series;
    this.tail = tail;
  }

  /**
   * Returns the function with these Legendre coefficients on each piece, in the place t that {@link
   * Mesh#local} gives.
   */
  public static PiecewisePolynomial of(Mesh mesh, double[]... coefficients) {
    require(
        coefficients.length == mesh.pieces(),
        "there are %d series for %d pieces",
        coefficients.length,
        mesh.pieces());
    double[][] own = new double[coefficients.length][];
    for (int k = 0; k < own.length; k++) {
      Checks.atLeast(coefficients[k].length, 1, "the length of a series");
      own[k] = Checks.finite(coefficients[k], "a series").clone();
    }
    return new PiecewisePolynomial(mesh, own, new double[0]);
  }

  /** Returns this function, continued to infinity by Σaₖ·(x − b)ᵏ beyond its last break b. */
  public PiecewisePolynomial continuedBy(double... taylorCoefficients) {
    Checks.atLeast(taylorCoefficients.length, 1, "the number of Taylor coefficients");
    return new PiecewisePolynomial(
        mesh, series, Checks.finite(taylorCoefficients, "the Taylor coefficients").clone());
  }

  /** Returns the mesh. */
  public Mesh mesh() {
    return mesh;
  }

  /** Returns a copy of the Legendre coefficients on one piece. */
  public double[] coefficients(int piece) {
    return series[piece].clone();
  }

  /** Returns the left end of the interval. */
  public double from() {
    return mesh.breakAt(0);
  }

  /** Returns the right end of the interval, which may be infinite. */
  public double to() {
    return tail.length > 0 ? Double.POSITIVE_INFINITY : lastBreak();
  }

  private double lastBreak() {
    return mesh.breakAt(mesh.pieces());
  }

  /** Returns the value at a point of the interval. At a jump it is the one on the right. */
  public double at(double x) {
    if (!(x >= from() && x <= to())) {
      throw new IllegalArgumentException(
          Checks.format("%s lies outside the interval from %s to %s", x, from(), to()));
    } else if (x > lastBreak()) {
      double value = 0;
      for (int k = tail.length - 1; k >= 0; k--) {
        value = (value == 0 ? 0 : value * (x - lastBreak())) + tail[k];
      }
      return value;
    }
    int piece = mesh.pieceAt(x);
    return Legendre.value(series[piece], mesh.local(piece, x));
  }

  /** The same as {@link #at}. */
  @Override
  public double applyAsDouble(double x) {
    return at(x);
  }

  /** Returns the derivative on each piece. Jumps between pieces add nothing to it. */
  public PiecewisePolynomial derivative() {
    double[][] slopes = new double[series.length][];
    Arrays.setAll(slopes, k -> Legendre.derivative(series[k], 2 / mesh.length(k)));
    return new PiecewisePolynomial(
        mesh,
        slopes,
        Vectors.tabulate(tail.length, k -> k + 1 < tail.length ? (k + 1) * tail[k + 1] : 0));
  }
}
