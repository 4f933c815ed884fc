package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Fft;
import dev.riesz.internal.Lazy;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.internal.Collocation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * L²(0, ∞) on the Cayley grid of N frequencies. A signal is its first N/2 coefficients in the
 * Laguerre functions √(2α)·e^(−αt)·Lₖ(2αt). Those are orthonormal, so the inner product is the dot
 * product. A pole p contributes coefficients that fall like |(p + α)/(p − α)|ᵏ.
 *
 * <p>A pointwise map acts on the signal's values in time. All else that speaks of components acts
 * on the coefficients: formulas, diagonal and sparse operators, discrete convolutions, bounds,
 * losses and ℓ1 norms.
 */
public final class SignalSpace extends OrthonormalSpace implements Collocation.Source {
  /** The most frequencies that a grid may have: 2²². */
  public static final int MAX_SIZE = 1 << 22;

  /** The fewest frequencies that {@link #forPoles} chooses. */
  private static final int LEAST_SIZE = 32;

  /**
   * The search for α ends at this ratio of its bounds. The size of the grid is rounded up to a
   * power of two, so more precision would gain little.
   */
  private static final double ALPHA_BRACKET = 1.001;

  /**
   * The coefficients of a pole of multiplicity m carry a factor that grows like kᵐ⁻¹. To allow for
   * it, each further pole of a cluster asks for this much more decay, as a natural logarithm.
   */
  private static final double LOG_MARGIN_PER_POLE = 3.0;

  private final double alpha;
  final CayleyGrid grid;
  private final Lazy<Collocation> quadrature;

  private SignalSpace(double alpha, int size) {
    super(size / 2);
    this.alpha = alpha;
    this.grid = new CayleyGrid(alpha, size);
    this.quadrature = new Lazy<>(() -> new GaussLaguerre(alpha, size / 2));
  }

  /** Returns the space with time scale 1/α on a grid whose size is a power of two. */
  public static SignalSpace of(double alpha, int size) {
    require(
        size >= 4 && size <= MAX_SIZE && Integer.bitCount(size) == 1,
        "the grid size must be a power of two from 4 to %d, but is %d",
        MAX_SIZE,
        size);
    return new SignalSpace(Checks.positive(alpha, "alpha"), size);
  }

  /**
   * Returns a space that holds signals with the poles of these stable systems to a relative
   * accuracy.
   *
   * @throws IllegalArgumentException if that takes more than {@link #MAX_SIZE} frequencies
   */
  public static SignalSpace forPoles(double accuracy, TransferFunction... systems) {
    require(accuracy > 0 && accuracy < 1, "the accuracy must be in (0, 1), but is %s", accuracy);
    List<Complex> poles = poles(systems);
    double alpha = bestAlpha(poles), size = 2 * termsNeeded(alpha, poles, accuracy);
    require(
        size <= MAX_SIZE,
        "an accuracy of %.0e needs a grid of %.1e frequencies, above the limit of %d: the poles lie"
            + " too far apart or too near the imaginary axis",
        accuracy,
        size,
        MAX_SIZE);
    return of(alpha, Fft.sizeFor((int) Math.max(LEAST_SIZE, size)));
  }

  /**
   * Returns the number of frequencies that {@link #forPoles} needs, before rounding and without its
   * limit.
   */
  static double sizeForPoles(double accuracy, TransferFunction... systems) {
    List<Complex> poles = poles(systems);
    return 2 * termsNeeded(bestAlpha(poles), poles, accuracy);
  }

  private static List<Complex> poles(TransferFunction... systems) {
    List<Complex> poles = new ArrayList<>();
    for (TransferFunction system : systems) {
      system.requireStable("the system");
      poles.addAll(system.poles());
    }
    require(!poles.isEmpty(), "the systems have no poles to choose a grid from");
    return poles;
  }

  /**
   * Returns the α that maximises the slowest rate of decay among the poles. Each pole's rate is
   * unimodal in log α, so their minimum is too, and a ternary search finds its peak.
   */
  private static double bestAlpha(List<Complex> poles) {
    double low = poles.stream().mapToDouble(Complex::abs).min().orElseThrow();
    double high = poles.stream().mapToDouble(Complex::abs).max().orElseThrow();
    while (high > ALPHA_BRACKET * low) {
      double third = Math.cbrt(high / low);
      if (decayRate(low * third, poles) < decayRate(high / third, poles)) {
        low *= third;
      } else {
        high /= third;
      }
    }
    return low;
  }

