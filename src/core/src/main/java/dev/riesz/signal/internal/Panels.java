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
 * A composite Gauss–Legendre rule for ∫₀^∞ dω, for the H₂ norms and inner products of frequency
 * responses. Edges divide the axis into panels. The rule is applied in the variable ω up to the
 * first edge, in log ω between edges, and in 1/ω beyond the last.
 *
 * <p>A pole of the response is a singularity of the integrand. On a panel mapped to [−1, 1], the
 * error of the n-point rule falls as ρ⁻²ⁿ, where ρ is the sum of the semi-axes of the Bernstein
 * ellipse, with foci ±1, that passes through the singularity. Panels are split until this radius ρ
 * is large enough for every pole.
 */
public final class Panels {
  /** The Gauss points in each panel. */
  public static final int POINTS = 12;

  /** Bounds the time and memory that a system with very many sharp resonances can take. */
  private static final int MOST_PANELS = 20_000;

  /** The Bernstein radius that refinement reaches for each pole. Here ρ⁻²⁴ is about 6·10⁻⁹. */
  private static final double TARGET_RADIUS = 2.2;

  /**
   * The least Bernstein radius at which a pole counts as resolved. Here ρ⁻²⁴ is about 6·10⁻⁵. The
   * margin below {@link #TARGET_RADIUS} lets a model's poles move during a fit.
   */
  private static final double LEAST_RADIUS = 1.5;

  private static final Grid GAUSS = Grid.gaussLegendre(-1, 1, POINTS);

  /** The decades by which the first edges reach, at least, beyond the moduli of the poles. */
  private static final double MARGIN_DECADES = 0.5;

  /**
   * Bounds the rounds of splitting, which a pole on the imaginary axis would never end. So many
   * halvings take a decade below the spacing of doubles.
   */
  private static final int MOST_SPLITS = 60;

  /** The panels on each side of a pole's own that {@link #resolve} examines. */
  private static final int NEIGHBOURS = 2;

  /** A pole whose modulus lies beyond the outer edges by this factor is not resolved. */
  private static final double END_PANEL_REACH = 100;

  /**
   * The moduli of complex candidates in each panel. More of them locate a resonance better, but
   * each costs an inner product with the response.
   */
  private static final int CANDIDATE_MODULI = 6;

  /**
   * The angles between a candidate and the imaginary axis, as multiples of its panel's width in log
   * ω. The first gives about the sharpest resonance that the panel resolves.
   */
  private static final double[] SHARP_ANGLES = {0.25, 0.45};

  /** The angles at every third modulus. Broad resonances overlap more, so fewer of them suffice. */
  private static final double[] SHARP_AND_BROAD_ANGLES = {0.25, 0.45, 1.2};

  /** The largest such angle, in radians. It keeps a complex candidate clear of the real axis. */
  private static final double LARGEST_ANGLE = 1.2;

  /**
   * The ratio between neighbouring real candidates, which trades coverage against cost as {@link
   * #CANDIDATE_MODULI} does.
   */
  private static final double REAL_CANDIDATE_RATIO = 1.5;

  private final double[] edges;
  public final double[] frequencies;
  public final double[] weights;

  private Panels(double[] edges) {
    require(
        edges.length < MOST_PANELS,
        "the system has too many resonances: they need more than %d frequencies",
        MOST_PANELS * POINTS);
    this.edges = edges;
    double[] nodes = GAUSS.nodes(), gaussWeights = GAUSS.weights();
    frequencies = new double[POINTS * (edges.length + 1)];
    weights = new double[frequencies.length];
    for (int k = 0; k < frequencies.length; k++) {
      int panel = k / POINTS;
      double x = nodes[k % POINTS], jacobian;
      if (panel == 0) {
        jacobian = edges[0] / 2;
        frequencies[k] = jacobian * (1 + x);
      } else if (panel == edges.length) {
        frequencies[k] = 2 * edges[panel - 1] / (1 - x);
        jacobian = frequencies[k] / (1 - x);
      } else {
        double half = Math.log(edges[panel] / edges[panel - 1]) / 2;
        frequencies[k] = edges[panel - 1] * Math.exp(half * (1 + x));
        jacobian = half * frequencies[k];
      }
      weights[k] = jacobian * gaussWeights[k % POINTS];
    }
  }

  /** Returns one panel for each decade, for poles whose moduli lie between these two. */
  public static Panels over(double least, double largest) {
    return new Panels(
        IntStream.rangeClosed(
                (int) Math.floor(Math.log10(least) - MARGIN_DECADES),
                (int) Math.ceil(Math.log10(largest) + MARGIN_DECADES))
            .mapToDouble(k -> Math.pow(10, k))
            .toArray());
  }

