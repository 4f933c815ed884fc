package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.cli.plot.Figure;
import dev.riesz.cli.plot.Panel;
import dev.riesz.identify.Fit;
import dev.riesz.identify.ProcessModel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Draws data and model, the residual, the input, and the data of any {@link Validation}. */
final class IdentifyPlot {
  private IdentifyPlot() {}

  static Figure of(DataFile data, Fit fit, @Nullable Validation validation) {
    ProcessModel model = fit.model();
    var figure =
        new Figure(
            "%s: %s%s, fit %s"
                .formatted(
                    data.path().getFileName(),
                    ModelText.structure(fit),
                    model.delay() == 0 ? "" : " and a delay",
                    ModelText.score(fit.fitPercent(), fit.rms())));
    double[] t = data.recording().time();
    double[] y = data.recording().output();
    double[] simulated = fit.simulated();
    double[] residual = new double[y.length];
    Arrays.setAll(residual, i -> y[i] - simulated[i]);
    String time = data.timeUnit().isEmpty() ? "time" : "time (" + data.timeUnit() + ")";
    String output = label(data.roles().output(), "output");
    Column input = data.roles().input();
    Panel top =
        figure.panel("", output).height(300).points("data", t, y).line("model", t, simulated);
    if (fit.hasInitialState()) {
      top.dashed("the same from rest", t, model.simulate(data.recording()));
    }
    figure.panel(input == null ? time : "", "residual").height(130).line("", t, residual);
    if (input != null) {
      figure.panel(time, label(input, "input")).height(110).steps("", t, data.recording().input());
    }
    if (validation != null) {
      var other = validation.data().recording();
      figure
          .panel(time, output)
          .height(220)
          .points(
              "validation: " + validation.data().path().getFileName(), other.time(), other.output())
          .line(
              "model, fit %.2f %%".formatted(validation.fitPercent()),
              other.time(),
              validation.simulated());
    }
    return figure;
  }

  private static String label(Column column, String role) {
    String name = column.name().isEmpty() ? role : column.name();
    return name.contains(column.unit()) ? name : name + " (" + column.unit() + ")";
  }
}
