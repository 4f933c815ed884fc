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
 * Checks by values of F that J is not far too large at a supposed root. The error level is computed
 * from J, so an inflated derivative, as beside a pole, would let any point pass for a root. The
 * check perturbs x slightly, and requires each equation to change by a fair part of what J
 * predicts.
 */
record ResponseCheck<X, Y>(SolverLoop<X, Y> loop, PropagatedError<X, Y> error) {
  /**
   * An equation must change by at least this fraction of the predicted change. Only a gross error
   * of J matters here.
   */
  private static final double SHARE = 1.0 / 8;

  /** A relative move that stands well clear of rounding, and over which F is still linear. */
  private static final double NUDGE = 0x1p14 * EPS;

  /**
   * This fraction of the equations may remain undecided because the probes moved them too little.
   * It is also the fraction of exact zeros from which on hidden terms are probed for.
   */
  private static final double FEW = 1.0 / 8;

  /** Equations that moved too little to tell are probed again, this many times as far. */
  private static final int FARTHER = 16, MOST_PROBES = 4;

  /**
   * Returns the further error in x that the probes reveal, or nothing if the check fails or cannot
   * be made. Terms that J does not show can make an equation exactly 0 too early, as eˣ − 1 is at x
   * = 10⁻¹⁷. So where many equations are 0, a probe is made just for the error estimate.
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
        double[] required = Vectors.times(SHARE, level.multiples(image)),
            found = level.multiples(probe.changeFrom(at));
        if (Arrays.stream(unmoved).anyMatch(i -> found[i] < required[i] - ErrorLevel.MARGIN)) {
          return OptionalDouble.empty();
        }
        unmoved = Arrays.stream(unmoved).filter(i -> required[i] < 2 * ErrorLevel.MARGIN).toArray();
        length *= FARTHER;
        hidden =
            OptionalDouble.of(
                zeros ? loop.domain.norm(error.inverse.apply(probe.modelError(at, -1, image))) : 0);
      }
    }
    return unproven.length == 0 ? OptionalDouble.of(hidden.orElse(0)) : hidden;
  }

  /**
   * The equations that need a probe. One does not if it is 0, or if it has fallen far from a first
   * value that is consistent with J.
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
