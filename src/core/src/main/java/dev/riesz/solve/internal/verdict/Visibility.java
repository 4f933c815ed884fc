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
 * Finds the directions that the linear solve does not see, because its rank was cut or its
 * iteration stopped. A small projection of F says nothing about those, unless F ignores them too.
 */
final class Visibility<X, Y> {
  /** Further solves take the rounding out of a null direction. Each gains at least two digits. */
  private static final int MOST_PASSES = 8;

  /** A direction is seen if one solve recovers all but this share of it. */
  private static final double LOST = 0.01;

  /**
   * A null direction's terms cancel to this multiple of the error of J. A solve cuts at its square.
   */
  private static final double NULL = 10;

  final LinearModel<X, Y> model;
  final double doubt;

  /** A null direction, once one has been met. */
  @Nullable X nullMove;

  /** Takes the relative error of J beyond rounding, or 0. */
  Visibility(LinearModel<X, Y> model, double doubt) {
    this.model = model.equilibrated(NULL * NULL * doubt);
    this.doubt = doubt;
  }

  /** Whether each direction is seen or null. */
  boolean isComplete() {
    return hidden(v -> v) == null;
  }

  /** A direction that is neither seen nor null, or null. The filter takes out known ones. */
  @Nullable X hidden(UnaryOperator<X> filter) {
    if (doubt == 0 && model.hasFullColumnRank()) {
      return null;
    }
    HilbertSpace<X> domain = model.jacobian.domain();
    X v = model.sensitivities().randomMove(1),
        lost = filter.apply(domain.subtract(v, model.solve(model.jacobian.apply(v)))),
        z = lost;
    double[] whole = Spaces.magnitudes(domain, v);
    Predicate<X> small = u -> Vectors.norm(shares(Spaces.magnitudes(domain, u), whole)) <= LOST;
    double before = Double.POSITIVE_INFINITY;
    for (int pass = 0;
        pass < MOST_PASSES && !small.test(lost) && small.test(domain.subtract(z, lost));
        pass++) {
      Y image = model.jacobian.apply(z);
      // Beside the terms of v, the error of differences would excuse a direction that light
      // equations see.
      double left = uncancelled(image, doubt > 0 ? z : v);
      if (left <= NULL * Math.max(doubt, 4 * EPS)) {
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

  /** The root mean square over the equations of an image, as a share of the terms of Jv. */
  double uncancelled(Y image, X v) {
    double[] terms = model.errorLevel().terms().apply(v);
    return Vectors.norm(shares(model.errorLevel().sizes(image), terms)) / Math.sqrt(terms.length);
  }

  private static double[] shares(double[] part, double[] whole) {
    return Vectors.tabulate(part.length, i -> whole[i] == 0 ? 0 : part[i] / whole[i]);
  }
}
