package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The error that the error level of F causes in x: J⁺(±ν), sampled with random signs. */
final class PropagatedError<X, Y> {
  /** One sample is small by chance too often, and four almost never are. */
  private static final int FEWEST_SAMPLES = 2, MOST_SAMPLES = 4;

  /** A correction may be this many times the largest sample, and still be rounding. */
  private static final double MULTIPLE = 4;

  final ErrorLevel<X, Y> level;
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
      samples.add(inverse.apply(level.sample(new SplittableRandom(samples.size()))));
    }
    return samples.get(k);
  }

  /** The size of this error, with the rounding of x itself and an error that F states. */
  double size(double stated) {
    return EPS * domain.norm(level.at().point())
        + (1 + stated / EPS)
            * IntStream.range(0, FEWEST_SAMPLES)
                .mapToDouble(k -> domain.norm(sample(k)))
                .max()
                .orElseThrow();
  }

  /**
   * Whether a correction is no more than this error. On a fine mesh rounding averages out, and a
   * true residual of the same size does not. Each unknown is weighed by its effect on F/ν, so that
   * a large one hides no other.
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

  /** Where J is not onto, least squares carries the error of each equation into the others. */
  PropagatedError<X, Y> shared() {
    ErrorLevel<X, Y> most = level;
    for (int k = 0; k < MOST_SAMPLES; k++) {
      most = most.atLeast(level.sizes(level.jacobian().apply(sample(k))));
    }
    return new PropagatedError<>(most, inverse);
  }
}
