package dev.riesz.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import java.util.List;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TransferFunctionTest {
  @ParameterizedTest
  @ValueSource(doubles = {1e4, 1e8, 1e12, 1e30})
  void aSlowPoleKeepsItsResponseBesideAFastOne(double spread) {
    var system = TransferFunction.of(new double[] {1}, new double[] {1, spread, 1});
    assertThat(system.stepResponse(spread, 2 * spread, 1e6 * spread))
        .containsExactly(new double[] {-Math.expm1(-1), -Math.expm1(-2), 1}, within(1e-7));
  }

  @Test
  void repeatedPolesMultiplyBackToTheDenominator() {
    for (double[] factor :
        List.of(
            new double[] {1, 1},
            new double[] {1, 0.3},
            new double[] {1, 1, 7},
            new double[] {1, 1000.01, 10})) {
      double[] denominator = {1, 40};
      for (int power = 1; power <= 6; power++) {
        denominator = Polynomials.multiply(denominator, factor);
        double[] product = {1};
        for (Complex pole : TransferFunction.of(new double[] {1}, denominator).poles()) {
          if (pole.getImaginary() >= 0) {
            product =
                Polynomials.multiply(
                    product,
                    pole.getImaginary() == 0
                        ? new double[] {1, -pole.getReal()}
                        : new double[] {1, -2 * pole.getReal(), pole.abs() * pole.abs()});
          }
        }
        assertThat(Vectors.quotient(product, denominator))
            .containsExactly(Vectors.filled(denominator.length, 1), within(1e-12));
      }
    }
    assertThat(
            TransferFunction.of(new double[] {1}, new double[] {1, 6, 15, 20, 15, 6, 1})
                .poles()
                .stream()
                .mapToDouble(Complex::getReal)
                .sum())
        .isCloseTo(-6, within(1e-14));
  }

  @Test
  void responsesAreExactForARepeatedPoleAndAFeedthrough() {
    assertThat(TransferFunction.of(new double[] {1}, new double[] {1, 2, 1}).impulseResponse(0, 2))
        .containsExactly(new double[] {0, 2 * Math.exp(-2)}, within(1e-15));
    assertThat(TransferFunction.of(new double[] {3, 1}, new double[] {1, 1}).stepResponse(0, 2))
        .containsExactly(new double[] {3, 1 + 2 * Math.exp(-2)}, within(1e-15));
  }
}
