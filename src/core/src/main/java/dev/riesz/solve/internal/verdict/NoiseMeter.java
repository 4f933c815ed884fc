package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Measures the error of F that J does not show, as of a long sum or an inner solver, by its scatter
 * about a parabola on a short stretch of a line (after Moré and Wild, "Estimating computational
 * noise"). The stretch lies away from x, so that a kink or a jump at x does not count as noise.
 */
record NoiseMeter<X, Y>(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
  /**
   * One stretch lies next to x. The others, for staircases, are each so much wider than the last.
   */
  static final int SCALES = 5, WIDENING = 16;

  /** The share of x at which the points of a stretch are distinct, and the first wide distance. */
  private static final double NEAREST = 1024 * EPS, CORRECTIONS = 256;

  /** The distances of those points. They are uneven, so that no staircase is met in step. */
  private static final double[] STRETCH = {1, 1.0071, 1.0193, 1.0277, 1.0419, 1.0503, 1.0647};

  /** On a wide stretch, scatter is noise only where F has changed as J says, to this share. */
  private static final double LINEAR = 0.25;

  /** It must also be above this share of that change, which a smooth F could reach. */
  private static final double SMOOTH = 1e-4;

  /** Returns the levels, raised to the noise that shows at one scale. */
  ErrorLevel<X, Y> measure(ErrorLevel<X, Y> level, int scale) {
    X move =
        scale == 1
            ? loop.domain.scale(NEAREST, loop.growth.randomMove(model.at.point(), scale))
            : loop.domain.scale(
                CORRECTIONS * Math.pow(WIDENING, Math.max(0, scale - 1)), line(level, scale));
    move = model.reach(move) > STRETCH[6] ? move : loop.domain.scale(-1, move);
    List<Y> changes = new ArrayList<>();
    double[] expected = level.sizes(model.jacobian.apply(move)),
        scatter = new double[expected.length];
    int[] rows = IntStream.range(0, expected.length).toArray();
    for (double t : STRETCH) {
      Iterate<X, Y> probe =
          rows.length == 0 || (scale != 1 && model.reach(move) < t)
              ? null
              : loop.probe(model.back(t, move));
      if (probe == null) {
        return level;
      }
      changes.add(loop.codomain.subtract(probe.residual(), model.at.residual()));
      double[] missed = level.sizes(probe.missedBy(model.at, t, model.jacobian.apply(move)));
      rows =
          Arrays.stream(rows).filter(i -> scale == 1 || missed[i] < LINEAR * expected[i]).toArray();
    }
    for (int order = 1; order <= 3; order++) { // divided differences, at the mean spacing
      for (int k = 0; k + order < STRETCH.length; k++) {
        double factor = order * (STRETCH[6] - 1) / 6 / (STRETCH[k + order] - STRETCH[k]);
        changes.set(k, loop.codomain.combine(factor, changes.get(k + 1), -factor, changes.get(k)));
      }
    }
    for (Y third : changes.subList(0, STRETCH.length - 3)) {
      double[] sizes = level.sizes(third); // about four deviations of the noise
      Arrays.stream(rows)
          .filter(i -> sizes[i] > SMOOTH * expected[i])
          .forEach(i -> scatter[i] = Math.max(scatter[i], sizes[i] / 2));
    }
    return level.atLeast(scatter);
  }

  /** The correction for the equations that are above their level; with random signs, in a fit. */
  private X line(ErrorLevel<X, Y> level, int seed) {
    Y open = level.beyond(1, model.at.residual());
    return model.phi > model.at.norm() / 2
        ? model.solve(open)
        : model.at.norm() > level.norm() / SMOOTH / SMOOTH
            ? model.correction
            : model.solve(Spaces.scattered(loop.codomain, open, new SplittableRandom(seed)));
  }
}
