package dev.riesz.laws;

import java.util.function.Function;
import java.util.stream.DoubleStream;

/**
 * Measures the error that an iteration to a tolerance, or a low precision, leaves in an operator.
 *
 * <p>Such an error depends on the argument irregularly, so the operator does not quite add. A wrong
 * or missing term is linear, however small it is, and adds exactly. The failure to add thus tells
 * the two apart, and shows how large an error the inner tolerance can account for.
 */
final class InnerTolerance {
  /** As large a multiple as the law of linearity tries, and a power of 2, which rounds nothing. */
  private static final double MULTIPLE = 0x1p20;

  /** Two samples of one irregular error may differ by this factor. */
  private static final double SCATTER = 10;

  /**
   * The laws allow for rounding with a margin of about a thousand. An error above this share of
   * that allowance is measured, since on other vectors it may exceed the whole.
   */
  private static final double ROUNDING_SHARE = 0.02;

  /** An iteration can end exactly on some vectors, as conjugate gradients do in a small space. */
  private static final int SAMPLES = 4;

  private InnerTolerance() {}

  /**
   * The relative error of an operator that looks like an inner tolerance, or 0 if it adds to within
   * rounding or is truly nonlinear.
   *
   * @param back a map in the other direction, such as the adjoint
   */
  static <X, Y> double of(Action<X, Y> a, Function<Y, X> back) {
    return DoubleStream.generate(() -> sample(a, back)).limit(SAMPLES).max().orElseThrow();
  }

  private static <X, Y> double sample(Action<X, Y> a, Function<Y, X> back) {
    // An iteration treats two random vectors much alike. The filtered one has another spectrum.
    X x = a.in.drawAny(), filtered = back.apply(a.apply(a.in.drawAny()));
    double ratio = a.in.norm(x) / a.in.norm(filtered);
    return ratio > 0 && Double.isFinite(ratio) ? on(a, x, a.in.space.scale(ratio, filtered)) : 0;
  }

  /** The same as {@link #of}, from two given vectors of like size. */
  static <X, Y> double on(Action<X, Y> a, X x, X z) {
    Y y = a.apply(x);
    double usual = failureToAdd(a, x, z, 1),
        // An absolute tolerance shows most on small arguments.
        error = Math.max(usual, failureToAdd(a, x, z, 1 / MULTIPLE));
    if (error == 0 || !Double.isFinite(error)) {
      return 0;
    }
    // A square or a clip grows with the argument, and an absolute value is not odd. An iteration
    // is odd, unless it starts from its last result, and then it does not repeat either.
    double unrepeated = a.out.distance(a.apply(x), y),
        even = a.out.norm(a.out.space.add(a.apply(a.in.space.scale(-1, x)), y));
    boolean nonlinear =
        failureToAdd(a, x, z, MULTIPLE) > SCATTER * error
            || even > SCATTER * unrepeated + a.roundingIn(x, y);
    return nonlinear ? 0 : error;
  }

  /** ‖A(u + v) − Au − Av‖ over the smaller image, for u = cx and v = cz; 0 if it is rounding. */
  private static <X, Y> double failureToAdd(Action<X, Y> a, X x, X z, double c) {
    X u = a.in.space.scale(c, x), v = a.in.space.scale(c, z), both = a.in.space.add(u, v);
    Y first = a.apply(u), second = a.apply(v), sum = a.out.space.add(first, second);
    double gap = a.out.distance(a.apply(both), sum);
    return gap > ROUNDING_SHARE * a.roundingIn(both, sum)
        ? gap / Math.min(a.out.norm(first), a.out.norm(second))
        : 0;
  }
}
