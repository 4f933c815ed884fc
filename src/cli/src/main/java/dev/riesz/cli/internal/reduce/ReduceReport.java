package dev.riesz.cli.internal.reduce;

import static dev.riesz.cli.internal.command.ModelText.number;
import static dev.riesz.cli.internal.command.ModelText.row;

import dev.riesz.cli.internal.command.Json;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.command.Output;
import dev.riesz.cli.plot.Figure;
import dev.riesz.identify.Estimate;
import dev.riesz.identify.Reduction;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.Solution;
import java.util.List;

/** The result of {@code riesz reduce} on a transfer function. */
record ReduceReport(TransferFunction system, Response response, Reduction result)
    implements Output.SolverReport {
  @Override
  public Solution<?> solution() {
    return result.solution();
  }

  @Override
  public List<String> warnings() {
    return result.warnings();
  }

  @Override
  public String text() {
    TransferFunction model = result.model();
    var text =
        new StringBuilder(
            "Model with %s, for a system with %s and gain %s%n  %s%n%n"
                .formatted(
                    ModelText.structure(model),
                    ModelText.count(system.order(), "pole"),
                    number(system.gain()),
                    ModelText.formula(model, 0)));
    for (Estimate e : Estimate.describe(model)) {
      text.append(row(e.name(), number(e.value())));
    }
    text.append(
        row(
            "L2 error",
            "%s, or %s %% of the %s"
                .formatted(
                    number(result.error()),
                    number(100 * result.relativeError(), 4),
                    response == Response.STEP ? "step transient" : "impulse response")));
    return text + System.lineSeparator() + ModelText.paste(model, 0);
  }

  @Override
  public Json json() {
    return ModelText.json(result.model(), solution())
        .put("error", result.error())
        .put("relativeError", result.relativeError())
        .put("estimates", ModelText.json(Estimate.describe(result.model()), /* errors= */ false))
        .put("warnings", warnings());
  }

  @Override
  public Figure figure() {
    return ReducePlot.of(system, response, result);
  }
}