  private static double decayRate(double alpha, List<Complex> poles) {
    return poles.stream()
        .mapToDouble(p -> decayRate(alpha, p))
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * Returns −log|(p + α)/(p − α)|, the rate at which the coefficients of a pole p decay. The form
   * used avoids cancellation for a pole near the imaginary axis.
   */
  private static double decayRate(double alpha, Complex pole) {
    double distance = pole.subtract(alpha).abs();
    return Math.max(
        0, -0.5 * Math.log1p(Math.max(-1, 4 * (alpha / distance) * (pole.getReal() / distance))));
  }

  /**
   * Estimates how many coefficients reach a relative accuracy. Poles that lie within half their
   * distance from the imaginary axis of each other count as one multiple pole, whose coefficients
   * decay later.
   */
  private static double termsNeeded(double alpha, List<Complex> poles, double accuracy) {
    double most = 0;
    for (Complex p : poles) {
      long multiplicity =
          poles.stream().filter(q -> q.subtract(p).abs() <= -p.getReal() / 2).count();
      most =
          Math.max(
              most,
              (LOG_MARGIN_PER_POLE * Math.max(0, multiplicity - 1) - Math.log(accuracy))
                  / decayRate(alpha, p));
    }
    return most + poles.size();
  }

  /** Returns α, in radians per unit of time. */
  public double alpha() {
    return alpha;
  }

  /** Returns N, the number of frequencies. */
  public int size() {
    return 2 * dimension();
  }

  /** Returns whether signals with the poles of this stable system fit, to a relative accuracy. */
  public boolean resolves(TransferFunction system, double accuracy) {
    return termsNeeded(alpha, system.poles(), accuracy) <= dimension();
  }

  /**
   * Returns the Laguerre coefficients of the signal with this stable, strictly proper transform.
   */
  public double[] signal(TransferFunction transform) {
    TransferFunction checked = Response.IMPULSE.transform(transform, "the transfer function");
    return grid.signal(j -> checked.at(grid.point(j)));
  }

  /**
   * Returns the share of a signal's norm that lies in the last eighth of its coefficients. If that
   * is above the accuracy you need, the grid is too coarse.
   */
  public double tail(double[] signal) {
    double norm = norm(signal);
    return norm == 0 ? 0 : Vectors.norm(signal, dimension() * 7 / 8, dimension()) / norm;
  }

  /** Returns a signal's Fourier transform at an angular frequency, in O(N). */
  public Complex frequencyResponse(double[] signal, double omega) {
    requireMember(signal, "the signal");
    Complex s = new Complex(0, Checks.finite(omega, "the frequency"));
    Complex w = s.subtract(alpha).divide(s.add(alpha));
    Complex sum = Complex.ZERO;
    for (int k = signal.length - 1; k >= 0; k--) {
      sum = sum.multiply(w).add(signal[k]);
    }
    return sum.multiply(Math.sqrt(2 * alpha)).divide(s.add(alpha));
  }

  /** Returns a signal's values at times t ≥ 0, in O(N) for each. */
  public double[] timeSamples(double[] signal, double... times) {
    requireMember(signal, "the signal");
    return Vectors.map(times, t -> Vectors.dot(signal, functionsAt(t)));
  }

  private double[] functionsAt(double time) {
    return GaussLaguerre.functions(alpha, Checks.nonNegative(time, "a time"), dimension());
  }

  /** Returns the operator that takes a signal to its values at times t ≥ 0, in ℝᵐ. */
  public LinearOperator<double[], double[]> sampling(double... times) {
    return LinearOperator.ofMatrix(
        this,
        EuclideanSpace.of(Checks.atLeast(times.length, 1, "the number of times")),
        Matrix.ofRows(Arrays.stream(times).mapToObj(this::functionsAt).toArray(double[][]::new)));
  }

  /**
   * Returns the coefficients of a function of time, by Gauss's rule in O(N²). That suits smooth
   * functions that decay; {@link #tail} shows how well.
   */
  public double[] signalOf(DoubleUnaryOperator function) {
    return collocation()
        .coefficients(
            Vectors.map(
                collocation().nodes(),
                t -> Checks.finite(function.applyAsDouble(t), "the function at t = " + t)));
  }

  /** Returns the quadrature behind pointwise maps. This is for the library's own use. */
  @Override
  public Collocation collocation() {
    return quadrature.get();
  }

  /**
   * Returns a stable system as an operator from input to output signals. Its adjoint multiplies by
   * the conjugate, and both end with the causal projection.
   */
  public LinearOperator<double[], double[]> operator(TransferFunction system) {
    system.requireStable("the system");
    Complex[] values = new Complex[dimension()];
    Arrays.setAll(values, j -> system.at(grid.point(j)));
    return LinearOperator.of(
        this,
        this,
        x -> grid.multiply(x, j -> values[j]),
        y -> grid.multiply(y, j -> values[j].conjugate()));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SignalSpace that && alpha == that.alpha && size() == that.size();
  }

  @Override
  public int hashCode() {
    return 31 * Double.hashCode(alpha) + size();
  }

  @Override
  public String toString() {
    return "SignalSpace(alpha " + alpha + ", size " + size() + ")";
  }
}
