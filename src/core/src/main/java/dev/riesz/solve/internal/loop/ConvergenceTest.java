package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Terms;
import dev.riesz.space.Coordinates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Judges a point where descent has ended: root, stationary point or stall. Every test is relative.
 */
public final class ConvergenceTest<X, Y> {
  /** The cosine between F and a column of J that the cost can still resolve, with a wide margin. */
  private static final double COSINE = 1e-6;

  /** The share of V that a probe expects to gain if the derivative is right. */
  private static final double PROBE_GAIN = 1e-10;

  static final int MOST_PROBES = 16;

  static final String CHECK = "Check the derivative with the law kit (Laws.check in riesz-laws).";

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;
  private final RootTest<X, Y> roots;
  private final double norm;

  /** What rules out a stationary point, once that is known. */
  private @Nullable String fault;

  /** A unit direction along which ‖F‖ falls at the rate {@code slope}, by the derivative. */
  private record Slope<X>(Supplier<X> direction, double slope, double cosine) {}

  public ConvergenceTest(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
    this.loop = loop;
    this.model = model;
    this.roots = new RootTest<>(loop);
    this.norm = model.at.norm();
  }

  /** For a method that keeps no model of its own. */
  public static <X, Y> ConvergenceTest<X, Y> at(SolverLoop<X, Y> loop, Iterate<X, Y> point) {
    return new ConvergenceTest<>(loop, loop.linearizer(false).at(point));
  }

  /** The verdict where no step is left. */
  public Termination stop() {
    Termination plain = converged();
    if (plain != null) {
      return plain;
    }
    boolean edge = loop.metEdge();
    Termination noisy = roots.withinMeasuredNoise(model);
    if (noisy != null) {
      return noisy;
    }
    if (fault == null && !isFloor()) {
      fault =
          edge
              ? "steps ran into points where F is undefined or not finite, so the best point may"
                  + " lie on that edge: try another start"
              : format(
                  "a correction should remove %.1e of it. "
                      + CHECK
                      + " If it is right, it loses rank here or F is not smooth: try another start,"
                      + " or Continuation.towardsRoot",
                  model.phi / norm);
    }
    fault = fault != null ? fault : hidden().byDirections();
    return fault == null
        ? new Termination(
            StopReason.STATIONARY_POINT,
            "|F| = %.6g, where the derivative is singular; probes show that no direction gains %.0e"
                + " of it",
            model.at.costNorm(),
            noticeable())
        : new Termination(
            StopReason.STALLED, "no step lowers |F| = %.6g, but %s", model.at.costNorm(), fault);
  }

  /** The stop if the model proves a root or a stationary point and F bears it out, or null. */
  public @Nullable Termination converged() {
    Termination root = model.at.isExactRoot() ? Termination.exactRoot() : roots.at(model);
    if (root != null) {
      return root;
    }
    if (model.terms().relief() != null || isBeyondProducts()) {
      fault =
          "the rounding of the largest equations drowns the others. LevenbergMarquardt allows for"
              + " that, on a route that factors the derivative";
    } else if (roots.isDrowned(model)) {
      fault =
          "it is lost in the rounding of far larger terms that cancel. Move the origin of the"
              + " variables to their middle, or start from 0";
    } else if (model.terms().open().length == 0) {
      fault = "F changes far less than its derivative says. " + CHECK;
    }
    if (fault != null || !(model.phi <= threshold() * norm && largestCosine() <= threshold())) {
      return null;
    }
    HiddenDescent<X, Y> hidden = hidden();
    fault = hidden.byColumns();
    fault = fault != null ? fault : hidden.byDirections();
    return fault != null
        ? null
        : new Termination(
            StopReason.STATIONARY_POINT,
            "|F| = %.6g, and a correction would remove %.1e of it, below %.1e",
            model.at.costNorm(),
            model.phi / norm,
            threshold());
  }

  /**
   * Whether a system of equations is still far from holding, at a cost that products with J cannot
   * tell from rounding. Without J's columns, nothing then shows that x is stationary.
   */
  private boolean isBeyondProducts() {
    Terms<X, Y> terms = model.terms();
    return model.noise() > COSINE * norm
        && model.freeColumns().isEmpty()
        && Terms.areByRows(model.jacobian)
        && terms.sizes.length <= loop.domain.components().orElseThrow().dimension()
        && Arrays.stream(terms.open()).anyMatch(i -> terms.residuals[i] > COSINE * terms.sizes[i]);
  }

  private HiddenDescent<X, Y> hidden() {
    return new HiddenDescent<>(loop, model, threshold(), noticeable());
  }

  private double threshold() {
    double tolerance = loop.settings.tolerance();
    double asked = model.correctionBelow(tolerance) ? tolerance * model.scale / norm : tolerance;
    return Math.min(
        0.5, Math.max(Math.max(COSINE, asked), Math.sqrt(4 * model.costNoise() / norm)));
  }

  /** The largest cosine between F and a free column of J. */
  public double largestCosine() {
    double largest = 0;
    for (Slope<X> slope : slopes()) {
      largest = Math.max(largest, slope.cosine());
    }
    return largest;
  }

  /** The slope along each basis vector, or along the gradient where there are no columns. */
  private List<Slope<X>> slopes() {
    X gradient = model.gradient();
    List<Slope<X>> slopes = new ArrayList<>();
    Optional<double[]> columns = model.freeColumns();
    if (columns.isPresent()) {
      Coordinates<X> basis = loop.domain.coordinates().orElseThrow();
      double[] g = basis.toCoordinates(gradient);
      for (int j = 0; j < g.length; j++) {
        int index = j;
        if (g[j] != 0 && columns.get()[j] != 0) {
          slopes.add(
              new Slope<>(
                  () -> basis.fromCoordinates(Vectors.unit(g.length, index)),
                  g[j],
                  Math.abs(g[j]) / columns.get()[j]));
        }
      }
    } else {
      double slope = loop.domain.norm(gradient);
      if (slope != 0) {
        X unit = loop.domain.scale(1 / slope, gradient);
        slopes.add(
            new Slope<>(() -> unit, slope, slope / loop.codomain.norm(model.jacobian.apply(unit))));
      }
    }
    return slopes;
  }

  /**
   * Whether V is no lower along any line on which the model promises a gain. This finds a minimum
   * where J is singular, as for x² + 1.
   */
  private boolean isFloor() {
    double threshold = threshold();
    List<Slope<X>> steep = slopes().stream().filter(s -> !(s.cosine() <= threshold)).toList();
    return noticeable() < 1e-2
        && steep.size() <= MOST_PROBES
        && steep.stream().allMatch(this::isFloor);
  }

  /** The least share of V whose gain shows that x is not stationary. */
  private double noticeable() {
    return Math.max(
        Math.max(10 * PROBE_GAIN, loop.settings.tolerance()), 4 * model.costNoise() / norm);
  }

  private boolean isFloor(Slope<X> slope) {
    X direction = slope.direction().get();
    double distance = PROBE_GAIN * norm / (2 * slope.slope());
    for (double side : new double[] {distance, -distance}) {
      X point = model.back(side, direction);
      Iterate<X, Y> probe = loop.probe(point);
      if (probe == null
          || model.gain(probe) > 16 * EPS
          || loop.domain.norm(loop.domain.subtract(probe.point(), point)) > 0) {
        return false;
      }
    }
    return true;
  }
}
