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
final class NoiseMeter<X, Y> {
  /** The first stretch lies next to x. The others, for staircases, are each so much wider. */
  static final int SCALES = 5, WIDENING = 16;

  /** The first distance as a share of x, and the first wide one as a multiple of the correction. */
  private static final double NEAREST = 1024 * EPS, CORRECTIONS = 256;

  /** The points of a stretch. They are uneven, so that no staircase is met in step. */
  private static final double[] STRETCH = {1, 1.0071, 1.0193, 1.0277, 1.0419, 1.0503, 1.0647};

  /**
   * A staircase misses J's slope by the first share next to x, and is within the second far off.
   */
  private static final double ROUGH = 0.01, LINEAR = 0.25;

  /** A smooth F can scatter by this share of its change over a wide stretch. */
  private static final double SMOOTH = 1e-4;

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;

  /**
   * For each equation, the highest step that a staircase could have. More scatter is a true ripple.
   * An equation that is smooth next to x has none, and one that moves there has only small ones.
   */
  private final double[] ceilings;

  NoiseMeter(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
    this.loop = loop;
    this.model = model;
    this.ceilings = new double[model.errorLevel().levels().length];
  }

  /** Returns the levels, raised to the noise that shows at one scale. Scales go up from 0. */
  ErrorLevel<X, Y> measure(ErrorLevel<X, Y> level, int scale) {
    X line =
        scale == 0
            ? loop.domain.scale(NEAREST, loop.growth.randomMove(model.at.point(), 1))
            : loop.domain.scale(
                CORRECTIONS * Math.pow(WIDENING, scale - 1), direction(level, scale));
    X move = model.reach(line) > STRETCH[6] ? line : loop.domain.scale(-1, line);
    List<Y> values = new ArrayList<>();
    double[] expected = level.sizes(model.jacobian.apply(move)),
        scatter = new double[expected.length];
    int[] rows =
        IntStream.range(0, expected.length).filter(i -> scale == 0 || ceilings[i] > 0).toArray();
    for (double t : STRETCH) {
      Iterate<X, Y> probe =
          rows.length == 0 || (scale > 0 && model.reach(move) < t)
              ? null
              : loop.probe(model.back(t, move));
      if (probe == null) {
        return level;
      }
      values.add(probe.changeFrom(model.at));
      double[] missed =
          level.sizes(
              probe.missedBy(
                  model.at,
                  1,
                  model.jacobian.apply(loop.domain.subtract(model.at.point(), probe.point()))));
      if (scale > 0) {
        rows = Arrays.stream(rows).filter(i -> missed[i] < LINEAR * expected[i]).toArray();
      } else {
        double[] change = level.sizes(values.get(0)), first = level.sizes(loop.firstResidual());
        Arrays.stream(rows)
            .filter(i -> missed[i] >= ROUGH * expected[i])
            .forEach(
                i ->
                    ceilings[i] =
                        change[i] == 0
                            ? Double.POSITIVE_INFINITY
                            : SMOOTH * first[i] * model.at.weight(i));
        rows =
            t > 1 || Arrays.stream(rows).anyMatch(i -> missed[i] > level.levels()[i])
                ? rows
                : new int[0];
      }
    }
    for (int order = 1; order <= 3; order++) { // divided differences, at the mean spacing
      for (int k = 0; k + order < STRETCH.length; k++) {
        double factor = order * (STRETCH[6] - 1) / 6 / (STRETCH[k + order] - STRETCH[k]);
        values.set(k, loop.codomain.combine(factor, values.get(k + 1), -factor, values.get(k)));
      }
    }
    for (Y third : values.subList(0, STRETCH.length - 3)) {
      double[] sizes = level.sizes(third); // about four deviations of the noise
      Arrays.stream(rows).forEach(i -> scatter[i] = Math.max(scatter[i], sizes[i] / 2));
    }
    for (int i : scale == 0 ? new int[0] : rows) {
      ceilings[i] = Math.min(ceilings[i], expected[i]);
      scatter[i] = scatter[i] > SMOOTH * expected[i] && scatter[i] < ceilings[i] ? scatter[i] : 0;
    }
    return level.atLeast(scatter);
  }

  /** The correction for the equations above their level, with random signs if it would cancel. */
  private X direction(ErrorLevel<X, Y> level, int seed) {
    Y open = level.beyond(1, model.at.residual());
    return model.phi > model.at.norm() / 2
        ? model.solve(open)
        : model.at.norm() * Math.sqrt(EPS) > level.norm()
            ? model.correction
            : model.solve(Spaces.scattered(loop.codomain, open, new SplittableRandom(seed)));
  }
}
