package dev.riesz.signal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Panels;
import dev.riesz.signal.internal.Pencil;
import dev.riesz.space.OrthonormalSpace;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * The Hardy space H₂ of strictly proper, stable systems with given numbers of inputs and outputs:
 * (G, H) = (1/π)∫₀^∞ Re tr(G*H) dω. A vector is a frequency response at the nodes of Gauss panels
 * that are refined near the poles, times the roots of their weights.
 */
public final class H2Space extends OrthonormalSpace {
  private static final int MOST_REFINEMENTS = 30;

  final Panels panels;
  final int outputs;
  final int inputs;

  /** √(weight/π) at each frequency. */
  final double[] sqrtWeights;

  private H2Space(Panels panels, int outputs, int inputs) {
    super(size(panels, outputs, inputs));
    this.panels = panels;
    this.outputs = outputs;
    this.inputs = inputs;
    this.sqrtWeights = Vectors.map(panels.weights, w -> Math.sqrt(w / Math.PI));
  }

  private static int size(Panels panels, int outputs, int inputs) {
    long size = 2L * panels.frequencies.length * outputs * inputs;
    require(
        size <= Math.min(1 << 28, Runtime.getRuntime().maxMemory() / 200),
        "the responses of %d outputs to %d inputs at %d frequencies do not fit in memory: keep"
            + " fewer of them, or raise -Xmx",
        outputs,
        inputs,
        panels.frequencies.length);
    return (int) size;
  }

  /**
   * Returns a space that resolves a system's response. Above 1,000 states no dense matrix is
   * formed, and only the unstable poles that show in the response are noticed.
   *
   * @throws IllegalArgumentException if the system is not stable
   */
  public static H2Space of(StateSpace system) {
    Pencil pencil = system.pencil;
    boolean small = system.order() <= Pencil.MOST_DENSE,
        proven = pencil.dissipates(),
        real = proven && Pencil.isSymmetric(pencil.a);
    if (small && !real) {
      Complex worst =
          Collections.max(
              system.poles(),
              Comparator.comparingDouble(p -> p.getReal() / Math.max(p.abs(), Double.MIN_NORMAL)));
      if (!(worst.getReal() < -1e-12 * worst.abs()) || pencil.range() == null) {
        throw unstable(
            worst.getReal() < -1e-12 * worst.abs()
                ? "0"
                : format("%.6g%+.6gi", worst.getReal(), worst.getImaginary()));
      }
      return new H2Space(Panels.around(system.poles()), system.outputs(), system.inputs());
    }
    double[] range = pencil.range();
    if (range == null) {
      throw unstable("0");
    }
    H2Space space = new H2Space(Panels.over(range[0], range[1]), system.outputs(), system.inputs());
    return real ? space : space.adaptedTo(system, proven);
  }

  private static IllegalArgumentException unstable(String where) {
    return new IllegalArgumentException(
        "the system is unstable, with a pole at "
            + where
            + ", so it has no H2 norm. Split off the poles that do not have a negative real part,"
            + " and reduce the rest");
  }

  /**
   * Halves the panels on which the response is not yet a polynomial, and looks for a part that is
   * not causal.
   */
  private H2Space adaptedTo(StateSpace system, boolean proven) {
    H2Space space = this;
    for (int pass = 0; pass < MOST_REFINEMENTS; pass++) {
      H2Space coarse = space;
      double[] g = coarse.response(system);
      double norm = coarse.norm(g);
      Panels finer = coarse.panels.split(panel -> coarse.isRough(g, panel, norm));
      if (finer.count() == coarse.panels.count()) {
        if (!proven) {
          coarse.requireCausal(system);
        }
        return coarse;
      }
      space = new H2Space(finer, outputs, inputs);
    }
    throw unstable("the imaginary axis");
  }

  /**
   * A stable response is orthogonal to every unstable mode. The quadrature's own error is told from
   * a true part by its vanishing on finer panels.
   */
  private void requireCausal(StateSpace system) {
    H2Space space = this;
    List<Complex> suspects = panels.candidates();
    for (double sharper = 2; sharper <= 8; sharper *= 2) {
      H2Space on = space;
      double[] g = on.response(system);
      double least = 1e-5 * on.norm(g), factor = sharper;
      suspects =
          suspects.parallelStream()
              .map(pole -> ModeGain.of(on, g, pole.negate()))
              .filter(gain -> gain.norm() > least)
              .sorted(Comparator.comparingDouble(gain -> -gain.norm()))
              .map(gain -> gain.mode().pole().negate())
              .toList();
      if (suspects.isEmpty()) {
        return;
      }
      space =
          new H2Space(
              on.panels.refinedFor(
                  suspects.stream()
                      .map(pole -> new Complex(pole.getReal() / factor, pole.getImaginary()))
                      .toList()),
              outputs,
              inputs);
    }
    throw unstable(
        format("about %.1g%+.2gi", -suspects.get(0).getReal(), suspects.get(0).getImaginary()));
  }

  private boolean isRough(double[] g, int panel, double norm) {
    double rough = 0, size = 0;
    for (int part = 0; part < 2 * outputs * inputs; part++) {
      int first = part / 2 * 2 * sqrtWeights.length + 2 * panel * Panels.POINTS + part % 2;
      double[] values = Vectors.tabulate(Panels.POINTS, k -> g[first + 2 * k]);
      rough = Math.hypot(rough, Panels.roughness(values));
      size = Math.hypot(size, Vectors.norm(values));
    }
    return rough > 1e-4 * size + 1e-9 * norm;
  }

  /**
   * A finer space that also resolves these poles, and has frequencies enough for a model of this
   * order.
   */
  H2Space refinedFor(List<Complex> poles, int order) {
    Panels finer = panels.refinedFor(poles);
    while (finer.frequencies.length < 3 * order) {
      int last = finer.count() - 1;
      finer = finer.split(panel -> panel > 0 && panel < last);
    }
    return new H2Space(finer, outputs, inputs);
  }

  /** Returns the frequencies, in radians per unit of time. */
  public double[] frequencies() {
    return panels.frequencies.clone();
  }

  /**
   * Returns the strictly proper part of a system as a vector: for each output and input in turn,
   * the real and imaginary part at each frequency.
   */
  public double[] response(StateSpace system) {
    require(
        system.outputs() == outputs && system.inputs() == inputs,
        "the space is for %d outputs and %d inputs, but the system is %s",
        outputs,
        inputs,
        system);
    double[] g = zero();
    Parallel.each(
        sqrtWeights.length,
        100L * sqrtWeights.length * system.order(),
        k -> {
          double[] sample = system.sample(panels.frequencies[k]);
          for (int part = 0; part < sample.length; part++) {
            g[part / 2 * 2 * sqrtWeights.length + 2 * k + part % 2] = sqrtWeights[k] * sample[part];
          }
        });
    return g;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof H2Space that
        && outputs == that.outputs
        && inputs == that.inputs
        && Arrays.equals(panels.frequencies, that.panels.frequencies);
  }

  @Override
  public int hashCode() {
    return dimension();
  }

  @Override
  public String toString() {
    return format(
        "H2Space(%d outputs, %d inputs, %d frequencies)", outputs, inputs, sqrtWeights.length);
  }
}
