package dev.riesz.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The choice of pivots, in fronts whose row and column 0 are not fully summed. */
class LuFrontTest {
  private static LuFront eliminated(double[]... columns) {
    int[] indices = IntStream.range(0, columns.length).toArray();
    LuFront front = new LuFront(indices, indices.clone(), 1, 0);
    front.matrix = columns;
    front.eliminate();
    return front;
  }

  @Test
  void aPivotBelowATwentiethOfItsColumnIsDelayed() {
    assertThat(eliminated(new double[] {1, 1}, new double[] {1, 0.04}).pivots()).isEmpty();
    assertThat(eliminated(new double[] {1, 1}, new double[] {1, -0.06}).pivots())
        .containsExactly(0.06);
  }

  @Test
  void theDiagonalIsPreferredWhileItIsHalfOfTheLargestEntry() {
    double[] first = {1, 0, 0};
    assertThat(eliminated(first.clone(), new double[] {0, 1, 0}, new double[] {0, 1, 0.6}).rows)
        .containsExactly(0, 1, 2);
    assertThat(eliminated(first.clone(), new double[] {0, 1, 0}, new double[] {0, 1, 0.4}).rows)
        .containsExactly(0, 2, 1);
  }

  @Test
  void aRejectedColumnIsTriedAgainAfterAnotherPivot() {
    // Column 2 is tried first and fails. Eliminating column 1 then reduces its entry 1 to 0.6.
    LuFront front =
        eliminated(new double[] {1, 0, 0}, new double[] {1, 0.1, 0}, new double[] {1, 0.04, 0.04});
    assertThat(front.pivots()).hasSize(2);
  }
}
