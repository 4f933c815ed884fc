package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the error in x that the error level ν of F causes. It samples J⁺(±ν) with random signs,
 * as in statistical condition estimation. The judge uses it to tell whether a correction is only
 * rounding error, and for the error estimate of a solution.
 */
final class PropagatedError<X, Y> {
  /** The most samples drawn. One is too often small by chance, and four almost never all are. */
  private static final int MOST_SAMPLES = 4;

  /** A correction may be this many times the largest sample, and still be rounding. */
  private static final double MULTIPLE = 4;

  final ErrorLevel<X, Y> level;

  /** Applies J⁺. */
  final Function<Y, X> inverse;

  private final HilbertSpace<X> domain;
  private final List<X> samples = new ArrayList<>();

  PropagatedError(ErrorLevel<X, Y> level, Function<Y, X> inverse) {
    this.level = level;
    this.inverse = inverse;
    this.domain = level.jacobian().domain();
  }

  private X sample(int k) {
    while (samples.size() <= k) {
      Components<Y> rows = level.rows();
      if (rows != null) {
        samples.add(
            inverse.apply(
                rows.fromComponents(
                    Vectors.randomlyScaled(level.levels(), new SplittableRandom(samples.size())))));
      } else {
        // Without components there are no signs to draw. The samples lie along the correction and
        // along x, scaled to change F by ‖ν‖.
        X v = samples.isEmpty() ? inverse.apply(level.at().residual()) : level.at().point();
        double image = level.jacobian().codomain().norm(level.jacobian().apply(v));
        samples.add(
            domain.scale(
                image > 0 && (samples.isEmpty() || image > level.norm() / Math.sqrt(EPS))
                    ? level.norm() / image
                    : 0,
                v));
      }
    }
    return samples.get(k);
  }

  /**
   * The size of this error, with the rounding of x itself.
   *
   * @param stated the relative error that F states, beyond rounding
   * @param more a further error of F, or null to take a second sample in its place
   */
  double norm(double stated, @Nullable Y more) {
    X second = more == null ? domain.scale(1 + stated / EPS, sample(1)) : inverse.apply(more);
    return EPS * domain.norm(level.at().point())
        + (1 + stated / EPS) * domain.norm(sample(0))
        + domain.norm(second);
  }

  /**
   * Whether this error accounts for a correction. That is stricter than that each equation holds:
   * on a fine mesh, rounding errors average out under J⁺, while a smooth residual of the same size
   * does not. Each unknown is weighted by its effect on F/ν, so that a large one cannot hide
   * another.
   */
  boolean explains(X correction) {
    if (level.rows() == null) {
      return true;
    }
    double[] weights =
        Magnitudes.transposeTimes(
            level.jacobian(),
            Vectors.map(level.levels(), nu -> nu < Double.MIN_NORMAL ? 0 : EPS / nu));
    Arrays.setAll(weights, j -> Double.isFinite(weights[j]) ? weights[j] : 0);
    ToDoubleFunction<X> size =
        v -> Vectors.norm(Vectors.product(weights, Spaces.magnitudes(domain, v)));
    double left =
        size.applyAsDouble(correction) / MULTIPLE - EPS * size.applyAsDouble(level.at().point());
    return IntStream.range(0, MOST_SAMPLES)
        .anyMatch(k -> left <= 0 || left <= size.applyAsDouble(sample(k)));
  }

  /**
   * This error with each level raised to that of JJ⁺(±ν). Where J is not onto, a least-squares
   * solution spreads the error of each equation over the others.
   */
  PropagatedError<X, Y> spreadOverEquations() {
    ErrorLevel<X, Y> most = level;
    for (int k = 0; k < MOST_SAMPLES; k++) {
      most = most.atLeast(level.sizes(level.jacobian().apply(sample(k))));
    }
    return new PropagatedError<>(most, inverse);
  }
}
