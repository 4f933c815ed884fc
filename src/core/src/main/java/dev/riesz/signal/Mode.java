package dev.riesz.signal;

import java.util.List;
import org.apache.commons.math3.complex.Complex;

/** A real pole, or one of a conjugate pair, with the mixture of the inputs that drives it. */
record Mode(Complex pole, List<Complex> direction) {
  int order() {
    return pole.getImaginary() == 0 ? 1 : 2;
  }
}
