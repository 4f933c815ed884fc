package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Finds directions that the linear solve overlooks, because it truncated the rank or its iteration
 * stopped early. A small Jp says nothing about such a <em>hidden</em> direction, unless it is truly
 * null, so that F does not change along it. The test takes a random v, and examines the part v −
 * J⁺Jv that a solve fails to recover.
 */
final class Visibility<X, Y> {
  /**
   * The most steps of iterative refinement that remove rounding error from a supposed null
   * direction.
   */
  private static final int MOST_PASSES = 8;

  /** A direction is seen if one solve recovers all but this share of it. */
  private static final double LOST = 0.01;

  /**
   * A direction is null if its terms cancel to this multiple of the relative error of J. With an
   * inexact J, singular values below the square of this multiple times that error are damped.
   */
  private static final double NULL = 10;

  /** The relative error of a product with an exact J. */
  private static final double ROUNDING = 4 * EPS;

  final LinearModel<X, Y> model;

  /** The relative error of J beyond rounding, or 0. */
  final double derivativeError;

  /** A null direction, once one has been met. */
  @Nullable X nullMove;

  Visibility(LinearModel<X, Y> model, double derivativeError) {
    this.model = model.equilibrated(NULL * NULL * derivativeError);
    this.derivativeError = derivativeError;
  }

  /** Whether each direction is seen or null. */
  boolean isComplete() {
    return hidden(v -> v) == null;
  }

  /**
   * Returns a hidden direction, or null if there is none.
   *
   * @param filter removes from a vector the directions that are already accounted for
   */
  @Nullable X hidden(UnaryOperator<X> filter) {
    if (derivativeError == 0 && model.hasFullColumnRank()) {
      return null;
    }
    HilbertSpace<X> domain = model.jacobian.domain();
    X v = model.sensitivities().randomMove(1),
        lost = filter.apply(domain.subtract(v, model.solve(model.jacobian.apply(v)))),
        z = lost;
    double[] whole = Spaces.magnitudes(domain, v);
    Predicate<X> small = u -> Vectors.norm(ratios(Spaces.magnitudes(domain, u), whole)) <= LOST;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 0;
        pass < MOST_PASSES && !small.test(lost) && small.test(domain.subtract(z, lost));
        pass++) {
      Y image = model.jacobian.apply(z);
      // With an inexact J the image is compared with the terms of z itself. The larger terms of v
      // would excuse a direction that only the lightly weighted equations depend on.
      double left = uncancelled(image, derivativeError > 0 ? z : v);
      if (left <= NULL * Math.max(derivativeError, ROUNDING)) {
        nullMove = z;
        return null;
      } else if (!(left < before / 2)) {
        break;
      }
      before = left;
      z = filter.apply(domain.subtract(z, model.solve(image)));
    }
    return small.test(lost) ? null : lost;
  }

  /**
   * How little the terms of Jv cancel: the root mean square over the equations of
   * |imageᵢ|/Σⱼ|Jᵢⱼ||vⱼ|.
   */
  double uncancelled(Y image, X v) {
    double[] terms = model.errorLevel().terms().apply(v);
    return Vectors.norm(ratios(model.errorLevel().sizes(image), terms)) / Math.sqrt(terms.length);
  }

  private static double[] ratios(double[] part, double[] whole) {
    return Vectors.tabulate(part.length, i -> whole[i] == 0 ? 0 : part[i] / whole[i]);
  }
}
