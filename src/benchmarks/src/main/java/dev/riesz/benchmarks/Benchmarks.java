package dev.riesz.benchmarks;

import static dev.riesz.internal.Checks.format;

import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the benchmarks whose names match a pattern, and prints each time as a multiple of ours. */
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] args) throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(args.length > 0 ? args[0] : ".")
                    .mode(Mode.AverageTime)
                    .timeUnit(TimeUnit.MILLISECONDS)
                    .forks(1)
                    .jvmArgs(
                        "-Xms3g",
                        "-Xmx3g",
                        "-XX:+AlwaysPreTouch",
                        "--enable-native-access=ALL-UNNAMED")
                    .warmupIterations(2)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(3)
                    .measurementTime(TimeValue.seconds(1))
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run();
    Map<String, Map<String, Double>> groups = new TreeMap<>();
    for (RunResult result : results) {
      String name =
          result
              .getParams()
              .getBenchmark()
              .substring(Benchmarks.class.getPackageName().length() + 1);
      StringBuilder group = new StringBuilder(name.substring(0, name.indexOf('.')));
      result
          .getParams()
          .getParamsKeys()
          .forEach(key -> group.append(' ').append(result.getParams().getParam(key)));
      groups
          .computeIfAbsent(group.toString(), g -> new TreeMap<>())
          .put(
              name.substring(name.indexOf('.') + 1),
              result.getPrimaryResult().getStatistics().getPercentile(50));
    }
    groups.forEach(
        (group, times) -> {
          System.out.println(group);
          double ours = times.getOrDefault("riesz", Double.NaN);
          times.forEach(
              (name, time) ->
                  System.out.println(
                      format("  %-22s %12.4f ms %8.2f x riesz", name, time, time / ours)));
        });
  }
}
