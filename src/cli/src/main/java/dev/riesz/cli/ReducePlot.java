package dev.riesz.cli;

import dev.riesz.cli.plot.Figure;
import dev.riesz.identify.Reduction;
import dev.riesz.signal.Response;
import dev.riesz.signal.TransferFunction;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/** Draws the responses of a system and its reduced model, their difference, and a Bode plot. */
final class ReducePlot {
  private static final int POINTS = 2000;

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
    double[] w = frequencies(system, model);
    figure
        .panel("", "magnitude (dB)")
        .height(190)
        .logX()
        .line("", w, decibels(system, w))
        .dashed("", w, decibels(model, w));
    double[] phase = degrees(system, w, 0);
    figure
        .panel("frequency (rad/s)", "phase (degrees)")
        .height(150)
        .logX()
        .line("", w, phase)
        .dashed("", w, degrees(model, w, phase[0]));
    return figure;
  }

  /** Runs until the slowest mode has died away, with more points early, where fast modes act. */
  private static double[] times(TransferFunction system, TransferFunction model) {
    double end = 7 / poles(system, model).mapToDouble(p -> -p.getReal()).min().orElse(1);
    return fractions().map(f -> end * f * f).toArray();
  }

  /** Covers the poles and a decade either side, and hits each resonance. */
  private static double[] frequencies(TransferFunction system, TransferFunction model) {
    double[] corners = poles(system, model).mapToDouble(Complex::abs).toArray();
    DoubleSummaryStatistics range = Arrays.stream(corners).summaryStatistics();
    double low = range.getMin() / 10;
    double ratio = 10 * range.getMax() / low;
    return DoubleStream.concat(
            fractions().map(f -> low * Math.pow(ratio, f)), Arrays.stream(corners))
        .sorted()
        .toArray();
  }

  private static double[] decibels(TransferFunction g, double[] w) {
    return Arrays.stream(w).map(x -> 20 * Math.log10(g.at(new Complex(0, x)).abs())).toArray();
  }

  /** Returns the phase without jumps, on the branch that starts nearest to a given angle. */
  private static double[] degrees(TransferFunction g, double[] w, double start) {
    double[] phase = new double[w.length];
    for (int i = 0; i < w.length; i++) {
      double angle = Math.toDegrees(g.at(new Complex(0, w[i])).getArgument());
      phase[i] = angle + 360 * Math.rint(((i == 0 ? start : phase[i - 1]) - angle) / 360);
    }
    return phase;
  }

  private static Stream<Complex> poles(TransferFunction system, TransferFunction model) {
    return Stream.concat(system.poles().stream(), model.poles().stream());
  }

  private static DoubleStream fractions() {
    return IntStream.rangeClosed(0, POINTS).mapToDouble(i -> (double) i / POINTS);
  }
}
