package dev.riesz.space;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;

/** A space whose inner product is given by a matrix. */
class GramSpaceTest {
  @Test
  void badGramMatricesAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> GramSpace.of(new double[][] {{1, 2}, {2, 1}}))
        .withMessageContaining("positive definite");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> GramSpace.of(new double[][] {{1, 0.5}, {0, 1}}))
        .withMessageContaining("symmetric");
  }
}
