package dev.riesz.solve;

import dev.riesz.internal.Checks;
import dev.riesz.solve.internal.continuation.Crossing;

/**
 * A root of F(x, λ) at which the derivative by x and λ together loses rank, so that as a rule
 * another branch crosses. {@link Continuation#branchOff} follows that one.
 *
 * @param <X> the vectors of the domain
 */
public final class BranchPoint<X> {
  final Crossing<X> crossing;

  BranchPoint(Crossing<X> crossing) {
    this.crossing = crossing;
  }

  /** Returns the unknowns. */
  public X x() {
    return crossing.point().x();
  }

  /** Returns the parameter. */
  public double lambda() {
    return crossing.point().lambda();
  }

  /** Returns whether the rank falls by only one. If not, several branches may cross here. */
  public boolean isSimple() {
    return crossing.isSimple();
  }

  @Override
  public String toString() {
    return Checks.format(
        "a %s branch point at lambda = %.9g", isSimple() ? "simple" : "multiple", lambda());
  }
}
