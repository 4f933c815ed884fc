package dev.riesz.signal.internal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.space.Grid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * A quadrature of ∫₀^∞ dω by Gauss panels: in ω up to the first edge, in log ω between the edges,
 * and in 1/ω beyond the last.
 */
public final class Panels {
  public static final int POINTS = 12;
  private static final int MOST = 20_000;

  /** Bernstein's ρ that a panel keeps from each pole; the rule's error falls as ρ⁻²⁴. */
  private static final double AMPLE = 2.2;

  private static final double ENOUGH = 1.5;
  private static final Grid GAUSS = Grid.gaussLegendre(-1, 1, POINTS);

  private final double[] edges;
  public final double[] frequencies;
  public final double[] weights;

  private Panels(double[] edges) {
    require(
        edges.length < MOST,
        "the system has too many resonances: they need more than %d frequencies",
        MOST * POINTS);
    this.edges = edges;
    double[] nodes = GAUSS.nodes(), masses = GAUSS.weights();
    frequencies = new double[POINTS * (edges.length + 1)];
    weights = new double[frequencies.length];
    for (int k = 0; k < frequencies.length; k++) {
      int panel = k / POINTS;
      double x = nodes[k % POINTS], slope;
      if (panel == 0) {
        slope = edges[0] / 2;
        frequencies[k] = slope * (1 + x);
      } else if (panel == edges.length) {
        frequencies[k] = 2 * edges[panel - 1] / (1 - x);
        slope = frequencies[k] / (1 - x);
      } else {
        double half = Math.log(edges[panel] / edges[panel - 1]) / 2;
        frequencies[k] = edges[panel - 1] * Math.exp(half * (1 + x));
        slope = half * frequencies[k];
      }
      weights[k] = slope * masses[k % POINTS];
    }
  }

  /** One panel for each decade, from below the least size of a pole to above the largest. */
  public static Panels over(double least, double largest) {
    return new Panels(
        IntStream.rangeClosed(
                (int) Math.floor(Math.log10(least) - 0.5),
                (int) Math.ceil(Math.log10(largest) + 0.5))
            .mapToDouble(k -> Math.pow(10, k))
            .toArray());
  }

  public static Panels around(List<Complex> poles) {
    DoubleSummaryStatistics sizes = poles.stream().mapToDouble(Complex::abs).summaryStatistics();
    return over(sizes.getMin(), sizes.getMax()).refinedFor(poles);
  }

  public int count() {
    return edges.length + 1;
  }

  /** These panels, halved until they are ample for the poles. */
  public Panels refinedFor(List<Complex> poles) {
    Panels panels = this;
    for (int pass = 0; pass < 60; pass++) {
      Panels coarse = panels;
      panels =
          coarse.split(
              panel -> poles.stream().anyMatch(pole -> coarse.clearance(panel, pole) < AMPLE));
      if (panels.count() == coarse.count()) {
        break;
      }
    }
    return panels;
  }

  /** Halves some panels. Those at the ends give up a decade. */
  public Panels split(IntPredicate chosen) {
    DoubleStream more =
        IntStream.range(0, count())
            .filter(chosen)
            .mapToDouble(
                k ->
                    k == 0
                        ? edges[0] / 10
                        : k == edges.length
                            ? edges[k - 1] * 10
                            : Math.sqrt(edges[k - 1]) * Math.sqrt(edges[k]));
    return new Panels(
        DoubleStream.concat(Arrays.stream(edges), more).sorted().distinct().toArray());
  }

  /** Whether a mode with this pole is integrated to about four digits. */
  public boolean resolve(Complex pole) {
    int found = Arrays.binarySearch(edges, pole.abs()), at = found >= 0 ? found : -found - 1;
    return pole.getReal() < 0
        && IntStream.rangeClosed(Math.max(0, at - 2), Math.min(edges.length, at + 2))
            .allMatch(panel -> clearance(panel, pole) >= ENOUGH)
        && pole.abs() > edges[0] / 100
        && pole.abs() < 100 * edges[edges.length - 1];
  }

  /** The ρ of the ellipse about a panel that passes through a pole's singularity. */
  private double clearance(int panel, Complex pole) {
    double size = pole.abs(),
        angle = Math.atan2(Math.abs(pole.getReal()), Math.abs(pole.getImaginary())),
        x,
        y;
    if (panel == 0 || panel == edges.length) {
      double ratio = panel == 0 ? size / edges[0] : edges[panel - 1] / size;
      x = 2 * ratio * Math.cos(angle) - 1;
      y = 2 * ratio * Math.sin(angle);
    } else {
      double half = Math.log(edges[panel] / edges[panel - 1]) / 2;
      x = Math.log(size / edges[panel - 1]) / half - 1;
      y = angle / half;
    }
    double axis = (Math.hypot(x - 1, y) + Math.hypot(x + 1, y)) / 2;
    return axis + Math.sqrt(Math.max(0, axis * axis - 1));
  }

  /** Poles that these panels can hold: in each, from the sharpest to the broad, and real ones. */
  public List<Complex> candidates() {
    List<Complex> poles = new ArrayList<>();
    for (int k = 1; k < edges.length; k++) {
      double width = Math.log(edges[k] / edges[k - 1]);
      for (int j = 0; j < 6; j++) {
        double size = edges[k - 1] * Math.exp(width * (j + 0.5) / 6);
        for (double share :
            j % 3 == 1 ? new double[] {0.25, 0.45, 1.2} : new double[] {0.25, 0.45}) {
          poles.add(
              new Complex(
                      -Math.sin(Math.min(1.2, share * width)),
                      Math.cos(Math.min(1.2, share * width)))
                  .multiply(size));
        }
      }
    }
    DoubleStream.iterate(edges[0], size -> size <= edges[edges.length - 1], size -> size * 1.5)
        .forEach(size -> poles.add(new Complex(-size)));
    return poles.stream().filter(this::resolve).toList();
  }

  /**
   * The size of the two highest Legendre terms of one panel's values, each of which carries the
   * root of its weight.
   */
  public static double roughness(double[] values) {
    double[] nodes = GAUSS.nodes(), masses = GAUSS.weights();
    double last = 0, before = 0;
    for (int k = 0; k < POINTS; k++) {
      double p = 1, q = 0;
      for (int n = 0; n < POINTS - 1; n++) {
        double next = ((2 * n + 1) * nodes[k] * p - n * q) / (n + 1);
        q = p;
        p = next;
      }
      last += Math.sqrt(masses[k]) * p * values[k];
      before += Math.sqrt(masses[k]) * q * values[k];
    }
    return Math.sqrt(POINTS) * Math.hypot(last, before);
  }
}
