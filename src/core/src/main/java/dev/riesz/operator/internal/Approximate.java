package dev.riesz.operator.internal;

import dev.riesz.operator.FrechetDifferentiable;

/**
 * A map whose values or derivative have errors above rounding level, as with finite differences or
 * a numerical integration. Solvers allow for the stated errors. A map that is made of others states
 * the worst of theirs.
 */
public interface Approximate {
  /** The relative errors of a map's values and of its derivative, beyond rounding. */
  record Accuracy(double value, double derivative) {
    public static final Accuracy EXACT = new Accuracy(0, 0);

    /** The worst among some maps. */
    public static Accuracy of(FrechetDifferentiable<?, ?>... maps) {
      Accuracy worst = EXACT;
      for (FrechetDifferentiable<?, ?> map : maps) {
        Accuracy own = map instanceof Approximate known ? known.accuracy() : EXACT;
        worst =
            new Accuracy(
                Math.max(worst.value, own.value), Math.max(worst.derivative, own.derivative));
      }
      return worst;
    }
  }

  Accuracy accuracy();
}
