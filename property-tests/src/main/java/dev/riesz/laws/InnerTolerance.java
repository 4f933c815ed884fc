package dev.riesz.laws;

/**
 * Measures the error that an iteration to a tolerance, or a low precision, leaves in an operator.
 *
 * <p>Such an error depends on the argument irregularly, so A(x + y) differs a little from Ax + Ay.
 * A wrong or missing term is linear, however small it is, and adds exactly. The failure to add thus
 * tells the two apart, and shows how large an error the inner tolerance can account for.
 *
 * <p>An iteration can be exact on most vectors and not on a few. So the check that failed is run
 * again, and the measurement is made on every argument that it gives to an operator.
 */
final class InnerTolerance {
  /**
   * The error is measured again at this multiple of the argument. It is about the largest that the
   * law of linearity tries, and a power of 2, so that scaling is exact.
   */
  private static final double MULTIPLE = 0x1p20;

  /** Two samples of one irregular error may differ by this factor. */
  private static final double SCATTER = 10;

  /**
   * The laws allow for rounding with a margin of about a thousand. An error above this share of
   * that allowance is measured, since some law may magnify it beyond the whole.
   */
  private static final double ROUNDING_SHARE = 0.02;

  private double largest;
  private double magnification = 1;

  /** The largest relative error so far that looks like an inner tolerance, or 0. */
  double largest() {
    return magnification * largest;
  }

  /** Notes that the laws of this check magnify the error of an operator by up to this factor. */
  void magnifyBy(double factor) {
    magnification = factor;
  }

  /** Measures how well an operator adds x and a vector of the same norm in another direction. */
  <X, Y> void measure(Action<X, Y> a, X x, X direction) {
    double ratio = a.in.norm(x) / a.in.norm(direction);
    if (!(ratio > 0 && Double.isFinite(ratio))) {
      return;
    }
    X z = a.in.space.scale(ratio, direction);
    double error = failureToAdd(a, x, z, 1);
    if (error <= largest) {
      return;
    }
    // The error of a relative tolerance does not depend on the size of the argument. That of a
    // quadratic term grows. That of an absolute tolerance is so large on small arguments that an
    // accuracy which covered it would cover true faults too.
    double scaled = failureToAdd(a, x, z, MULTIPLE);
    if (scaled <= SCATTER * error && error <= SCATTER * scaled && isOdd(a, x)) {
      largest = error;
    }
  }

  /** ‖A(u + v) − Au − Av‖ over the larger image, for u = cx and v = cz; 0 if it is rounding. */
  private static <X, Y> double failureToAdd(Action<X, Y> a, X x, X z, double c) {
    X u = a.in.space.scale(c, x), v = a.in.space.scale(c, z);
    Y first = a.applyToCopy(u), second = a.applyToCopy(v);
    double gap =
        a.out.distance(a.applyToCopy(a.in.space.add(u, v)), a.out.space.add(first, second));
    return gap > ROUNDING_SHARE * (a.roundingIn(u, first) + a.roundingIn(v, second))
        ? gap / Math.max(a.out.norm(first), a.out.norm(second))
        : 0;
  }

  /**
   * Whether A(−x) = −Ax, as closely as Ax repeats. An absolute value breaks that. An iteration
   * keeps it, unless it starts from its last result, and then it does not repeat either.
   */
  private static <X, Y> boolean isOdd(Action<X, Y> a, X x) {
    Y y = a.applyToCopy(x), opposite = a.applyToCopy(a.in.space.scale(-1, x));
    return a.out.norm(a.out.space.add(y, opposite))
        <= SCATTER * a.out.distance(a.applyToCopy(x), y) + a.roundingIn(x, y);
  }
}
