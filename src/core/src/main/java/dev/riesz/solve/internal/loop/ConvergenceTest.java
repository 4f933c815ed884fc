package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.Coordinates;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Judges a point where descent has ended: root, stationary point or stall. Every test is relative.
 */
public final class ConvergenceTest<X, Y> {
  /** The cosine between F and a column of J that the cost can still resolve, with a wide margin. */
  private static final double COSINE = 1e-6;

  /** The share of V that a probe expects to gain if the derivative is right. */
  private static final double PROBE_GAIN = 1e-10;

  private static final int MOST_PROBES = 16;

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;
  private final double norm;

  /** A unit direction along which ‖F‖ falls at the rate {@code slope}, by the derivative. */
  private record Slope<X>(Supplier<X> direction, double slope, double cosine) {}

  public ConvergenceTest(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
    this.loop = loop;
    this.model = model;
    this.norm = model.at.norm();
  }

  /** For a method that keeps no model of its own. */
  public static <X, Y> ConvergenceTest<X, Y> at(SolverLoop<X, Y> loop, Iterate<X, Y> point) {
    return new ConvergenceTest<>(loop, loop.linearizer(false).at(point));
  }

  public Termination stop() {
    Termination plain = withoutProbing();
    if (plain != null) {
      return plain.reason() == StopReason.ROOT ? plain : unlessAZeroColumnActs(plain);
    }
    boolean edge = loop.metEdge();
    if (model.phi > norm / 2 && isWithinMeasuredNoise()) {
      return new Termination(
          StopReason.ROOT,
          "|F| = %.1e is within the error of evaluating F: the derivative predicts changes 1,000"
              + " times as large to 1 %%, but not one of this size",
          norm);
    }
    List<Slope<X>> steep = slopes().stream().filter(s -> !(s.cosine() <= threshold())).toList();
    if (steep.size() <= MOST_PROBES && steep.stream().allMatch(this::isFloor)) {
      return new Termination(
          StopReason.STATIONARY_POINT,
          "|F| = %.6g, where the derivative is singular; probes show that no direction gains %.0e"
              + " of it",
          norm,
          PROBE_GAIN);
    }
    return new Termination(
        StopReason.STALLED,
        "no step lowers |F| = %.6g, though the scaled gradient is %.1e, above the %.1e of a"
            + " stationary point. %s",
        norm,
        largestCosine(),
        threshold(),
        edge
            ? "Steps ran into points where F is undefined or not finite, so the best point may lie"
                + " on that edge: try another start"
            : "Check the derivative with the law kit (Laws.check in riesz-laws). If it is right, it"
                + " loses rank here or F is not smooth: try another start or another solver");
  }

  /** Returns the converged stop that the model alone proves, or null. */
  public @Nullable Termination withoutProbing() {
    if (norm <= 4 * model.noise()) {
      return new Termination(
          StopReason.ROOT,
          "|F| = %.1e is within the %.1e that rounding x may cause",
          norm,
          4 * model.noise());
    }

    double tolerance = loop.settings.tolerance();
    if (model.phi > norm / 2) {
      // The linear model has a root. It counts if it is next to x and F has shown that it falls.
      double reach =
          Math.max(
              Math.max(tolerance, 1e-8) * loop.domain.norm(model.at.point()),
              1e-13 * loop.domain.norm(loop.start));
      double distance = loop.domain.norm(model.correction);
      if (distance <= reach && norm <= Math.max(1e-6, Math.sqrt(tolerance)) * loop.firstNorm()) {
        return new Termination(
            StopReason.ROOT, "the last correction had norm %.1e, below %.1e", distance, reach);
      }
    }
    double cosine = largestCosine();
    return cosine <= threshold()
        ? new Termination(
            StopReason.STATIONARY_POINT,
            "|F| = %.6g, and the scaled gradient %.1e is below %.1e",
            norm,
            cosine,
            threshold())
        : null;
  }

  /**
   * F can hide terms far larger than x shows, such as the states of a simulation. Their rounding
   * spoils the linear model at short range and not at long, which neither curvature nor a wrong
   * derivative does.
   */
  private boolean isWithinMeasuredNoise() {
    return surprise(1000) <= 10 * norm
        && DoubleStream.of(0.5, 1, 2, 3).anyMatch(t -> surprise(t) > norm / 4);
  }

  /** How far F is from its linear model after t corrections; NaN where it has no value. */
  private double surprise(double t) {
    Iterate<X, Y> probe =
        t <= model.reach(model.correction) ? loop.probe(model.back(t, model.correction)) : null;
    return probe == null
        ? Double.NaN
        : loop.codomain.norm(probe.missedBy(model.at, t, model.removable));
  }

  /** A column left out of a Jacobian makes any point look stationary along it. */
  private Termination unlessAZeroColumnActs(Termination stationary) {
    double[] columns = model.linear.columnNorms().orElse(new double[0]);
    for (int j :
        IntStream.range(0, columns.length)
            .filter(k -> columns[k] == 0)
            .limit(MOST_PROBES)
            .toArray()) {
      double size = Math.abs(model.coordinates(model.at.point())[j]);
      X unit =
          loop.domain.coordinates().orElseThrow().fromCoordinates(Vectors.unit(columns.length, j));
      double distance = 1e-6 * (size > 0 ? size : loop.domain.norm(model.at.point()));
      if (model.isFree(unit) && distance > 0) {
        Iterate<X, Y> left = loop.probe(model.back(distance, unit)),
            right = loop.probe(model.back(-distance, unit));
        if (left != null && right != null && model.gain(left) * model.gain(right) < -1e-20) {
          return new Termination(
              StopReason.STALLED,
              "column %d of the derivative is zero, but |F| = %.6g has a slope along it. Check the"
                  + " derivative with the law kit (Laws.check in riesz-laws)",
              j,
              norm);
        }
      }
    }
    return stationary;
  }

  private double threshold() {
    double tolerance = loop.settings.tolerance();
    double asked = model.correctionBelow(tolerance) ? tolerance * model.scale / norm : tolerance;
    return Math.min(0.5, Math.max(Math.max(COSINE, asked), Math.sqrt(4 * model.noise() / norm)));
  }

  private double largestCosine() {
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
    Optional<double[]> columns = model.linear.columnNorms();
    if (columns.isPresent()) {
      Coordinates<X> basis = loop.domain.coordinates().orElseThrow();
      double[] g = basis.toCoordinates(gradient);
      for (int j = 0; j < g.length; j++) {
        int index = j;
        if (g[j] != 0) {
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
   * Whether V is no lower on either side, at the distance where the slope promises a gain. This
   * finds a minimum where a column of J vanishes and its cosine does not, as for x² + 1.
   */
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
