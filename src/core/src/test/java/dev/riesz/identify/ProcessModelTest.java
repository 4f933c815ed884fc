package dev.riesz.identify;

import static dev.riesz.fixtures.Recordings.underRandomSteps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.signal.TransferFunction;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The simulation of a model with a delay, against sums of its step responses. */
class ProcessModelTest {
  private static TransferFunction system(double[] numerator, double... denominator) {
    return TransferFunction.of(numerator, denominator);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void simulationIsExactForRepeatedAndStiffPoles(boolean uneven) {
    Map<TransferFunction, DoubleUnaryOperator> steps =
        Map.of(
            system(new double[] {1}, 1, 2, 1), t -> 1 - (1 + t) * Math.exp(-t),
            system(new double[] {1}, 1e-7, 1 + 1e-7, 1),
                t -> 1 - (Math.exp(-t) - 1e-7 * Math.exp(-1e7 * t)) / (1 - 1e-7),
            system(new double[] {3, 1}, 1, 1), t -> 1 + 2 * Math.exp(-t));
    steps.forEach(
        (g, step) -> {
          Recording data =
              underRandomSteps(
                  new ProcessModel(g, 0.237, 5), new Random(1), 400, 0.1, uneven, 3, 0);
          double[] t = data.time(), u = data.input();
          double[] expected =
              Vectors.map(
                  t,
                  now ->
                      5
                          + IntStream.range(1, t.length)
                              .filter(j -> t[j] < now - 0.237)
                              .mapToDouble(
                                  j -> (u[j] - u[j - 1]) * step.applyAsDouble(now - 0.237 - t[j]))
                              .sum());
          assertThat(data.output()).containsExactly(expected, within(1e-12));
        });
  }
}
