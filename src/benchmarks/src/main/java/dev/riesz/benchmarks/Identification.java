package dev.riesz.benchmarks;

import dev.riesz.identify.Identifier;
import dev.riesz.identify.ProcessModel;
import dev.riesz.identify.Recording;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Two poles and a delay from a simulated record, with no guess. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class Identification extends Timed {
  @Param({"20000"})
  public int size;

  private Recording data;

  static Recording recording(int n) {
    Random random = new Random(1);
    double[] t = Vectors.tabulate(n, k -> 0.01 * k),
        u = Vectors.tabulate(n, k -> (k + 3500) / 4000 % 2);
    var truth =
        new ProcessModel(TransferFunction.of(new double[] {2}, new double[] {12, 8, 1}), 1.234, 20);
    return Recording.of(
        t,
        u,
        Vectors.map(truth.simulate(Recording.of(t, u, u)), y -> y + 0.02 * random.nextGaussian()));
  }

  @Setup
  public void setUp() {
    data = recording(size);
  }

  @Benchmark
  public double riesz() {
    return new Identifier().fit(data, 2).rms();
  }
}
