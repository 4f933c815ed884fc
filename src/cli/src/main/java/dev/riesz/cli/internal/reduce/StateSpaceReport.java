package dev.riesz.cli.internal.reduce;

import static dev.riesz.cli.internal.command.ModelText.count;
import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Bode;
import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.plot.Figure;
import dev.riesz.signal.H2Reducer;
import dev.riesz.signal.StateSpace;
import dev.riesz.solve.Solution;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** The result of {@code riesz reduce} on a state-space model. */
record StateSpaceReport(Path path, StateSpace system, H2Reducer.Result result)
    implements Output.SolverReport {
  /**
   * The plot reaches this far beyond the model's poles. The system's are not computed, and may lie
   * further out.
   */
  private static final int MARGIN_DECADES = 2;

  @Override
  public Solution<?> solution() {
    return result.solution();
  }

  @Override
  public List<String> warnings() {
    return List.of();
  }

  @Override
  public String text() {
    var text =
        new StringBuilder(
            "%s: %s, %s, %s%n%nModel with %s%n"
                .formatted(
                    path,
                    count(system.order(), "state"),
                    count(system.inputs(), "input"),
                    count(system.outputs(), "output"),
                    count(result.model().order(), "state")));
    for (Complex pole : result.model().poles()) {
      if (pole.getImaginary() >= 0) {
        text.append(
            pole.getImaginary() == 0
                ? row("pole", number(pole.getReal()))
                : row(
                    "poles",
                    "%s +/- %si".formatted(number(pole.getReal()), number(pole.getImaginary()))));
      }
    }
    text.append(
        row(
            "H2 error",
            "%s, or %s %% of the system's norm"
                .formatted(number(result.error()), number(100 * result.relativeError(), 4))));
    return text
        + System.lineSeparator()
        + "--save OUT.mat writes the matrices A, B, C and D, and --json prints them.";
  }

  @Override
  public Json json() {
    StateSpace model = result.model();
    return ModelText.putVerdict(
            new Json()
                .put("A", model.a())
                .put("B", model.b())
                .put("C", model.c())
                .put("D", model.d()),
            solution())
        .put("error", result.error())
        .put("relativeError", result.relativeError())
        .put("warnings", warnings());
  }

  /**
   * Draws a Bode plot of the system, the model and their difference. With several inputs or outputs
   * it has no phase, and the magnitude is the Frobenius norm, whose square the H₂ norm integrates.
   */
  @Override
  public Figure figure() {
    var figure =
        new Figure(
            "Order %d reduced to %d: relative error %s %%"
                .formatted(
                    system.order(),
                    result.model().order(),
                    number(100 * result.relativeError(), 3)));
    double[] w = Bode.around(result.model().poles(), MARGIN_DECADES);
    List<List<Complex>> full = responses(system, w), reduced = responses(result.model(), w);
    List<List<Complex>> error =
        IntStream.range(0, w.length)
            .mapToObj(
                k ->
                    IntStream.range(0, full.get(k).size())
                        .mapToObj(j -> full.get(k).get(j).subtract(reduced.get(k).get(j)))
                        .toList())
            .toList();
    boolean single = system.inputs() * system.outputs() == 1;
    figure
        .panel(single ? "" : "frequency (rad/s)", single ? "magnitude (dB)" : "Frobenius norm (dB)")
        .height(380)
        .logX()
        .line("system", w, decibels(full))
        .dashed("reduced model", w, decibels(reduced))
        .line("error", w, decibels(error));
    if (single) {
      double[] phase = Bode.degrees(full.stream().map(g -> g.get(0)).toList(), 0);
      figure
          .panel("frequency (rad/s)", "phase (degrees)")
          .height(180)
          .logX()
          .line("", w, phase)
          .dashed("", w, Bode.degrees(reduced.stream().map(g -> g.get(0)).toList(), phase[0]));
    }
    return figure;
  }

  /** Returns, for each frequency ω in w, the entries of the matrix G(iω) as one list. */
  private static List<List<Complex>> responses(StateSpace system, double[] w) {
    return Arrays.stream(w)
        .parallel()
        .mapToObj(x -> Stream.of(system.frequencyResponse(x)).flatMap(Stream::of).toList())
        .toList();
  }

  /** Returns the Frobenius norm of each response, in decibels. */
  private static double[] decibels(List<List<Complex>> responses) {
    return Bode.decibels(
        responses.stream()
            .map(g -> new Complex(g.stream().mapToDouble(Complex::abs).reduce(0, Math::hypot)))
            .toList());
  }
}
