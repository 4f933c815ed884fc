package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.riesz.internal.Vectors;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/** Inputs that the tests of the shipped spaces and operators share. */
final class Cases {
  private Cases() {}

  /** One test for each scale, with random numbers of its own that follow from the seed. */
  static Stream<DynamicTest> atEveryScale(Scaled body) {
    Random seeds = Generators.random();
    return Stream.of(1e-12, 1e-6, 1.0, 1e6, 1e12)
        .map(
            scale -> {
              long seed = seeds.nextLong();
              return dynamicTest("scale " + scale, () -> body.run(new Random(seed), scale));
            });
  }

  interface Scaled {
    void run(Random random, double scale);
  }

  /** Fails with the report, and says which of a test's subjects it is about. */
  static void passes(Object subject, Report report) {
    assertThat(report.passed()).withFailMessage(() -> subject + ": " + report).isTrue();
  }

  static double[] gaussian(Random random, int n, double scale) {
    return Vectors.tabulate(n, i -> scale * random.nextGaussian());
  }

  static double[][] rows(Random random, int m, int n, double scale) {
    return Stream.generate(() -> gaussian(random, n, scale)).limit(m).toArray(double[][]::new);
  }

  /** A grid on [0, length] whose cells differ by a factor of up to 100. */
  static Grid uneven(Random random, int n, double length) {
    double[] t = Vectors.tabulate(n, i -> i == 0 ? 0 : Math.pow(100, random.nextDouble()));
    Arrays.parallelPrefix(t, Double::sum);
    return Grid.ofNodes(Vectors.times(length / t[n - 1], t));
  }

  /** Every rule on [0, length], with n nodes. */
  static List<Grid> grids(Random random, int n, double length) {
    return List.of(
        Grid.trapezoid(0, length, n),
        uneven(random, n, length),
        Grid.gaussLegendre(0, length, n),
        Grid.trapezoid(0, length, n + 2).interior(),
        uneven(random, n + 2, length).interior());
  }

  /** H¹ with free ends refuses an extremely short interval. */
  static boolean holdsH1(Grid grid) {
    return grid.rule() == Grid.Rule.INTERIOR || grid.upper() - grid.lower() > 1e-9;
  }

  /** Every norm that a grid offers. */
  static List<GridSpace> norms(Grid grid) {
    if (!holdsH1(grid)) {
      return List.of(grid.l2());
    }
    return grid.rule() == Grid.Rule.INTERIOR
        ? List.of(grid.l2(), grid.h1(), grid.h10(), grid.hMinus1())
        : List.of(grid.l2(), grid.h1());
  }

  /** One space of each kind of Gram matrix: the identity, diagonal, dense and banded. */
  static List<ArraySpace> spaces(Random random, int n, double scale) {
    return List.of(
        EuclideanSpace.of(n),
        Generators.weightedSpace(random, n, 1e4, scale),
        Generators.gramSpace(random, n, 100, scale),
        Grid.trapezoid(0, 1, n + 2).interior().h10());
  }
}
