package dev.riesz.cli.internal.identify;

import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.plot.Figure;
import dev.riesz.identify.Fit;
import dev.riesz.identify.ProcessModel;
import dev.riesz.solve.Solution;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The result of {@code riesz identify}.
 *
 * @param compared the fits that were compared, or none if the user chose the order
 */
record IdentifyReport(
    DataFile data,
    List<Fit> compared,
    Fit fit,
    @Nullable Validation validation,
    List<String> advice)
    implements Output.SolverReport {
  @Override
  public Solution<?> solution() {
    return fit.solution();
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(fit.warnings().stream(), advice.stream()).toList();
  }

  @Override
  public String text() {
    ProcessModel model = fit.model();
    var text = new StringBuilder(data.describe()).append(comparison());
    text.append(
        "%nModel with %s (times in %s; +/- one standard error)%n  %s%n%n"
            .formatted(
                ModelText.structure(fit),
                data.timeUnit().isEmpty() ? "the file's unit" : data.timeUnit(),
                ModelText.formula(model.dynamics(), model.delay())));
    text.append(ModelText.rows(fit.estimates()));
    if (fit.hasInitialState()) {
      text.append(
          row(
              "initial state",
              "estimated; its free response starts at " + number(fit.initialResponse()[0])));
    }
    text.append(row("fit", ModelText.score(fit.fitPercent(), fit.rms())));
    if (validation != null) {
      text.append("%nValidation on %s".formatted(validation.data().describe()));
      text.append(
          "  fit     %s%n".formatted(ModelText.score(validation.fitPercent(), validation.rms())));
    }
    return text
        + System.lineSeparator()
        + ModelText.paste(model.dynamics(), model.delay())
        + (fit.hasInitialState() ? ModelText.pasteFreeResponse(fit) : "");
  }

  private String comparison() {
    if (compared.isEmpty()) {
      return "";
    }
    var table =
        new StringBuilder("%n  poles  %12s  %7s  %12s%n".formatted("RMS", "fit %", "delay"));
    for (Fit f : compared) {
      table.append(
          "  %5d  %12s  %7.2f  %12s%s%s%s%n"
              .formatted(
                  f.model().dynamics().order(),
                  number(f.rms()),
                  f.fitPercent(),
                  number(f.model().delay(), 4),
                  (ModelText.extras(f)
                          + (f.inputBefore() == compared.get(0).inputBefore()
                              ? ""
                              : ", a step before the first row"))
                      .replaceFirst(",", "  with"),
                  f.solution().converged() ? "" : "  (not converged)",
                  f.equals(fit) ? "  <- the simplest that the data justify" : ""));
    }
    return table.toString();
  }

  @Override
  public Json json() {
    ProcessModel model = fit.model();
    var warnings = new ArrayList<>(data.warnings());
    Json json =
        ModelText.json(model.dynamics(), solution())
            .put("delay", model.delay())
            .put("offset", model.offset())
            .put("inputBefore", fit.inputBefore())
            .put("initialResponse", fit.initialResponse())
            .put("rms", fit.rms())
            .put("fitPercent", fit.fitPercent())
            .put("samples", data.recording().size())
            .put("columns", data.columns())
            .put("timeUnit", data.timeUnit().isEmpty() ? null : data.timeUnit())
            .put("estimates", ModelText.json(fit.estimates(), /* errors= */ true));
    if (!compared.isEmpty()) {
      json.put("comparison", compared.stream().map(this::json).toList());
    }
    if (validation != null) {
      warnings.addAll(validation.data().warnings());
      json.put(
          "validation",
          new Json()
              .put("rms", validation.rms())
              .put("fitPercent", validation.fitPercent())
              .put("samples", validation.data().recording().size())
              .put("offset", validation.model().offset())
              .put("columns", validation.data().columns()));
    }
    warnings.addAll(warnings());
    return json.put("warnings", warnings);
  }

  private Json json(Fit f) {
    return new Json()
        .put("poles", f.model().dynamics().order())
        .put("zeros", f.model().dynamics().numerator().length - 1)
        .put("integrator", f.model().integrates())
        .put("initialState", f.hasInitialState())
        .put("rms", f.rms())
        .put("fitPercent", f.fitPercent())
        .put("delay", f.model().delay())
        .put("converged", f.solution().converged())
        .put("chosen", f.equals(fit));
  }

  @Override
  public Figure figure() {
    return IdentifyPlot.of(data, fit, validation);
  }
}
