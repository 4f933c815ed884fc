package dev.riesz.laws;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A map F at the point x under test, with its value and its derivative there. It evaluates F at
 * nearby points and forms the difference quotients that the Taylor tests compare with the
 * derivative.
 */
final class CheckedMap<X, Y> {
  /**
   * A nonzero component may move by this share of its size, which keeps its sign and its order of
   * magnitude.
   */
  private static final double REACH = 0.4;

  final FrechetDifferentiable<X, Y> f;
  final CheckedSpace<X> in;
  final CheckedSpace<Y> out;
  final X x;
  final Y value;
  final LinearOperator<X, Y> derivative;
  private Optional<RuntimeException> lastThrown = Optional.empty();

  CheckedMap(FrechetDifferentiable<X, Y> f, X x, CheckedSpace<X> in, CheckedSpace<Y> out) {
    this.f = f;
    this.in = in;
    this.out = out;
    this.x = x;
    this.value = out.copy(f.apply(x));
    this.derivative = f.derivative(x);
  }

  /**
   * Returns F at another point, unless that is far off, or F is undefined, not finite or throws
   * there. The kit chose that point, and may have gone too far, so none of these is a fault in
   * itself.
   */
  Optional<Y> valueAt(X point) {
    try {
      return isNear(point) && f.isDefinedAt(point)
          ? Optional.of(f.apply(point)).filter(y -> Double.isFinite(out.norm(y)))
          : Optional.empty();
    } catch (RuntimeException e) {
      lastThrown = Optional.of(e);
      return Optional.empty();
    }
  }

  /**
   * Whether no component has moved too far. A model can take hours to evaluate, or mean nothing, at
   * several times a parameter or at its negative.
   */
  private boolean isNear(X point) {
    return in.space
        .components()
        .map(
            c -> {
              double[] from = c.toComponents(x), to = c.toComponents(point);
              return IntStream.range(0, from.length)
                  .allMatch(
                      j -> from[j] == 0 || Math.abs(to[j] - from[j]) <= REACH * Math.abs(from[j]));
            })
        .orElse(true);
  }

  /** Throws what F last threw at another point, if anything. */
  void rethrow() {
    if (lastThrown.isPresent()) {
      throw lastThrown.get();
    }
  }

  /**
   * One step h from the point.
   *
   * @param change F(x + hv) − F(x)
   * @param error the Taylor remainder divided by h: (F(x + hv) − F(x))/h − F′(x)v
   */
  record Step<Y>(double h, Y change, Y error) {}

  /**
   * Steps to x + hv, if F has a value there. The derivative is applied to the step as it was
   * rounded, so that the rounding of x + hv does not count as an error.
   */
  Optional<Step<Y>> step(X v, double h) {
    X moved = in.space.combine(1, x, h, v);
    return valueAt(moved)
        .map(
            y -> {
              Y change = out.space.subtract(y, value);
              Y predicted =
                  derivative.apply(in.space.combine(1 / h, in.space.subtract(moved, x), 0, v));
              out.expectFinite(predicted, "the result of the derivative");
              return new Step<>(h, change, out.space.combine(1 / h, change, -1, predicted));
            });
  }

  /**
   * Removes the term in h from the errors of two steps, by Richardson extrapolation. What remains
   * tends to (true F′ − claimed F′)v.
   */
  Y extrapolate(Step<Y> coarse, Step<Y> fine) {
    double gap = coarse.h() - fine.h();
    return out.space.combine(coarse.h() / gap, fine.error(), -fine.h() / gap, coarse.error());
  }
}
