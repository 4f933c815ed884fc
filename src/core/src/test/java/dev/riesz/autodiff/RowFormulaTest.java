package dev.riesz.autodiff;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RowFormulaTest {
  private static final double[] AT = {1.5, 0.3, 0};

  private static Real peak(Real[] p, int i) {
    return p[0].times(p[1].times(i * 1e-3).plus(p[2]).square().negate().exp()).div(p[0].plus(p[1]));
  }

  private static double[] entries(FrechetDifferentiable<double[], double[]> f) {
    return Stream.of(f.derivative(AT).matrix().orElseThrow().toColumns())
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private static void assertAsForwards(Autodiff.Component formula) {
    var forward =
        Autodiff.forward(
            EuclideanSpace.of(3),
            EuclideanSpace.of(300),
            p -> IntStream.range(0, 300).mapToObj(i -> formula.at(p, i)).toArray(Real[]::new));
    assertThat(entries(Autodiff.of(EuclideanSpace.of(3), EuclideanSpace.of(300), formula)))
        .containsExactly(entries(forward), within(1e-12));
  }

  @Test
  void rowsAgreeWithForwardMode() {
    assertAsForwards(RowFormulaTest::peak);
    assertAsForwards((p, i) -> i % 2 == 0 ? Real.of(i) : p[1]);
    assertAsForwards((p, i) -> p[2].square().plus(p[2].times(p[1]).square()).sqrt().plus(p[0]));
  }

  @Test
  void aFormulaMayCarryResultsFromRowToRow() {
    Real[] state = new Real[1];
    assertAsForwards((p, i) -> state[0] = i == 0 ? p[0] : state[0].times(p[1]).plus(p[2]));
  }

  @Test
  void aFormulaMayStartThreads() {
    assertAsForwards(
        (p, i) ->
            CompletableFuture.supplyAsync(() -> peak(p, i), task -> new Thread(task).start())
                .join()
                .times(p[1]));
  }

  @Test
  void sharingRowsAmongThreadsChangesNoBit() {
    var space = EuclideanSpace.of(20_000);
    assertThat(
            Arrays.equals(
                entries(Autodiff.parallel(EuclideanSpace.of(3), space, RowFormulaTest::peak)),
                entries(Autodiff.of(EuclideanSpace.of(3), space, RowFormulaTest::peak))))
        .isTrue();
  }
}
