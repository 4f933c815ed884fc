package dev.riesz.signal;

import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * One mode of a reduced model, which contributes c·bᵀ/(s − λ) to its response for some vector c
 * over the outputs.
 *
 * @param pole λ, which is real or stands for a conjugate pair
 * @param direction b, the combination of the inputs that drives the mode; its scale does not matter
 */
record Mode(Complex pole, List<Complex> direction) {
  /** Returns the number of real states that the mode takes. */
  int order() {
    return pole.getImaginary() == 0 ? 1 : 2;
  }
}
