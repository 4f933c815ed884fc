package dev.riesz.identify.internal.frequency;

import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.LagRange;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import dev.riesz.space.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * Samples of a frequency response with the weights of a least-squares fit to them. They are either
 * measurements, or the nodes of a quadrature that makes the sum of squares approximate a squared L²
 * norm in time.
 *
 * @param frequencies the angular frequencies, in rising order
 * @param sqrtWeights the square roots of the weights
 * @param signal the response at each frequency
 * @param range the lags that the samples can resolve
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record WeightedResponse(
    double[] frequencies, double[] sqrtWeights, Complex[] signal, LagRange range) {
  /**
   * The shortest lag for measurements, over their highest frequency. It has next to no effect on
   * them.
   */
  private static final double SHORTEST_MEASURED_LAG = 1e-6;

  /**
   * The longest lag for measurements, over their lowest frequency. It acts on them as an
   * integrator.
   */
  private static final double LONGEST_MEASURED_LAG = 1e6;

  /**
   * A reduced model's lags may be as short as this, over the modulus of the system's fastest pole.
   */
  private static final double SHORTEST_LAG = 1e-2;

  /**
   * A reduced model's lags may be as long as this, over the modulus of the system's slowest pole.
   */
  private static final double LONGEST_LAG = 1e2;

  /** The range also reaches this factor below the short lag of each of the system's pairs. */
  private static final double BELOW_PAIR_LAGS = 0.1;

  /** The range also reaches this factor above the long lag of each of the system's pairs. */
  private static final double ABOVE_PAIR_LAGS = 10;

  /**
   * The rough grid starts at this multiple of the slowest pole. The integrand is about constant
   * below it, so about this share of that pole's part is lost.
   */
  private static final double GRID_START = 1e-3;

  /**
   * The rough grid ends at this multiple of the fastest pole, beyond which the integrand falls as
   * 1/ω² or faster.
   */
  private static final double GRID_END = 1e4;

  /** The fine part of the rough grid starts at this multiple of the slowest pole. */
  private static final double FINE_START = 0.1;

  /** The fine part ends at this multiple of the fastest pole. */
  private static final double FINE_END = 10;

  /** The ratio of neighbouring frequencies in the fine part, which gives about 20 in a decade. */
  private static final double FINE_RATIO = 1.12;

  /** The ratio outside it, where the response is smooth, which gives about 7 in a decade. */
  private static final double COARSE_RATIO = 1.4;

  /**
   * A pole gets frequencies of its own if its imaginary part exceeds its decay rate by this factor.
   */
  private static final double RESONANT_RATIO = 2;

  /** The most such frequencies on each side of a resonance. */
  private static final int RESONANCE_POINTS = 24;

  /** Their density at the peak, whose half-width is the pole's decay rate. */
  private static final double POINTS_PER_HALF_WIDTH = 3.0;

  /** They stay within the resonant frequency over this number, and leave the rest to the grid. */
  private static final double RESONANCE_REACH_DIVISOR = 3;

  /**
   * Returns measured values at the frequencies w, weighted for their relative or their absolute
   * error.
   */
  public static WeightedResponse of(double[] w, Complex[] values, boolean relative) {
    double[] sqrtWeights = Vectors.tabulate(w.length, k -> relative ? 1 / values[k].abs() : 1);
    int zero = Vectors.firstNonFinite(sqrtWeights);
    require(
        zero < 0,
        "the response is 0 at the frequency %.6g, so its relative error has no meaning: use"
            + " absolute weights",
        w[Math.max(0, zero)]);
    return new WeightedResponse(
        w,
        sqrtWeights,
        values,
        new LagRange(SHORTEST_MEASURED_LAG / w[w.length - 1], LONGEST_MEASURED_LAG / lowest(w)));
  }

  /**
   * Samples a system's signal for a rough quadrature of Parseval's integral, on which starts are
   * cheap to compare. It has a few hundred frequencies, spread evenly in log ω and gathered about
   * resonances.
   */
  public static WeightedResponse rough(TransferFunction system, Response response) {
    List<Complex> modes = system.poles();
    double slowest = modes.get(0).abs(), fastest = modes.get(modes.size() - 1).abs();
    DoubleStream resonances =
        modes.stream()
            .filter(p -> p.getImaginary() > -RESONANT_RATIO * p.getReal())
            .flatMapToDouble(WeightedResponse::aroundResonance);
    DoubleStream logarithmic =
        DoubleStream.iterate(
            GRID_START * slowest,
            w -> w < GRID_END * fastest,
            w ->
                w
                    * (w > FINE_START * slowest && w < FINE_END * fastest
                        ? FINE_RATIO
                        : COARSE_RATIO));
    double[] frequencies =
        DoubleStream.concat(logarithmic, resonances).sorted().distinct().toArray();
    return quadrature(system, response, frequencies, Grid.ofNodes(frequencies).weights());
  }

  /**
   * Returns frequencies that are evenly spaced across a pole's peak, and ever wider apart on its
   * flanks.
   */
  private static DoubleStream aroundResonance(Complex pole) {
    return IntStream.rangeClosed(-RESONANCE_POINTS, RESONANCE_POINTS)
        .mapToDouble(k -> -pole.getReal() * Math.sinh(k / POINTS_PER_HALF_WIDTH))
        .filter(d -> Math.abs(d) < pole.getImaginary() / RESONANCE_REACH_DIVISOR)
        .map(d -> pole.getImaginary() + d);
  }

  /**
   * Samples the transform F of a system's signal at the nodes of a rule for ∫₀^∞ dω. By Parseval's
   * theorem, the squared L² norm of the signal is (1/π)∫₀^∞ |F(iω)|² dω.
   */
  public static WeightedResponse quadrature(
      TransferFunction system, Response response, double[] frequencies, double[] weights) {
    List<Complex> modes = system.poles();
    // A pair with the frequency ω and the damping ratio ζ has the lags 2ζ/ω and 1/(2ζω). Under
    // light
    // damping these lie far to either side of 1/ω, so the range must allow for them.
    double
        least =
            modes.stream().mapToDouble(p -> -p.getReal() / p.abs() / p.abs()).min().orElseThrow(),
        most = modes.stream().mapToDouble(p -> -1 / p.getReal()).max().orElseThrow();
    TransferFunction transform = response.of(system);
    return new WeightedResponse(
        frequencies,
        Vectors.map(weights, w -> Math.sqrt(w / Math.PI)),
        Arrays.stream(frequencies)
            .mapToObj(w -> transform.at(new Complex(0, w)))
            .toArray(Complex[]::new),
        new LagRange(
            Math.min(SHORTEST_LAG / modes.get(modes.size() - 1).abs(), BELOW_PAIR_LAGS * least),
            Math.max(LONGEST_LAG / modes.get(0).abs(), ABOVE_PAIR_LAGS * most)));
  }

  /** Returns e^(i·angle). */
  public static Complex phasor(double angle) {
    return new Complex(Math.cos(angle), Math.sin(angle));
  }

  public int size() {
    return frequencies.length;
  }

  /** Returns the lowest frequency above 0. */
  public double lowest() {
    return lowest(frequencies);
  }

  private static double lowest(double[] frequencies) {
    return Arrays.stream(frequencies).filter(w -> w > 0).findFirst().orElseThrow();
  }

  public double highest() {
    return frequencies[size() - 1];
  }

  public double norm() {
    return Vectors.norm(Vectors.tabulate(size(), k -> sqrtWeights[k] * signal[k].abs()));
  }

  /**
   * Returns at most {@code most} of the samples. Half are spread evenly by index, and half by the
   * logarithm of the index, which keeps the low decades of linearly spaced frequencies.
   */
  WeightedResponse thinned(int most) {
    int[] kept =
        IntStream.range(0, most)
            .map(
                k ->
                    k % 2 == 0
                        ? (int) ((long) k * (size() - 1) / (most - 2))
                        : (int) Math.pow(size(), (double) k / most))
            .sorted()
            .distinct()
            .toArray();
    return size() <= most
        ? this
        : new WeightedResponse(
            Vectors.tabulate(kept.length, k -> frequencies[kept[k]]),
            Vectors.tabulate(kept.length, k -> sqrtWeights[kept[k]]),
            Arrays.stream(kept).mapToObj(k -> signal[k]).toArray(Complex[]::new),
            range);
  }
}
