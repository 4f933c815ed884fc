package dev.riesz.operator.internal;

import dev.riesz.operator.FrechetDifferentiable;

/**
 * A map that knows itself to be less accurate than rounding. A map that holds one passes that on.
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
