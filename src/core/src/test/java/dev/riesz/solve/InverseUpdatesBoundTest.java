package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Seeding;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.solve.internal.flow.Regulariser;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The approximate inverse that a regularised flow updates stays within its proven bound. */
class InverseUpdatesBoundTest {
  @Test
  void theCarriedInverseKeepsToItsBound() {
    List<Double> shares = new ArrayList<>();
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed + Seeding.firstSeed());
      var a =
          LinearOperator.ofMatrix(
              Stream.generate(() -> random.doubles(4, -1, 1).toArray())
                  .limit(3)
                  .toArray(double[][]::new));
      var f =
          Autodiff.pointwise(a.codomain(), Real::sinh)
              .compose(a)
              .minus(random.doubles(3).toArray());
      Schedule schedule = Schedule.power(0.1, 1, random.nextDouble(0.2, 1));
      double first = seed % 2 == 0 ? 0 : random.nextDouble(20);
      RegularisedFlow solver =
          new RegularisedFlow()
              .withSchedule(schedule)
              .withoutNormalising()
              .withInverseUpdates(first)
              .withEndTime(50);
      var loop = new SolverLoop<>(Problem.of(f, new double[4]), solver.settings);

      loop.run(
          Regulariser.from(
              loop,
              (start, norm) -> {
                var flow = solver.updating(loop, start, norm);
                double[] time = {0};
                return current -> {
                  var outcome = flow.next(current);
                  if (!(outcome instanceof Step<?, ?> step)) {
                    return outcome;
                  }
                  time[0] += step.length();
                  double[][] b =
                      IntStream.range(0, 4)
                          .mapToObj(
                              j -> Arrays.copyOfRange(flow.state().second(), 4 * j, 4 * j + 4))
                          .toArray(double[][]::new);
                  shares.add(
                      Operators.norm(LinearOperator.ofMatrix(b))
                          / (1 / schedule.at(time[0]) + first));
                  return outcome;
                };
              }));
    }
    assertThat(Collections.max(shares)).isBetween(0.5, 1.0); // the bound holds, and is not idle
  }
}
