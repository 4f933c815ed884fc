package dev.riesz.benchmarks;

import static dev.riesz.internal.Checks.format;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the benchmarks whose names match a pattern, and prints each time as a multiple of ours. */
public final class Benchmarks {
  private static final List<String> SUITES =
      List.of(
          "CurveFit",
          "SmallFits",
          "DenseSolve",
          "IllConditioned",
          "SparseSolve",
          "OdeFit",
          "NistRuns",
          "DenseInverse",
          "LsmrIteration",
          "Inner",
          "Combine",
          "ReverseMode",
          "L1Step",
          "Identification");

  private Benchmarks() {}

  public static void main(String[] args) throws RunnerException {
    String wanted = args.length > 0 ? args[0] : ".", data = System.getProperty("riesz.data", "");
    for (String suite : SUITES) {
      if (List.of("NistRuns", "SparseSolve").contains(suite) && data.isEmpty()) {
        System.out.println(
            suite
                + " needs JAVA_OPTS=-Driesz.data=FOLDER, where FOLDER holds nist-strd/ and"
                + " sparse/");
      } else {
        run(suite, wanted, data);
      }
    }
    if (Pattern.compile(wanted).matcher("Growth").find()) {
      Growth.print();
    }
    if (Pattern.compile(wanted).matcher("BoundaryValues").find()) {
      BoundaryValues.print();
    }
  }

  private static void run(String suite, String wanted, String data) throws RunnerException {
    var options =
        new OptionsBuilder()
            .include("^(?=.*(" + wanted + ")).*\\." + suite + "\\.")
            .jvmArgsPrepend("-Driesz.data=" + data)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    Collection<RunResult> results;
    try {
      results = new Runner(options.build()).run();
    } catch (org.openjdk.jmh.runner.NoBenchmarksException e) {
      return;
    }
    Map<String, Map<String, Double>> bySize = new TreeMap<>();
    for (RunResult result : results) {
      String name = result.getParams().getBenchmark();
      bySize
          .computeIfAbsent(
              Objects.requireNonNullElse(result.getParams().getParam("size"), ""),
              size -> new TreeMap<>())
          .put(
              name.substring(name.lastIndexOf('.') + 1),
              result.getPrimaryResult().getStatistics().getPercentile(50));
    }
    for (var entry : bySize.entrySet()) {
      Map<String, Double> times = entry.getValue();
      times.putAll(Peers.time(suite, entry.getKey()));
      print(suite + " " + entry.getKey(), times);
    }
  }

  /** Beside each time of ours stands its speed as a multiple of the fastest peer's. */
  private static void print(String heading, Map<String, Double> times) {
    double ours = times.getOrDefault("riesz", Double.NaN);
    Optional<Map.Entry<String, Double>> peer =
        times.entrySet().stream()
            .filter(entry -> !isOurs(entry.getKey()))
            .min(Map.Entry.comparingByValue());
    System.out.println(heading);
    times.forEach(
        (name, time) ->
            System.out.println(
                format("  %-26s %12.4f ms", name, time)
                    + (Double.isNaN(ours) ? "" : format(" %8.2f x riesz", time / ours))
                    + peer.filter(fastest -> isOurs(name))
                        .map(
                            fastest ->
                                format(
                                    " %8.2f x the speed of %s",
                                    fastest.getValue() / time, fastest.getKey()))
                        .orElse("")));
  }

  private static boolean isOurs(String name) {
    return name.startsWith("riesz");
  }
}
