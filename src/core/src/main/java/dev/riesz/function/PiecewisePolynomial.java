package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.function.internal.basis.Outline;
import dev.riesz.function.internal.basis.Survey;
import dev.riesz.function.internal.basis.Taylor;
import dev.riesz.internal.Checks;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A function that is a polynomial on each piece of a {@link Mesh}. It may go on to infinity, as one
 * more polynomial beyond the last break. Immutable.
 *
 * <p>{@code grid.sample(f)} samples it onto a {@link dev.riesz.space.Grid}. If it is defined on (0,
 * ∞) and decays, {@code signals.signalOf(f)} gives it in a {@link dev.riesz.signal.SignalSpace}.
 */
public final class PiecewisePolynomial implements DoubleUnaryOperator {
  private final Mesh mesh;
  private final double[][] series;

  /** Taylor coefficients about the last break, for beyond it; empty if the interval ends there. */
  private final double[] tail;

  /** The error of the values, if one was stated. */
  private final OptionalDouble error;

  private PiecewisePolynomial(Mesh mesh, double[][] series, double[] tail, OptionalDouble error) {
    this.error = error;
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
    return new PiecewisePolynomial(mesh, own, new double[0], OptionalDouble.empty());
  }

  /** Returns this function, continued to infinity by Σaₖ·(x − b)ᵏ beyond its last break b. */
  public PiecewisePolynomial continuedBy(double... taylorCoefficients) {
    Checks.atLeast(taylorCoefficients.length, 1, "the number of Taylor coefficients");
    return new PiecewisePolynomial(
        mesh, series, Checks.finite(taylorCoefficients, "the Taylor coefficients").clone(), error);
  }

  /**
   * Returns this function, with the absolute error below which {@link #zeros}, {@link #extrema},
   * {@link #argMin} and {@link #argMax} take a value or a difference for 0. By default that is
   * about 10⁻¹⁴ of the function's typical size. With 0, only each piece's own rounding counts,
   * which suits eˣ·sin x on a long interval. Derivatives and antiderivatives have the default.
   */
  public PiecewisePolynomial withError(double error) {
    return new PiecewisePolynomial(
        mesh, series, tail, OptionalDouble.of(Checks.nonNegative(error, "the error")));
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
    requireInside(x);
    if (x >= lastBreak() && tail.length > 0) {
      return Taylor.value(tail, x - lastBreak());
    }
    int piece = mesh.pieceAt(x);
    return Legendre.value(series[piece], mesh.local(piece, x));
  }

  private void requireInside(double x) {
    if (!(x >= from() && x <= to())) {
      throw new IllegalArgumentException(
          Checks.format("%s lies outside the interval from %s to %s", x, from(), to()));
    }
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
    return new PiecewisePolynomial(mesh, slopes, Taylor.derivative(tail), OptionalDouble.empty());
  }

  /** Returns the integral from the left end to x, as a function of x. */
  public PiecewisePolynomial antiderivative() {
    double[][] integrals = new double[series.length][];
    DoubleSummaryStatistics before = new DoubleSummaryStatistics(); // a compensated sum
    for (int k = 0; k < series.length; k++) {
      integrals[k] = Legendre.antiderivative(series[k], mesh.length(k) / 2);
      integrals[k][0] += before.getSum();
      before.accept(series[k][0] * mesh.length(k));
    }
    double[] beyond = tail.length == 0 ? tail : Taylor.antiderivative(tail, before.getSum());
    return new PiecewisePolynomial(mesh, integrals, beyond, OptionalDouble.empty());
  }

  /** Returns the integral over the whole interval. It is ±∞ if a continuation is not exactly 0. */
  public double integral() {
    return integral(from(), to());
  }

  /** Returns the integral from a to b, which are points of the interval in either order. */
  public double integral(double a, double b) {
    requireInside(a);
    requireInside(b);
    if (a >= b) {
      return a == b ? 0 : -integral(b, a);
    }
    double sum =
        IntStream.rangeClosed(mesh.pieceAt(a), mesh.pieceAt(b))
            .mapToDouble(
                k -> integralOn(k, Math.max(a, mesh.breakAt(k)), Math.min(b, mesh.breakAt(k + 1))))
            .sum();
    double start = Math.max(a, lastBreak());
    return b > start ? sum + Taylor.integral(tail, start - lastBreak(), b - start) : sum;
  }

  /** The length times the mean, which unlike a difference of antiderivatives does not cancel. */
  private double integralOn(int piece, double a, double b) {
    if (a >= b) {
      return 0;
    }
    double from = mesh.local(piece, a), to = mesh.local(piece, b);
    return (b - a)
        * (from == -1 && to == 1 ? series[piece] : Legendre.restricted(series[piece], from, to, 1))
            [0];
  }

  /**
   * Returns the points where the function crosses or touches 0, rising and each once. A jump across
   * 0 is no zero, unless it is below 10⁻⁸ of the values nearby.
   *
   * <p>A stretch on which the function is 0 {@linkplain #withError within its error}, such as a
   * whole piece, counts as one zero. That is the first end of the interval that the stretch
   * reaches, or else one of its points. Infinity is never listed, so a decay to 0 gives no zero.
   */
  public double[] zeros() {
    return outline().zeros(this);
  }

  /**
   * Returns the places of the local minima and maxima, rising, without the ends of the interval.
   * Kinks and jumps count. The function must turn back by more than {@linkplain #withError its
   * error}, and a level stretch gives one of its points. The place of a value just before a jump is
   * the last double before the break.
   */
  public double[] extrema() {
    return outline().extrema();
  }

  /** Returns the place of the least value, as {@link #argMax} does for the largest. */
  public double argMin() {
    return outline().extreme(-1);
  }

  /**
   * Returns the place of the largest value; of several peaks that are equal {@linkplain #withError
   * within the error}, the first. It is an end of the interval if the function rises to that end or
   * stays level up to it. That may be ∞, where {@link #at} gives the limit.
   */
  public double argMax() {
    return outline().extreme(1);
  }

  private Outline outline() {
    Survey survey = new Survey(error.orElseGet(() -> Survey.rounding(mesh.breaks(), series)));
    for (int k = 0; k < series.length; k++) {
      int piece = k;
      survey.addPiece(series[k], t -> mesh.point(piece, t));
    }
    if (tail.length > 0) {
      survey.addTail(tail, lastBreak());
    }
    return survey.outline();
  }

  @Override
  public String toString() {
    return Checks.format("PiecewisePolynomial(%s to %s, %d pieces)", from(), to(), series.length);
  }
}
