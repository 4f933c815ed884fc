package dev.riesz.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.space.EuclideanSpace;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The values of derivatives by finite differences, forward mode and reverse mode. */
class DerivativeValuesTest {
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-15, 1e-12, 1, 1e12})
  void finiteDifferencesWorkAtEverySize(double at) {
    // One function varies on the scale of x, and the other on a scale of at least 1.
    EuclideanSpace line = EuclideanSpace.of(1);
    for (double unit : new double[] {at == 0 ? 1e-9 : at, Math.max(1, at)}) {
      var f = FiniteDifferences.of(line, line, x -> new double[] {Math.exp(x[0] / unit)});
      assertThat(f.derivative(new double[] {at}).apply(new double[] {1})[0])
          .isCloseTo(Math.exp(at / unit) / unit, withinPercentage(1e-5));
    }
  }

  @Test
  void bothModesDifferentiateEveryFunction() {
    UnaryOperator<Real[]> formula =
        x -> {
          Real a = x[0], b = x[1];
          return new Real[] {
            a.plus(b),
            a.minus(b),
            a.times(b),
            a.div(b),
            a.pow(b),
            a.atan2(b),
            a.max(b),
            a.min(b),
            a.negate(),
            a.reciprocal(),
            a.square(),
            a.sqrt(),
            a.pow(1.7),
            a.exp(),
            a.expm1(),
            a.log(),
            a.log1p(),
            a.sin(),
            a.cos(),
            a.tan(),
            a.asin(),
            a.acos(),
            a.atan(),
            a.sinh(),
            a.cosh(),
            a.tanh(),
            a.minus(1).abs(),
            a.div(3).plus(a.times(a)),
            Real.of(2)
          };
        };
    EuclideanSpace in = EuclideanSpace.of(2), out = EuclideanSpace.of(29);
    double[] at = {0.4, 1.3}, along = {1, -0.7};
    var forward = Autodiff.forward(in, out, formula);
    double[] expected = FiniteDifferences.of(in, out, forward::apply).derivative(at).apply(along);
    assertThat(forward.derivative(at).apply(along)).containsExactly(expected, within(1e-8));
    assertThat(Autodiff.reverse(in, out, formula).derivative(at).apply(along))
        .containsExactly(expected, within(1e-8));
  }
}
