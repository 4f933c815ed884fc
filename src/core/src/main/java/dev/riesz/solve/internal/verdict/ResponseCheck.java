package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Asks values of F to bear out the size of J at a root. A derivative that is far too large, as
 * beside a pole, raises the error level until any point holds.
 */
record ResponseCheck<X, Y>(SolverLoop<X, Y> loop, PropagatedError<X, Y> error) {
  /** An equation must change by this share of what J says. */
  private static final double SHARE = 1.0 / 8;

  /** A relative move that stands well clear of rounding, and over which F is still linear. */
  private static final double NUDGE = 0x1p14 * EPS;

  /** A probe may find no value, or move more than this share of the equations too little. */
  private static final double FEW = 1.0 / 8;

  /** Equations that moved too little to tell are probed again, this many times as far. */
  private static final int FARTHER = 16, MOST_PROBES = 4;

  /**
   * Returns nothing if the check fails or cannot be made, and else the error in x that it has met.
   * Terms that J does not show make an equation exactly 0 too early, as eˣ − 1 is at 10⁻¹⁷, so
   * where many are 0 a probe is made for the sake of the error estimate.
   */
  OptionalDouble hiddenError(Iterate<X, Y> at) {
    ErrorLevel<X, Y> level = error.level;
    double[] values = level.sizes(at.weighted(null).residual());
    int[] unproven = unproven(at, values);
    boolean zeros = Arrays.stream(values).filter(v -> v == 0).count() >= FEW * values.length;
    OptionalDouble hidden = OptionalDouble.empty();
    int[] unmoved = unproven;
    double length = NUDGE;
    for (int k = 0;
        k < MOST_PROBES
            && (unmoved.length > FEW * unproven.length
                || (zeros && hidden.isEmpty() && loop.hasEvaluationsLeft()));
        k++) {
      X nudge =
          loop.domain.scale(
              k % 2 == 0 ? length : -length, loop.growth.randomMove(at.point(), k / 2));
      Iterate<X, Y> probe = loop.probe(loop.withinBounds(loop.domain.add(at.point(), nudge)));
      if (probe != null) {
        Y image = level.jacobian().apply(loop.domain.subtract(probe.point(), at.point()));
        double[] due = Vectors.times(SHARE, level.multiples(image)),
            found = level.multiples(probe.changeFrom(at));
        if (Arrays.stream(unmoved).anyMatch(i -> found[i] < due[i] - ErrorLevel.MARGIN)) {
          return OptionalDouble.empty();
        }
        unmoved = Arrays.stream(unmoved).filter(i -> due[i] < 2 * ErrorLevel.MARGIN).toArray();
        length *= FARTHER;
        hidden =
            OptionalDouble.of(
                zeros ? loop.domain.norm(error.inverse.apply(probe.missedBy(at, -1, image))) : 0);
      }
    }
    return unproven.length == 0 ? OptionalDouble.of(hidden.orElse(0)) : hidden;
  }

  /**
   * An equation needs no probe if it is 0, or has fallen far on a way from the start that fits J.
   */
  private int[] unproven(Iterate<X, Y> at, double[] values) {
    ErrorLevel<X, Y> level = error.level;
    double[] first = level.sizes(loop.firstResidual()),
        linear = level.sizes(level.jacobian().apply(loop.domain.subtract(loop.start, at.point())));
    IntPredicate fallen =
        i ->
            values[i] <= RootEvidence.SMALL * first[i]
                && SHARE * linear[i] <= first[i] * at.weight(i);
    return IntStream.range(0, values.length)
        .filter(i -> values[i] > 0 && !fallen.test(i))
        .toArray();
  }
}
