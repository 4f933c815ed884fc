package dev.riesz.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RealTest {
  @ParameterizedTest
  @CsvSource({"true, true", "true, false", "false, true", "false, false"})
  void aNumberKeptFromAnotherEvaluationIsRefused(boolean forward, boolean valueFirst) {
    for (BinaryOperator<Real> use :
        List.<BinaryOperator<Real>>of(
            (kept, x) -> kept.times(x), (kept, x) -> x.plus(kept), (kept, x) -> kept.sin())) {
      Real[] kept = new Real[1];
      UnaryOperator<Real[]> formula =
          x -> {
            kept[0] = kept[0] == null ? x[0].exp() : kept[0];
            return new Real[] {use.apply(kept[0], x[0])};
          };
      var line = EuclideanSpace.of(1);
      var f =
          forward ? Autodiff.forward(line, line, formula) : Autodiff.reverse(line, line, formula);
      Object unused = valueFirst ? f.apply(new double[] {1}) : f.derivative(new double[] {1});
      assertThatThrownBy(() -> f.derivative(new double[] {2}))
          .hasMessageContaining("kept from another evaluation");
    }
  }

  @Test
  void erfcKeepsItsValueAndSlopeInTheTail() {
    Real tail = Real.variable(10).erfc();
    assertThat(tail.value()).isCloseTo(2.088487583762545e-45, withinPercentage(1e-13));
    assertThat(tail.factor)
        .isCloseTo(-2 / Math.sqrt(Math.PI) * Math.exp(-100), withinPercentage(1e-13));
  }
}
