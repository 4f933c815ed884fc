package dev.riesz.solve.internal.continuation;

import dev.riesz.solve.Branch;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;

/** A branch point, with what is needed to leave it on another branch. */
public final class Crossing<X> {
  final Pair<X, double[]> at;

  /** A null vector of J, at right angles in {@link #balance} to the branch that led here. */
  final Pair<X, double[]> across;

  final Units<X> balance;

  /** The units of the arclength on that branch. */
  final Units<X> units;

  private final boolean simple;

  Crossing(
      Pair<X, double[]> at,
      Pair<X, double[]> across,
      Units<X> balance,
      Units<X> units,
      boolean simple) {
    this.at = at;
    this.across = across;
    this.balance = balance;
    this.units = units;
    this.simple = simple;
  }

  public Branch.Point<X> point() {
    return new Branch.Point<>(at.first(), Unknowns.lambdaOf(at));
  }

  /** Whether J loses only one in rank. */
  public boolean isSimple() {
    return simple;
  }

  public HilbertSpace<Pair<X, double[]>> space() {
    return units.unknowns.space;
  }
}
