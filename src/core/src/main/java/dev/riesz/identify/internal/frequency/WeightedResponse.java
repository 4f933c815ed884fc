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
 * Weighted samples of a frequency response.
 *
 * @param sqrtWeights the square roots of the weights
 * @param range the lags that the samples can resolve
 */
@SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
public record WeightedResponse(
    double[] frequencies, double[] sqrtWeights, Complex[] signal, LagRange range) {
  public static WeightedResponse of(double[] w, Complex[] values, boolean relative) {
    double[] sqrtWeights = Vectors.tabulate(w.length, k -> relative ? 1 / values[k].abs() : 1);
    int zero = Vectors.firstNonFinite(sqrtWeights);
    require(
        zero < 0,
        "the response is 0 at the frequency %.6g, so its relative error has no meaning: use"
            + " absolute weights",
        w[Math.max(0, zero)]);
    return new WeightedResponse(
        w, sqrtWeights, values, new LagRange(1e-6 / w[w.length - 1], 1e6 / lowest(w)));
  }

  /**
   * Parseval's integral by a few hundred frequencies, spread evenly in log ω and gathered about
   * resonances.
   */
  public static WeightedResponse rough(TransferFunction system, Response response) {
    List<Complex> modes = system.poles();
    double slowest = modes.get(0).abs(), fastest = modes.get(modes.size() - 1).abs();
    DoubleStream resonances =
        modes.stream()
            .filter(p -> p.getImaginary() > -2 * p.getReal())
            .flatMapToDouble(
                p ->
                    IntStream.rangeClosed(-24, 24)
                        .mapToDouble(k -> -p.getReal() * Math.sinh(k / 3.0))
                        .filter(d -> Math.abs(d) < p.getImaginary() / 3)
                        .map(d -> p.getImaginary() + d));
    double[] frequencies =
        DoubleStream.concat(
                DoubleStream.iterate(
                    1e-3 * slowest,
                    w -> w < 1e4 * fastest,
                    w -> w * (w > 0.1 * slowest && w < 10 * fastest ? 1.12 : 1.4)),
                resonances)
            .sorted()
            .distinct()
            .toArray();
    return quadrature(system, response, frequencies, Grid.ofNodes(frequencies).weights());
  }

  public static WeightedResponse quadrature(
      TransferFunction system, Response response, double[] frequencies, double[] weights) {
    List<Complex> modes = system.poles();
    // The lags of a lightly damped pair lie far to either side of its period.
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
            Math.min(1e-2 / modes.get(modes.size() - 1).abs(), 0.1 * least),
            Math.max(1e2 / modes.get(0).abs(), 10 * most)));
  }

  public static Complex turn(double angle) {
    return new Complex(Math.cos(angle), Math.sin(angle));
  }

  public int size() {
    return frequencies.length;
  }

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
   * About so many of the samples: half spread evenly, and half by the logarithm of their index,
   * which keeps the low decades of a linear sweep.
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