  /** Returns panels that are refined for these poles. */
  public static Panels around(List<Complex> poles) {
    DoubleSummaryStatistics sizes = poles.stream().mapToDouble(Complex::abs).summaryStatistics();
    return over(sizes.getMin(), sizes.getMax()).refinedFor(poles);
  }

  public int count() {
    return edges.length + 1;
  }

  /** Returns these panels, split until each has the target Bernstein radius for every pole. */
  public Panels refinedFor(List<Complex> poles) {
    Panels panels = this;
    for (int pass = 0; pass < MOST_SPLITS; pass++) {
      Panels coarse = panels;
      panels =
          coarse.split(
              panel ->
                  poles.stream()
                      .anyMatch(pole -> coarse.bernsteinRadius(panel, pole) < TARGET_RADIUS));
      if (panels.count() == coarse.count()) {
        break;
      }
    }
    return panels;
  }

  /**
   * Halves the chosen panels in log ω. From the first or the last panel, which is infinite in log
   * ω, one decade is split off instead.
   */
  public Panels split(IntPredicate chosen) {
    DoubleStream more = IntStream.range(0, count()).filter(chosen).mapToDouble(this::splitPoint);
    return new Panels(
        DoubleStream.concat(Arrays.stream(edges), more).sorted().distinct().toArray());
  }

  private double splitPoint(int panel) {
    if (panel == 0) {
      return edges[0] / 10;
    }
    if (panel == edges.length) {
      return edges[panel - 1] * 10;
    }
    return Math.sqrt(edges[panel - 1]) * Math.sqrt(edges[panel]);
  }

  /** Returns whether this pole is stable, and its mode is integrated to about four digits. */
  public boolean resolve(Complex pole) {
    int found = Arrays.binarySearch(edges, pole.abs()), at = found >= 0 ? found : -found - 1;
    return pole.getReal() < 0
        && IntStream.rangeClosed(
                Math.max(0, at - NEIGHBOURS), Math.min(edges.length, at + NEIGHBOURS))
            .allMatch(panel -> bernsteinRadius(panel, pole) >= LEAST_RADIUS)
        && pole.abs() > edges[0] / END_PANEL_REACH
        && pole.abs() < END_PANEL_REACH * edges[edges.length - 1];
  }

  /**
   * Returns the radius ρ of a panel's Bernstein ellipse through the singularity that a pole causes.
   * That lies at x + iy in the variable that maps the panel to [−1, 1].
   */
  private double bernsteinRadius(int panel, Complex pole) {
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

  /**
   * Returns a grid of stable poles that these panels resolve, from which searches pick modes. Each
   * inner panel contributes complex poles of several moduli and dampings, and real poles cover the
   * whole range.
   */
  public List<Complex> candidates() {
    List<Complex> poles = new ArrayList<>();
    for (int k = 1; k < edges.length; k++) {
      double width = Math.log(edges[k] / edges[k - 1]);
      for (int j = 0; j < CANDIDATE_MODULI; j++) {
        double size = edges[k - 1] * Math.exp(width * (j + 0.5) / CANDIDATE_MODULI);
        for (double share : j % 3 == 1 ? SHARP_AND_BROAD_ANGLES : SHARP_ANGLES) {
          double angle = Math.min(LARGEST_ANGLE, share * width);
          poles.add(new Complex(-Math.sin(angle), Math.cos(angle)).multiply(size));
        }
      }
    }
    DoubleStream.iterate(
            edges[0], size -> size <= edges[edges.length - 1], size -> size * REAL_CANDIDATE_RATIO)
        .forEach(size -> poles.add(new Complex(-size)));
    return poles.stream().filter(this::resolve).toList();
  }

  /**
   * Returns the size of the two highest terms in the Legendre expansion of a function on one panel.
   * It is small if the panel resolves the function. Two terms are taken because symmetry can make
   * either vanish.
   *
   * @param values the function at the panel's nodes, times the square roots of their weights
   */
  public static double legendreTail(double[] values) {
    double[] nodes = GAUSS.nodes(), gaussWeights = GAUSS.weights();
    double last = 0, before = 0;
    for (int k = 0; k < POINTS; k++) {
      double p = 1, q = 0;
      for (int n = 0; n < POINTS - 1; n++) {
        double next = ((2 * n + 1) * nodes[k] * p - n * q) / (n + 1);
        q = p;
        p = next;
      }
      last += Math.sqrt(gaussWeights[k]) * p * values[k];
      before += Math.sqrt(gaussWeights[k]) * q * values[k];
    }
    return Math.sqrt(POINTS) * Math.hypot(last, before);
  }
}
