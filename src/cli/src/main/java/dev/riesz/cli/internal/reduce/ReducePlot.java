package dev.riesz.cli.internal.reduce;

import dev.riesz.cli.internal.command.Bode;
import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.plot.Figure;
import dev.riesz.identify.Reduction;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** Draws the responses of a system and its reduced model, their difference, and a Bode plot. */
final class ReducePlot {
  /** The intervals of the time grid, which are enough for each to be at most about a pixel wide. */
  private static final int POINTS = 2000;

  /** The plot lasts this many of the slowest time constant, in which that mode decays to 0.1 %. */
  private static final double TIME_CONSTANTS = 7;

  /** The Bode plot reaches this far beyond the poles of the system and the model. */
  private static final int MARGIN_DECADES = 1;

  private ReducePlot() {}

  static Figure of(TransferFunction system, Response response, Reduction result) {
    TransferFunction model = result.model();
    var figure =
        new Figure(
            "Order %d reduced to %d: relative error %s %%"
                .formatted(
                    system.order(),
                    model.order(),
                    ModelText.number(100 * result.relativeError(), 3)));
    boolean step = response == Response.STEP;
    double[] t = times(system, model);
    double[] full = step ? system.stepResponse(t) : system.impulseResponse(t);
    double[] reduced = step ? model.stepResponse(t) : model.impulseResponse(t);
    double[] difference = new double[t.length];
    Arrays.setAll(difference, i -> full[i] - reduced[i]);
    figure
        .panel("", step ? "step response" : "impulse response")
        .height(220)
        .line("system", t, full)
        .dashed("reduced model", t, reduced);
    figure.panel("time (s)", "difference").height(100).line("", t, difference);
    double[] w = Bode.around(poles(system, model).toList(), MARGIN_DECADES);
    figure
        .panel("", "magnitude (dB)")
        .height(190)
        .logX()
        .line("", w, Bode.decibels(at(system, w)))
        .dashed("", w, Bode.decibels(at(model, w)));
    double[] phase = Bode.degrees(at(system, w), 0);
    figure
        .panel("frequency (rad/s)", "phase (degrees)")
        .height(150)
        .logX()
        .line("", w, phase)
        .dashed("", w, Bode.degrees(at(model, w), phase[0]));
    return figure;
  }

  /**
   * Returns times until the slowest mode has died away, spaced quadratically to resolve the fast
   * modes at the start.
   */
  private static double[] times(TransferFunction system, TransferFunction model) {
    double end =
        TIME_CONSTANTS / poles(system, model).mapToDouble(p -> -p.getReal()).min().orElse(1);
    return fractions().map(f -> end * f * f).toArray();
  }

  private static List<Complex> at(TransferFunction g, double[] w) {
    return Arrays.stream(w).mapToObj(x -> g.at(new Complex(0, x))).toList();
  }

  private static Stream<Complex> poles(TransferFunction system, TransferFunction model) {
    return Stream.concat(system.poles().stream(), model.poles().stream());
  }

  private static DoubleStream fractions() {
    return IntStream.rangeClosed(0, POINTS).mapToDouble(i -> (double) i / POINTS);
  }
}
