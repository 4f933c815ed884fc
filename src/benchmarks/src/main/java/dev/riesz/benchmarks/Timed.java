package dev.riesz.benchmarks;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The settings that all benchmarks share. A peer that takes many seconds is run once or twice. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {
      "-Xms3g",
      "-Xmx3g",
      "-XX:+AlwaysPreTouch",
      "-XX:+UseTransparentHugePages",
      "--enable-native-access=ALL-UNNAMED"
    })
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public abstract class Timed {
  static final String PURE_JAVA = "-Driesz.kernels=java";
  static final String VECTOR_API = "--add-modules=jdk.incubator.vector";

  /** Fails a run whose answer is not the one that all must reach. */
  static double checked(double found, double expected, double tolerance) {
    if (!(Math.abs(found / expected - 1) <= tolerance)) {
      throw new IllegalStateException("the result is " + found + ", not " + expected);
    }
    return found;
  }
}
