package dev.riesz.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.laws.Laws;
import dev.riesz.operator.LinearOperator;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DistributedTest extends OnSpark {
  private static Function<Random, DistributedVector> vectors(DistributedSpace space) {
    return random -> {
      long seed = random.nextLong();
      return space.tabulate(i -> new SplittableRandom(seed + i).nextGaussian());
    };
  }

  @Tag("slow")
  @Test
  void theSpaceAndTheMatrixObeyTheLawsAndClosingFreesThem() {
    int before = cached();
    try (var unknowns = DistributedSpace.of(spark, 5, 2);
        var data = DistributedSpace.of(spark, 10, 3);
        var a =
            DistributedMatrix.of(
                unknowns, data, Simulated.table(spark, Simulated.entries(5, 1)), "i", "j", "a")) {
      Laws.check(unknowns, vectors(unknowns)).orThrow();
      Laws.check(a, vectors(unknowns), vectors(data)).orThrow();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> a.apply(data.zero()))
          .withMessageContaining("another space");
      assertThatIllegalArgumentException()
          .isThrownBy(
              () ->
                  DistributedMatrix.of(
                      data,
                      unknowns,
                      Simulated.table(spark, Simulated.entries(5, 1)),
                      "i",
                      "j",
                      "a"))
          .withMessageContaining("from 0 to 4");
    }
    assertThat(cached()).isEqualTo(before);
  }

  @Test
  @Tag("slow")
  void aTableGivesAVectorAndBlocksMayBeEmpty() {
    try (var space = DistributedSpace.of(spark, 3, 5)) {
      DistributedVector x =
          space.vector(spark.range(4).selectExpr("id % 2 * 2 as i", "id + 1 as v"), "i", "v");
      assertThat(x.toArray()).containsExactly(4, 0, 6);
      assertThat(space.norm(space.scale(1e-200, space.tabulate(i -> i * 1e200))))
          .isCloseTo(Math.sqrt(5), within(1e-15));
    }
  }

  @Tag("slow")
  @Test
  void aSparseProblemGivesTheAnswerInMemory() {
    double[][] entries = Simulated.entries(300, 1);
    double[] expected =
        new LevenbergMarquardt()
            .solve(
                Simulated.inMemory(entries).minus(Vectors.tabulate(600, Math::sin)),
                new double[300])
            .point();
    var table = Simulated.table(spark, entries);
    try (var unknowns = DistributedSpace.of(spark, 300, 2);
        var data = DistributedSpace.of(spark, 600, 3);
        var a = DistributedMatrix.of(unknowns, data, table, "i", "j", "a")) {
      DistributedVector b = data.tabulate(i -> Math.sin((double) i));
      Solution<DistributedVector> solution =
          new LevenbergMarquardt().solve(a.minus(b), unknowns.zero());
      assertThat(solution.orThrow().point().toArray()).containsExactly(expected, within(1e-9));
    }
  }

  /**
   * What would make a late iteration slower than an early one is a longer plan or a fuller cache.
   */
  @Tag("slow")
  @Test
  void aLongRunGrowsNeitherLineageNorCache() {
    List<int[]> sizes = new ArrayList<>();
    try (var unknowns = DistributedSpace.of(spark, 2000, 2);
        var data = DistributedSpace.of(spark, 4000, 2);
        var a =
            DistributedMatrix.of(
                unknowns,
                data,
                Simulated.table(spark, Simulated.entries(2000, 1000)),
                "i",
                "j",
                "a")) {
      LinearOperator<DistributedVector, DistributedVector> watched =
          LinearOperator.of(
              unknowns,
              data,
              x -> {
                sizes.add(new int[] {(int) x.blocks().toDebugString().lines().count(), cached()});
                if (sizes.size() == 200) {
                  Thread.currentThread().interrupt();
                }
                return a.apply(x);
              },
              a::applyAdjoint);
      assertThat(
              new LevenbergMarquardt()
                  .solve(watched.minus(data.tabulate(i -> 1)), unknowns.zero())
                  .stopReason())
          .isEqualTo(StopReason.CANCELLED);
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(sizes).hasSize(200).allMatch(size -> size[0] < 40 && size[1] < 150);
  }
}
