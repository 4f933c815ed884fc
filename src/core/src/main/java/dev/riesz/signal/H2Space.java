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
 * that are refined near the poles, times the square roots of their weights.
 */
public final class H2Space extends OrthonormalSpace {
  /**
   * A rough count of the multiply-adds for each state in sampling a system at one frequency. It
   * decides only whether the work runs in parallel.
   */
  private static final long WORK_PER_STATE = 100;

  /**
   * The most rounds of adaptive splitting. A response that is still unresolved after them is taken
   * to have a pole on the imaginary axis.
   */
  private static final int MOST_REFINEMENTS = 30;

  /** The most entries in a vector, which then takes 2 GiB. */
  private static final int MOST_ENTRIES = 1 << 28;

  /**
   * The heap required for each entry of a vector. It leaves room for 25 vectors, since a fit keeps
   * many.
   */
  private static final int HEAP_BYTES_PER_ENTRY = 200;

  /**
   * A computed pole with a smaller damping ratio may lie on the imaginary axis but for rounding.
   */
  private static final double LEAST_DAMPING = 1e-12;

  /**
   * A panel resolves the response if its highest Legendre terms are below this share of its values.
   * Gauss's rule is exact to twice the degree, so its error is about the square of that.
   */
  private static final double PANEL_TOLERANCE = 1e-4;

  /**
   * Legendre terms below this share of the whole norm are ignored, so that panels on which the
   * response is negligible are not refined.
   */
  private static final double NEGLIGIBLE_TAIL = 1e-9;

  /**
   * A projection on an unstable mode above this share of the norm is suspect. A smaller threshold
   * would notice weaker unstable poles, but also more of the quadrature's error.
   */
  private static final double UNSTABLE_SHARE = 1e-5;

  /**
   * The real parts of suspect poles are divided by 2, 4 and so on up to this, to refine the panels
   * near them. Each round costs new samples of the response.
   */
  private static final double MOST_SHARPENING = 8;

  /**
   * The fewest frequencies for each state of a model, so that the samples well outnumber the two
   * scalar functions for each state that {@link ModalFit} factors.
   */
  private static final int FREQUENCIES_PER_STATE = 3;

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
        size <= Math.min(MOST_ENTRIES, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_ENTRY),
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
        provenStable = pencil.dissipates(),
        realPoles = provenStable && Pencil.isSymmetric(pencil.a);
    if (small && !realPoles) {
      Complex worst =
          Collections.max(
              system.poles(),
              Comparator.comparingDouble(p -> p.getReal() / Math.max(p.abs(), Double.MIN_NORMAL)));
      boolean damped = worst.getReal() < -LEAST_DAMPING * worst.abs();
      // A pole at 0 can be computed as slightly negative, but it shows as a singular A.
      if (!damped || pencil.poleRange() == null) {
        throw unstable(damped ? "0" : format("%.6g%+.6gi", worst.getReal(), worst.getImaginary()));
      }
      return new H2Space(Panels.around(system.poles()), system.outputs(), system.inputs());
    }
    double[] range = pencil.poleRange();
    if (range == null) {
      throw unstable("0");
    }
    H2Space space = new H2Space(Panels.over(range[0], range[1]), system.outputs(), system.inputs());
    // Real poles cause no resonances, so one panel for each decade resolves them.
    return realPoles ? space : space.adaptedTo(system, provenStable);
  }

  private static IllegalArgumentException unstable(String where) {
    return new IllegalArgumentException(
        "the system is unstable, with a pole at "
            + where
            + ", so it has no H2 norm. Split off the poles that do not have a negative real part,"
            + " and reduce the rest");
  }

  /**
   * Returns a space that resolves a system whose poles are unknown. Panels are halved until the
   * response is close to a polynomial on each. Unless stability is proven, the response is then
   * checked for an unstable part.
   */
  private H2Space adaptedTo(StateSpace system, boolean provenStable) {
    H2Space space = this;
    for (int pass = 0; pass < MOST_REFINEMENTS; pass++) {
      H2Space coarse = space;
      double[] g = coarse.response(system);
      double norm = coarse.norm(g);
      Panels finer = coarse.panels.split(panel -> coarse.isUnresolved(g, panel, norm));
      if (finer.count() == coarse.panels.count()) {
        if (!provenStable) {
          coarse.requireCausal(system);
        }
        return coarse;
      }
      space = new H2Space(finer, outputs, inputs);
    }
    throw unstable("the imaginary axis");
  }

  /**
   * Throws if the response has an unstable part. A stable response is orthogonal to every mode with
   * a pole in the right half-plane, so it is projected on a grid of those. Quadrature error can
   * also give a projection, but that vanishes on finer panels, whereas a true unstable part
   * persists.
   */
  private void requireCausal(StateSpace system) {
    H2Space space = this;
    List<Complex> suspects = panels.candidates();
    for (double sharpening = 2; sharpening <= MOST_SHARPENING; sharpening *= 2) {
      H2Space current = space;
      double[] g = current.response(system);
      double least = UNSTABLE_SHARE * current.norm(g), factor = sharpening;
      suspects =
          suspects.parallelStream()
              .map(pole -> ModeGain.of(current, g, pole.negate()))
              .filter(gain -> gain.norm() > least)
              .sorted(Comparator.comparingDouble(gain -> -gain.norm()))
              .map(gain -> gain.mode().pole().negate())
              .toList();
      if (suspects.isEmpty()) {
        return;
      }
      space =
          new H2Space(
              current.panels.refinedFor(
                  suspects.stream()
                      .map(pole -> new Complex(pole.getReal() / factor, pole.getImaginary()))
                      .toList()),
              outputs,
              inputs);
    }
    throw unstable(
        format("about %.1g%+.2gi", -suspects.get(0).getReal(), suspects.get(0).getImaginary()));
  }

  /**
   * Returns whether the response g, whose norm is given, has significant high Legendre terms on a
   * panel.
   */
  private boolean isUnresolved(double[] g, int panel, double norm) {
    double tail = 0, size = 0;
    for (int part = 0; part < 2 * outputs * inputs; part++) {
      int first = part / 2 * 2 * sqrtWeights.length + 2 * panel * Panels.POINTS + part % 2;
      double[] values = Vectors.tabulate(Panels.POINTS, k -> g[first + 2 * k]);
      tail = Math.hypot(tail, Panels.legendreTail(values));
      size = Math.hypot(size, Vectors.norm(values));
    }
    return tail > PANEL_TOLERANCE * size + NEGLIGIBLE_TAIL * norm;
  }

  /**
   * A finer space that also resolves these poles, and has frequencies enough for a model of this
   * order.
   */
  H2Space refinedFor(List<Complex> poles, int order) {
    Panels finer = panels.refinedFor(poles);
    while (finer.frequencies.length < FREQUENCIES_PER_STATE * order) {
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
        WORK_PER_STATE * sqrtWeights.length * system.order(),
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
