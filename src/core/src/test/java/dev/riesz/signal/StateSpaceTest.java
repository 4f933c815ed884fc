package dev.riesz.signal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Conversion to and from a transfer function, and the test of stability. */
@Tag("once")
class StateSpaceTest {
  @Test
  void aTransferFunctionSurvivesTheRoundTrip() {
    TransferFunction g =
        TransferFunction.of(new double[] {1, 27, 150, 200}, new double[] {1, 15, 54, 40});
    StateSpace system = StateSpace.of(g);
    assertThat(system.frequencyResponse(2)[0][0].subtract(g.at(new Complex(0, 2))).abs())
        .isLessThan(1e-13);
    assertThat(system.transferFunction(0, 0).numerator())
        .containsExactly(g.numerator(), within(1e-10));
  }

  /**
   * A chain of masses and springs, whose A is far from dissipative. A spring of negative stiffness
   * at its end makes it unstable.
   */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLargeSystemIsCalledUnstableOnlyIfItIs(boolean stable) {
    int m = 501;
    double[][] a = new double[2 * m][2 * m];
    for (int i = 0; i < m; i++) {
      a[i][m + i] = 1;
      a[m + i][m + i] = -0.01;
      for (int j = Math.max(0, i - 1); j <= Math.min(m - 1, i + 1); j++) {
        a[m + i][j] = i != j ? 1 : i > 0 || stable ? -2 : 0;
        a[m + i][m + j] += i == j ? -0.2 : 0.1;
      }
    }
    StateSpace chain =
        StateSpace.of(
            a,
            IntStream.range(0, 2 * m)
                .mapToObj(k -> new double[] {k == m ? 1 : 0})
                .toArray(double[][]::new),
            new double[][] {Vectors.unit(2 * m, stable ? m - 1 : 0)});
    if (stable) {
      assertThat(chain.h2Norm()).isPositive();
    } else {
      assertThatIllegalArgumentException()
          .isThrownBy(chain::h2Norm)
          .withMessageContaining("unstable");
    }
  }
}
