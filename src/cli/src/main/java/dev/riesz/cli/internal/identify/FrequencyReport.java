package dev.riesz.cli.internal.identify;

import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Bode;
import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.internal.table.Spectrum;
import dev.riesz.cli.plot.Figure;
import dev.riesz.identify.FrequencyFit;
import dev.riesz.identify.FrequencyResponse;
import dev.riesz.solve.Solution;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** The result of {@code riesz identify} on a frequency response. */
record FrequencyReport(
    Path path,
    Spectrum spectrum,
    FrequencyResponse data,
    String weight,
    FrequencyFit fit,
    List<String> warnings)
    implements Output.SolverReport {
  @Override
  public Solution<?> solution() {
    return fit.solution();
  }

  @Override
  public String text() {
    var text = new StringBuilder("%s: %d frequencies%n".formatted(path, spectrum.omega().length));
    spectrum
        .columns()
        .keySet()
        .forEach(role -> text.append("  %-10s %s%n".formatted(role, spectrum.reading(role))));
    text.append(
        "%nModel with %s (least %s error; rad/s and s; +/- one standard error)%n  %s%n%n"
            .formatted(
                ModelText.structure(fit.dynamics()),
                weight,
                ModelText.formula(fit.dynamics(), fit.delay())));
    text.append(ModelText.rows(fit.estimates()))
        .append(row("fit", ModelText.score(fit.fitPercent(), fit.rms())));
    return text + System.lineSeparator() + ModelText.paste(fit.dynamics(), fit.delay());
  }

  @Override
  public Json json() {
    var columns = new Json();
    spectrum.columns().forEach((role, column) -> columns.put(role, DataFile.json(column)));
    return ModelText.json(fit.dynamics(), solution())
        .put("delay", fit.delay())
        .put("rms", fit.rms())
        .put("fitPercent", fit.fitPercent())
        .put("samples", spectrum.omega().length)
        .put("columns", columns)
        .put("weight", weight)
        .put("estimates", ModelText.json(fit.estimates(), /* errors= */ true))
        .put("warnings", Stream.concat(spectrum.warnings().stream(), warnings.stream()).toList());
  }

  @Override
  public Figure figure() {
    var figure =
        new Figure(
            "%s: %s, fit %s"
                .formatted(
                    path.getFileName(),
                    ModelText.structure(fit.dynamics()),
                    ModelText.score(fit.fitPercent(), fit.rms())));
    double[] w = data.frequencies();
    double[] fine =
        Bode.frequencies(
            Arrays.stream(w).filter(x -> x > 0).min().orElseThrow(),
            w[w.length - 1],
            fit.dynamics().poles().stream());
    List<Complex> model = Arrays.stream(fine).mapToObj(fit::at).toList();
    List<Complex> values = data.values();
    double[] phase = Bode.degrees(model, 0), measured = new double[w.length];
    // Each measured phase is put within 180 degrees of the model's at a neighbouring frequency.
    for (int k = 0; k < w.length; k++) {
      int neighbour = Math.min(fine.length - 1, Math.abs(Arrays.binarySearch(fine, w[k]) + 1));
      measured[k] = Bode.degreesNear(values.get(k), phase[neighbour]);
    }
    figure
        .panel("", "magnitude (dB)")
        .logX()
        .points("data", w, Bode.decibels(values))
        .line("model", fine, Bode.decibels(model));
    figure
        .panel("frequency (rad/s)", "phase (degrees)")
        .height(200)
        .logX()
        .points("", w, measured)
        .line("", fine, phase);
    return figure;
  }
}
