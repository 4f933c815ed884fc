package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Measures the error of F that J does not show, as of a long sum or an inner solver, by its scatter
 * about a parabola on a stretch of a line (after Moré and Wild, "Estimating computational noise").
 * It must show on both sides of x, so that a kink, a jump or a pole does not count. The stretch is
 * tiny at first. For a staircase, as of single precision, it widens until the equation changes as J
 * says.
 */
record NoiseMeter<X, Y>(SolverLoop<X, Y> loop, LinearModel<X, Y> model) {
  /**
   * The first move as a share of x. An unknown near 0 counts as this multiple of its correction.
   */
  private static final double NEAREST = 512 * EPS, OF_CORRECTION = 1e6;

  /** So many widenings by this factor take the move to the size of x. */
  private static final int WIDENINGS = 11, FACTOR = 16;

  /** Among many equations, the noise of one hides by chance. Each round takes other points. */
  static final int ROUNDS = 2;

  /** The points of a stretch. They are uneven, so that no staircase is met in step. */
  private static final double[] STRETCH = {1, 1.163, 1.407, 1.589, 1.841, 2};

  /**
   * An equation follows J if it misses less than this share of the change, and is smooth at the
   * second.
   */
  private static final double LINEAR = 0.5, SMOOTH = 0.01;

  /**
   * Scatter above this share of F at the start is a true ripple, unless F had a flat step to match.
   */
  private static final double RIPPLE = 1e-4;

  /** Returns the levels, raised to the noise. */
  ErrorLevel<X, Y> measure(ErrorLevel<X, Y> level, int round) {
    X near = loop.growth.randomMove(model.at.point(), round),
        far =
            loop.growth.dilation(
                model.at.point(), loop.domain.scale(OF_CORRECTION, model.correction));
    double[] known = model.errorLevel().levels(),
        noise = new double[level.levels().length],
        ceilings = level.sizes(loop.firstResidual());
    Arrays.setAll(ceilings, i -> RIPPLE * ceilings[i] * model.at.weight(i));
    int[] rows = IntStream.range(0, noise.length).toArray();
    for (int k = 0;
        k <= WIDENINGS
            && rows.length > 0
            && (k == 0 || !level.atLeast(noise).holds(model.at.residual()));
        k++) {
      X move =
          loop.domain.scale(
              NEAREST * Math.pow(FACTOR, k) / Math.sqrt(1 + round), k == 0 ? near : far);
      X other = loop.domain.scale(-1, move);
      Iterate<X, Y> probe =
          k == 0 || Math.min(model.reach(move), model.reach(other)) > 2
              ? loop.probe(model.back(1, move))
              : null;
      if (probe == null) {
        break;
      }
      Y image = model.jacobian.apply(loop.domain.subtract(model.at.point(), probe.point()));
      double[] expected = level.sizes(image),
          missed = level.sizes(probe.missedBy(model.at, 1, image)),
          change = level.sizes(probe.changeFrom(model.at));
      // Where a move cancels in an equation, rounding could carry it to and fro across a jump.
      boolean first = k == 0;
      int[] ready =
          Arrays.stream(rows)
              .filter(
                  i ->
                      first
                          ? expected[i] == 0 || expected[i] > ErrorLevel.MARGIN * known[i]
                          : missed[i] < LINEAR * expected[i])
              .toArray();
      if (Arrays.stream(ready).anyMatch(i -> missed[i] > level.levels()[i])) {
        double[] scatter = scatter(level, move),
            mirrored =
                Arrays.stream(ready).anyMatch(i -> scatter[i] > level.levels()[i])
                    ? scatter(level, other)
                    : scatter;
        Arrays.stream(ready)
            .filter(i -> first || scatter[i] < Math.min(ceilings[i], LINEAR * expected[i]))
            .forEach(i -> noise[i] = Math.max(noise[i], onBothSides(scatter[i], mirrored[i])));
      }
      Arrays.stream(rows)
          .filter(i -> change[i] == 0)
          .forEach(i -> ceilings[i] = Math.max(ceilings[i], FACTOR * FACTOR * expected[i]));
      rows =
          Arrays.stream(rows)
              .filter(
                  i ->
                      first
                          ? missed[i] >= SMOOTH * expected[i]
                          : missed[i] >= LINEAR * expected[i] || noise[i] == 0)
              .toArray();
    }
    return level.atLeast(noise);
  }

  /**
   * A few samples are often small by chance, so the louder side counts if the other is at all near.
   */
  private static double onBothSides(double one, double other) {
    return Math.min(Math.max(one, other), FACTOR * Math.min(one, other));
  }

  /** The largest third difference in each equation, halved: about two deviations of its noise. */
  private double[] scatter(ErrorLevel<X, Y> level, X move) {
    List<Y> values = new ArrayList<>();
    double[] most = new double[level.levels().length];
    for (double t : STRETCH) {
      Iterate<X, Y> probe = loop.probe(model.back(t, move));
      if (probe == null) {
        return most;
      }
      values.add(probe.changeFrom(model.at));
    }
    for (int order = 1; order <= 3; order++) { // divided differences, at the mean spacing
      for (int k = 0; k + order < STRETCH.length; k++) {
        double factor = order / (STRETCH.length - 1.0) / (STRETCH[k + order] - STRETCH[k]);
        values.set(k, loop.codomain.combine(factor, values.get(k + 1), -factor, values.get(k)));
      }
    }
    for (Y third : values.subList(0, STRETCH.length - 3)) {
      double[] sizes = level.sizes(third);
      Arrays.setAll(most, i -> Math.max(most[i], sizes[i] / 2));
    }
    return most;
  }
}
