package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class ImplicitMapTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1);
  private static final double[] FOUR = {4};

  private final AtomicBoolean interrupts = new AtomicBoolean();

  private final FrechetDifferentiable<double[], double[]> squareRoot =
      ImplicitMap.of(
          Autodiff.of(
              LINE,
              LINE,
              LINE,
              (u, p, i) -> {
                if (interrupts.getAndSet(false)) {
                  Thread.currentThread().interrupt();
                }
                return u[0].square().minus(p[0]);
              }),
          new double[] {1});

  @Test
  void anInterruptCancelsASolveAndIsNotRemembered() {
    interrupts.set(true);
    StopReason reason =
        new LevenbergMarquardt().solve(squareRoot.minus(new double[] {3}), FOUR).stopReason();
    assertThat(Thread.interrupted()).isTrue();
    assertThat(reason).isEqualTo(StopReason.CANCELLED);
    assertThat(squareRoot.apply(FOUR)[0]).isCloseTo(2, within(1e-15));
  }

  @Test
  void norIsItOutsideASolve() {
    interrupts.set(true);
    assertThatThrownBy(() -> squareRoot.apply(FOUR)).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(squareRoot.apply(FOUR)[0]).isCloseTo(2, within(1e-15));
  }

  @Test
  void aMissingRootIsExplained() {
    assertThat(squareRoot.whyUndefinedAt(FOUR)).isEmpty();
    assertThat(squareRoot.whyUndefinedAt(new double[] {-1})).get().asString().contains("no root");
  }
}
