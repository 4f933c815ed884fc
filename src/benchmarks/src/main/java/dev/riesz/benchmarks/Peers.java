package dev.riesz.benchmarks;

import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import dev.riesz.internal.Lazy;
import dev.riesz.reference.CashMazzia;
import dev.riesz.reference.PredatorPrey;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Times the peers that are not Java on the same data, where they are installed: SciPy by {@code
 * peers.py}, and Ceres by {@code ceres.cc}, which this compiles.
 */
final class Peers {
  private final Map<String, Double> times = new TreeMap<>();
  private static final Lazy<String> CERES = new Lazy<>(Peers::compile);

  private Peers() {}

  /** Milliseconds by the peer's name. */
  static Map<String, Double> time(String suite, String size) {
    Peers peers = new Peers();
    peers.run(suite, size);
    return peers.times;
  }

  /** SciPy's milliseconds for a boundary value problem, or NaN if it is missing or fails. */
  static double boundaryValues(CashMazzia problem) {
    Peers peers = new Peers();
    peers.scipy(
        "boundary " + problem.e() + " " + problem.from() + " " + problem.to(),
        Stream.of(problem.points(), problem.values())
            .map(list -> list.stream().mapToDouble(x -> x).toArray())
            .toList(),
        problem.texts());
    return peers.times.getOrDefault("scipy", Double.NaN);
  }

  private void run(String suite, String size) {
    switch (suite) {
      case "CurveFit" -> {
        Curve curve = Curve.of(size);
        ceres(
            "curve",
            curve.goal(),
            Integer.toString(curve.start.length),
            List.of(curve.start, curve.t, curve.y));
      }
      case "DenseSolve", "IllConditioned" -> {
        TanhFit fit =
            suite.equals("DenseSolve") ? TanhFit.of(size) : TanhFit.of(size).withCondition(1e8);
        List<double[]> arrays = Stream.concat(Stream.of(fit.a), Stream.of(fit.y)).toList();
        scipy("dense " + fit.m + " " + fit.n + " " + fit.least(), arrays);
        // ddogleg solves the normal equations, and on the wider problem does not arrive within
        // minutes.
        if (suite.equals("IllConditioned") && fit.n <= 20) {
          double least = fit.least();
          long began = System.nanoTime();
          Timed.checked(Ddogleg.solve(fit), least, 1e-9);
          times.put("ddogleg", (System.nanoTime() - began) / 1e6);
        }
        ceres(
            suite.equals("DenseSolve") ? "tanh" : "tanh-qr",
            Math.pow(fit.least(), 2) / 2 * (1 + 1e-9),
            Integer.toString(fit.n),
            arrays);
      }
      case "LsmrIteration" ->
          scipy("lsmr " + LsmrIteration.STEPS, List.of(LsmrIteration.rightSide()));
      case "Identification" -> {
        Recording data = Identification.recording(Integer.parseInt(size));
        scipy(
            "identify " + new Identifier().fit(data, 2).rms(),
            List.of(data.time(), data.input(), data.output()));
      }
      case "SparseSolve" -> {
        Double goal = SparseSolve.GOALS.get(size);
        if (goal == null) {
          scipy(size.equals("line") ? "bratu 100000 1" : "bratu 512 2", List.of());
          return;
        }
        for (String task :
            size.endsWith(".g2o") ? List.of("poses") : List.of("sparse-schur", "dense-schur")) {
          ceres(task, goal, SparseSolve.file(size).toString(), List.of());
        }
      }
      case "OdeFit" ->
          scipy(
              "predators " + OdeFit.least(),
              List.of(PredatorPrey.start(), PredatorPrey.times(), PredatorPrey.data()));
      default -> {}
    }
  }

  private void scipy(String task, List<double[]> arrays, String... texts) {
    Stream<String> program = Stream.of("python3", "-c", resource("peers.py"), task);
    time("scipy", Stream.concat(program, Stream.of(texts)).toList(), arrays);
  }

  private void ceres(String task, double cost, String argument, List<double[]> arrays) {
    time("ceres " + task, List.of(CERES.get(), task, Double.toString(cost), argument), arrays);
  }

  private void time(String name, List<String> command, List<double[]> arrays) {
    ByteBuffer bytes =
        ByteBuffer.allocate(8 * arrays.stream().mapToInt(array -> array.length).sum());
    arrays.forEach(bytes.asDoubleBuffer()::put);
    call(name, command, bytes.array())
        .ifPresent(output -> times.put(name, Double.parseDouble(output)));
  }

  private static String compile() {
    try {
      Path program = Files.createTempFile("riesz-ceres", "");
      program.toFile().deleteOnExit();
      call(
          "Ceres",
          List.of(
              "g++",
              "-std=c++17",
              "-O3",
              "-march=native",
              "-DNDEBUG",
              "-I/usr/include/eigen3",
              "-x",
              "c++",
              "-",
              "-o",
              program.toString(),
              "-lceres",
              "-lglog"),
          resource("ceres.cc").getBytes(StandardCharsets.UTF_8));
      return program.toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String resource(String name) {
    try (InputStream text = Objects.requireNonNull(Peers.class.getResourceAsStream(name))) {
      return new String(text.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Optional<String> call(String name, List<String> command, byte[] input) {
    try {
      Process process =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
      try (var stream = process.getOutputStream()) {
        stream.write(input);
      }
      String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.onExit().join().exitValue() == 0) {
        return Optional.of(output);
      }
      System.out.println(name + " is left out, as it failed");
    } catch (IOException e) {
      System.out.println(name + " is left out: " + e.getMessage());
    }
    return Optional.empty();
  }
}
