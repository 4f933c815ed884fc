package dev.riesz.benchmarks;

import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Times SciPy on the same data, through {@code peers.py}, where Python and SciPy are installed. */
final class SciPy {
  private SciPy() {}

  static OptionalDouble time(String suite, String size) throws IOException, InterruptedException {
    return switch (suite) {
      case "DenseSolve" -> {
        TanhFit fit = TanhFit.of(size);
        yield run(
            "dense " + fit.m + " " + fit.n + " " + fit.least(),
            Stream.concat(Stream.of(fit.a), Stream.of(fit.y)).toList());
      }
      case "LsmrIteration" ->
          run("lsmr " + LsmrIteration.STEPS, List.of(LsmrIteration.rightSide()));
      case "Identification" -> {
        Recording data = Identification.recording(Integer.parseInt(size));
        yield run(
            "identify " + new Identifier().fit(data, 2).rms(),
            List.of(data.time(), data.input(), data.output()));
      }
      default -> OptionalDouble.empty();
    };
  }

  private static OptionalDouble run(String task, List<double[]> arrays)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of("python3", "-c"));
    try (InputStream script = Objects.requireNonNull(SciPy.class.getResourceAsStream("peers.py"))) {
      command.addAll(List.of(new String(script.readAllBytes(), StandardCharsets.UTF_8), task));
    }
    ByteBuffer bytes =
        ByteBuffer.allocate(8 * arrays.stream().mapToInt(array -> array.length).sum());
    arrays.forEach(bytes.asDoubleBuffer()::put);
    try {
      Process python =
          new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
      try (var input = python.getOutputStream()) {
        input.write(bytes.array());
      }
      String output = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return python.waitFor() == 0
          ? OptionalDouble.of(Double.parseDouble(output))
          : OptionalDouble.empty();
    } catch (IOException e) {
      System.out.println("SciPy is left out: " + e.getMessage());
      return OptionalDouble.empty();
    }
  }
}
