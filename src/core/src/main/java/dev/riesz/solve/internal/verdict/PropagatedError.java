package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import dev.riesz.space.internal.Uncopied;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the error in x that the error of evaluating F causes. That is the {@link ErrorLevel} ν,
 * a vector with one entry for each equation. This class samples J⁺(±ν) with random signs, as in
 * statistical condition estimation. The {@link Judge} uses it to tell whether a Newton correction
 * is only rounding error, and for the error estimate of a solution.
 */
final class PropagatedError<X, Y> {
  /** The most samples drawn. One is too often small by chance, and four almost never all are. */
  private static final int MOST_SAMPLES = 4;

  /**
   * A correction may be this many times the largest sample, and still be rounding. The true
   * rounding error is one more such sample, which seldom exceeds the others by as much.
   */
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
                Uncopied.fromComponents(
                    rows,
                    Vectors.randomlyScaled(level.levels(), new SplittableRandom(samples.size())))));
      } else {
        // Without components there are no signs to draw. The samples lie along the correction and
        // along x, scaled to change F by ‖ν‖. The second is dropped if Jx is within 1/√ε of ‖ν‖,
        // for x
        // then lies so near the null space of J that scaling it would give a huge, meaningless
        // error.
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
   * The size of this error: the rounding of x itself, plus two samples, since one is often small by
   * chance. ν is ε times the terms of F, so a relative error δ in those terms multiplies it by 1 +
   * δ/ε.
   *
   * @param stated δ, as F declares it through {@link dev.riesz.operator.internal.Approximate}
   * @param more a known error of F, whose effect replaces the second sample; or null
   */
  double norm(double stated, @Nullable Y more) {
    X second = more == null ? domain.scale(1 + stated / EPS, sample(1)) : inverse.apply(more);
    return EPS * domain.norm(level.at().point())
        + (1 + stated / EPS) * domain.norm(sample(0))
        + domain.norm(second);
  }

  /**
   * Whether this error accounts for a correction. This asks more than |Fᵢ| ≤ νᵢ for each i: on a
   * fine mesh, rounding errors average out under J⁺, while a smooth residual of the same size does
   * not. Unknown j has the weight Σᵢ|Jᵢⱼ|/νᵢ, so that a large one cannot hide another. Without
   * components in the codomain there are no samples to compare with, and every correction passes.
   */
  boolean explains(X correction) {
    if (level.rows() == null) {
      return true;
    }
    // The factor ε only keeps the weights from overflowing. An equation with no error level, and an
    // unknown whose weight is not finite, give no scale and are left out.
    double[] weights =
        Magnitudes.transposeTimes(
            level.jacobian(),
            Vectors.map(level.levels(), nu -> nu < Double.MIN_NORMAL ? 0 : EPS / nu));
    Arrays.setAll(weights, j -> Double.isFinite(weights[j]) ? weights[j] : 0);
    ToDoubleFunction<X> size =
        v -> Vectors.norm(Vectors.product(weights, Spaces.magnitudes(domain, v)));
    double unexplained =
        size.applyAsDouble(correction) / MULTIPLE - EPS * size.applyAsDouble(level.at().point());
    return IntStream.range(0, MOST_SAMPLES)
        .anyMatch(k -> unexplained <= 0 || unexplained <= size.applyAsDouble(sample(k)));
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
