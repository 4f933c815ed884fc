package dev.riesz.function.internal.basis;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class GaussRuleTest {
  @Test
  void aRuleIsExactUpToTwiceItsSize() {
    for (int size = 1; size <= 70; size++) {
      GaussRule rule = GaussRule.of(size);
      assertThat(rule.nodes).isSorted();
      for (int power = 0; power < 2 * size; power++) {
        int p = power;
        assertThat(Vectors.dot(rule.weights, Vectors.map(rule.nodes, t -> Math.pow(t, p))))
            .isCloseTo(p % 2 == 0 ? 2.0 / (p + 1) : 0, within(16 * EPS));
      }
    }
  }

  @Property(tries = 100)
  void interpolationRecoversASeries(@ForAll long seed) {
    Random random = new Random(seed);
    double[] series = random.doubles(1 + random.nextInt(40), -1, 1).toArray();
    int n = series.length;
    assertThat(GaussRule.of(n).interpolate(t -> Legendre.value(series, t)))
        .containsExactly(series, within(4 * n * n * EPS));
  }

  @Test
  void aConstantLeavesNoRoundingInTheOtherTerms() {
    assertThat(GaussRule.of(16).interpolate(t -> 1e9 / 7))
        .containsExactly(Vectors.times(1e9 / 7, Vectors.unit(16, 0)), within(0.0));
  }
}
