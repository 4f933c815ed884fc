package dev.riesz.spark;

import static dev.riesz.spark.Simulated.COLUMNS;
import static dev.riesz.spark.Simulated.MODEL;
import static dev.riesz.spark.Simulated.START;
import static dev.riesz.spark.Simulated.assertSameDigits;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.laws.Generators;
import dev.riesz.laws.Laws;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.Uncertainty;
import java.io.Serializable;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowFitTest extends OnSpark {
  private static final AtomicInteger CALLS = new AtomicInteger();

  private static <Y> double[] answer(Problem<double[], Y> problem) {
    Solution<double[]> solution = new LevenbergMarquardt().solve(problem).orThrow();
    return Vectors.concat(
        solution.point(),
        Arrays.stream(Uncertainty.of(problem, solution.point()).standardErrors())
            .filter(Double::isFinite)
            .toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 64})
  void aFitGivesTheAnswerInMemoryAndTheSameBitsEachTime(int partitions) {
    Dataset<Row> table = Simulated.table(spark, partitions);
    int before = cached();
    try (RowFit fit = RowFit.of(table, COLUMNS, 4, MODEL)) {
      double[] found = answer(Problem.of(fit, START));
      assertSameDigits(found, answer(Problem.of(Simulated.inMemory(false), START)));
      assertThat(answer(Problem.of(fit, START))).containsExactly(found);
    }
    assertThat(cached()).isEqualTo(before);
  }

  @Tag("slow")
  @Test
  void manyPartitionsAreMergedByATree() {
    try (RowFit fit = RowFit.of(Simulated.table(spark, 300), COLUMNS, 4, MODEL)) {
      assertThat(fit.codomain().norm(fit.apply(START)))
          .isCloseTo(Vectors.norm(Simulated.inMemory(false).apply(START)), withinPercentage(1e-12));
    }
  }

  @Test
  @Tag("slow")
  void weightsLossesAndBoundsWork() {
    Loss own =
        Loss.of((UnaryOperator<Real> & Serializable) r -> r.square().plus(0.01).sqrt().minus(0.1));
    double[] lower = {0, 0, 0, 0}, upper = {2.9, 9, 9, 9};
    try (RowFit fit = RowFit.weighted(Simulated.table(spark, 3), COLUMNS, "w", 4, MODEL)) {
      for (Loss loss : List.of(Loss.huber(0.1), own)) {
        assertSameDigits(
            answer(Problem.of(fit, START).withLoss(loss).withBounds(lower, upper)),
            answer(
                Problem.of(Simulated.inMemory(true), START)
                    .withLoss(loss)
                    .withBounds(lower, upper)));
      }
      assertSameDigits(
          answer(Problem.of(fit.times(2), START)),
          answer(Problem.of(Simulated.inMemory(true), START)));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 40})
  void anIterationTakesAtMostTwoPassesWhateverTheParameters(int n) {
    RowFit.Formula model =
        (p, row) -> {
          Real sum = MODEL.at(p, row);
          for (int j = 4; j < p.length; j++) {
            sum = sum.plus(p[j].times(Math.cos(3 * j * row[0])));
          }
          return sum;
        };
    try (RowFit fit = RowFit.of(Simulated.table(spark, 2), COLUMNS, n, model)) {
      int before = jobs();
      Solution<double[]> solution =
          new LevenbergMarquardt().solve(fit, Arrays.copyOf(START, n)).orThrow();
      assertThat(jobs() - before - 1)
          .isBetween(solution.iterations(), 2 * solution.iterations() + 1);
    }
  }

  @Test
  @Tag("slow")
  void theSpaceAndTheMapObeyTheLaws() {
    try (RowFit fit =
        RowFit.weighted(Simulated.table(spark, 1).limit(300), COLUMNS, "w", 4, MODEL)) {
      Function<Random, RowVector> vectors = random -> fit.apply(random.doubles(4, 0, 2).toArray());
      Laws.check(fit.codomain(), vectors).orThrow();
      Laws.check(fit, START, Generators.vectors(fit.domain()), vectors).orThrow();
    }
  }

  @Test
  void aParameterWithoutEffectAndAPointWithoutValueAreHandled() {
    try (RowFit twice =
        RowFit.of(
            Simulated.table(spark, 3),
            COLUMNS,
            3,
            (p, row) -> p[0].plus(p[1]).times(row[0]).plus(p[2].sqrt()).minus(row[1]))) {
      double[] point =
          new LevenbergMarquardt().solve(twice, new double[] {1, 2, 400}).orThrow().point();
      assertThat(Uncertainty.of(twice, point).undetermined()).containsExactly(0, 1);
      assertThat(new LevenbergMarquardt().solve(twice, new double[] {1, 2, -1}).stopReason())
          .isEqualTo(StopReason.NON_FINITE);
    }
  }

  @Test
  void badInputNamesItsCause() {
    Object held = new Object();
    int before = cached();
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                RowFit.of(
                    Simulated.table(spark, 1), COLUMNS, 1, (p, row) -> p[held.hashCode() % 1]))
        .withMessageContaining("java.lang.Object, which is not serialisable");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RowFit.of(Simulated.table(spark, 1), List.of("z"), 4, MODEL))
        .withMessageContaining("no column \"z\"");
    for (String cell : new String[] {null, "n/a", "NaN"}) {
      Dataset<Row> table =
          Simulated.table(
              spark,
              List.of(RowFactory.create(1, "2.5"), RowFactory.create(2, cell)),
              2,
              "t int, y string");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> RowFit.of(table, COLUMNS, 4, MODEL))
          .withMessageContainingAll("column \"y\"", String.valueOf(cell));
    }
    assertThat(cached()).isEqualTo(before);
  }

  /** A pass would take a minute. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTimeLimitOrAnInterruptCancelsTheRunningJob(boolean interrupts) throws Exception {
    RowFit.Formula slow =
        (p, row) -> {
          CALLS.incrementAndGet();
          java.util.concurrent.locks.LockSupport.parkNanos(600_000);
          return p[0].minus(row[0]);
        };
    try (RowFit fit = RowFit.of(spark.range(0, 200_000, 1, 2).toDF(), List.of("id"), 1, slow)) {
      CALLS.set(0);
      Thread solver = Thread.currentThread(),
          other =
              new Thread(
                  () -> {
                    while (CALLS.get() == 0) {
                      Thread.onSpinWait();
                    }
                    solver.interrupt();
                  });
      if (interrupts) {
        other.start();
      }
      Solution<double[]> solution =
          new LevenbergMarquardt()
              .withTimeLimit(Duration.ofMillis(interrupts ? 600_000 : 300))
              .solve(fit, new double[] {1});
      assertThat(Thread.interrupted()).isEqualTo(interrupts);
      assertThat(solution.stopReason())
          .isEqualTo(interrupts ? StopReason.CANCELLED : StopReason.LIMIT_REACHED);
      spark.range(0, 2, 1, 2).count(); // waits for a free core
      assertThat(CALLS.get()).isLessThan(100_000);
    }
  }
}
