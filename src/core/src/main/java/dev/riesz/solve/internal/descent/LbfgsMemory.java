package dev.riesz.solve.internal.descent;

import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.List;

/** An inverse Hessian from the last few steps and changes of gradient: limited-memory BFGS. */
final class LbfgsMemory<X> {
  private static final int MEMORY = 12;

  /** Both are scaled so that the step has norm 1. */
  private record Secant<X>(X step, X change, double curvature) {}

  private final HilbertSpace<X> space;
  private final List<Secant<X>> known = new ArrayList<>();

  LbfgsMemory(HilbertSpace<X> space) {
    this.space = space;
  }

  void add(X step, X change) {
    double unit = 1 / space.norm(step);
    X s = space.scale(unit, step), y = space.scale(unit, change);
    double curvature = space.inner(s, y);
    if (curvature > 1e-8 * space.norm(y)) {
      known.add(0, new Secant<>(s, y, curvature));
      known.subList(Math.min(MEMORY, known.size()), known.size()).clear();
    } else {
      forget(); // the function is concave here, and old curvature would keep the steps short
    }
  }

  boolean isEmpty() {
    return known.isEmpty();
  }

  void forget() {
    known.clear();
  }

  /** The quasi-Newton correction for a gradient. */
  X divide(X gradient) {
    return divide(gradient, 0);
  }

  private X divide(X v, int age) {
    if (age == known.size()) {
      return age == 0
          ? v
          : space.scale(
              known.get(0).curvature() / Math.pow(space.norm(known.get(0).change()), 2), v);
    }
    Secant<X> pair = known.get(age);
    double along = space.inner(pair.step(), v) / pair.curvature();
    X rest = divide(space.combine(1, v, -along, pair.change()), age + 1);
    return space.combine(
        1, rest, along - space.inner(pair.change(), rest) / pair.curvature(), pair.step());
  }
}
