package dev.riesz.solve.internal.continuation;

import dev.riesz.space.Pair;

/**
 * How soon the bordered matrix would be singular within an arc, if it went on as it sets out from
 * either end. The matrices at the ends alone do not show an eigenvalue that crosses 0 and returns,
 * nor a step that changes branches at a branch point, since the determinants of the two branches
 * have opposite signs there.
 *
 * @param ahead the share of the arc from its first end, or infinity if the matrix stays regular
 * @param behind the same from its last end
 */
record Dip(double ahead, double behind) {
  /** The slope is taken over this share of the arc: local, yet far above the errors of J. */
  private static final double PROBE = 1.0 / 64;

  /** The slope is followed beyond the other end, which may lie next to the singular point. */
  private static final double REACH = 1.5;

  /** A singular point is at most half of the arc from one end. This leaves room for curvature. */
  private static final double DEEP = 0.75;

  /** The two shares add up to 1 at a corner, and to ½ at most where an eigenvalue touches 0. */
  private static final double MISMATCH = 0.25;

  static <X, Y> Dip of(Arc<X, Y> arc) {
    return new Dip(from(arc, arc.first(), PROBE), from(arc, arc.last(), 1 - PROBE));
  }

  private static <X, Y> double from(Arc<X, Y> arc, Node<X, Y> end, double share) {
    Equation<X, Y> equation = arc.corrector().equation();
    Pair<X, double[]> probe = arc.interpolate(arc.heightAt(share));
    if (equation.value(probe) == null) {
      return Double.POSITIVE_INFINITY;
    }
    return REACH
        * new Pencil<>(arc.corrector().plane(), end, equation.f.derivative(probe), REACH / PROBE)
            .firstSingularity()
            .orElse(Double.POSITIVE_INFINITY);
  }

  /** Whether the arc may hold a singular point. */
  boolean isDeep() {
    return Math.min(ahead, behind) <= DEEP;
  }

  /** Whether both ends point at the same singular point, and so lie on different branches. */
  boolean isCorner() {
    return Math.abs(ahead + behind - 1) <= MISMATCH;
  }
}
