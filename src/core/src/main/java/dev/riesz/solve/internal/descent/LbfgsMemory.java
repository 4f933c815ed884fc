package dev.riesz.solve.internal.descent;

import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.List;

/**
 * The limited-memory BFGS approximation of an inverse Hessian, from the last few steps and the
 * changes of the gradient over them. {@link NullSpaceDescent} scales its moves by it.
 */
final class LbfgsMemory<X> {
  /** The number of pairs kept. Each costs two vectors and two inner products for each use. */
  private static final int MEMORY = 12;

  /**
   * A pair is kept only if the cosine between step and change exceeds this, so that the
   * approximation stays safely positive definite.
   */
  private static final double LEAST_COSINE = 1e-8;

  /** A step s, the change y of the gradient over it, and (s, y), scaled so that ‖s‖ = 1. */
  private record Secant<X>(X step, X change, double curvature) {}

  private final HilbertSpace<X> space;

  /** The pairs, newest first. */
  private final List<Secant<X>> pairs = new ArrayList<>();

  LbfgsMemory(HilbertSpace<X> space) {
    this.space = space;
  }

  void add(X step, X change) {
    double unit = 1 / space.norm(step);
    X s = space.scale(unit, step), y = space.scale(unit, change);
    double curvature = space.inner(s, y);
    if (curvature > LEAST_COSINE * space.norm(y)) {
      pairs.add(0, new Secant<>(s, y, curvature));
      pairs.subList(Math.min(MEMORY, pairs.size()), pairs.size()).clear();
    } else {
      forget(); // the function is concave here, and old curvature would keep the steps short
    }
  }

  boolean isEmpty() {
    return pairs.isEmpty();
  }

  void forget() {
    pairs.clear();
  }

  /** The quasi-Newton correction for a gradient. */
  X applyInverse(X gradient) {
    return applyInverse(gradient, 0);
  }

  /**
   * Nocedal's two-loop recursion, on the pairs from this age on. The innermost matrix is (s, y)/(y,
   * y) times the identity, for the newest pair.
   */
  private X applyInverse(X v, int age) {
    if (age == pairs.size()) {
      return age == 0
          ? v
          : space.scale(
              pairs.get(0).curvature() / Math.pow(space.norm(pairs.get(0).change()), 2), v);
    }
    Secant<X> pair = pairs.get(age);
    double along = space.inner(pair.step(), v) / pair.curvature();
    X rest = applyInverse(space.combine(1, v, -along, pair.change()), age + 1);
    return space.combine(
        1, rest, along - space.inner(pair.change(), rest) / pair.curvature(), pair.step());
  }
}
