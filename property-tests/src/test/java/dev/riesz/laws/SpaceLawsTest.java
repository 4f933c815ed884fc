package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.commons.CommonsAdapters;
import dev.riesz.signal.SignalSpace;
import dev.riesz.space.ComplexSpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.ProductSpace;
import dev.riesz.space.TensorGrid;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every shipped space obeys the laws of a space. */
class SpaceLawsTest {
  private static void check(HilbertSpace<?> space) {
    Report report = Laws.check(space);
    Cases.passes(space, report);
    assertThat(report.checked()).contains(Law.IN_PLACE, Law.ISOMETRY, Law.PARSEVAL, Law.COMPONENTS);
  }

  @Test
  void euclideanComplexAndCommons() {
    for (int n : new int[] {1, 2, 17, 3000}) {
      check(EuclideanSpace.of(n));
      check(ComplexSpace.of(n));
      check(CommonsAdapters.space(n));
    }
  }

  @TestFactory
  Stream<DynamicTest> weighted() {
    return Cases.atEveryScale(
        (random, scale) -> {
          check(Generators.weightedSpace(random, 1, 1, scale));
          check(Generators.weightedSpace(random, 30, 1e12, scale));
        });
  }

  @TestFactory
  Stream<DynamicTest> denseGram() {
    return Cases.atEveryScale(
        (random, scale) -> {
          check(Generators.gramSpace(random, 1, 1, scale));
          check(Generators.gramSpace(random, 12, 1e6, scale));
        });
  }

  @TestFactory
  Stream<DynamicTest> sparseGram() {
    return Cases.atEveryScale(
        (random, scale) -> {
          check(massMatrix(random, 9, scale));
          check(massMatrix(random, 600, scale));
        });
  }

  /** Linear elements of uneven lengths on a ring, whose nodes are numbered out of order. */
  private static GramSpace massMatrix(Random random, int n, double scale) {
    int[] rows = new int[4 * n], columns = new int[4 * n];
    double[] values = new double[4 * n];
    for (int cell = 0; cell < n; cell++) {
      double length = scale * Math.pow(100, random.nextDouble());
      for (int k = 0; k < 4; k++) {
        rows[4 * cell + k] = 7 * (cell + k / 2) % n;
        columns[4 * cell + k] = 7 * (cell + k % 2) % n;
        values[4 * cell + k] = length / (k / 2 == k % 2 ? 3 : 6);
      }
    }
    return GramSpace.ofEntries(n, rows, columns, values);
  }

  @TestFactory
  Stream<DynamicTest> gridsInL2AndH10() {
    return Cases.atEveryScale(
        (random, length) -> {
          for (Grid grid : Cases.grids(random, 14, length)) {
            check(grid.l2());
            if (grid.rule() == Grid.Rule.INTERIOR) {
              check(grid.h10());
            }
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> gridsInH1() {
    return Cases.atEveryScale(
        (random, length) ->
            Cases.grids(random, 14, length).stream()
                .filter(Cases::holdsH1)
                .forEach(grid -> check(grid.h1())));
  }

  @Test
  void smallestAndFineGrids() {
    for (int n : new int[] {2, 700}) {
      Cases.grids(Generators.random(), n, 1)
          .forEach(grid -> Cases.norms(grid).forEach(SpaceLawsTest::check));
    }
  }

  @TestFactory
  Stream<DynamicTest> tensorGrids() {
    return Cases.atEveryScale(
        (random, length) -> {
          Grid x = Cases.uneven(random, 6, length);
          TensorGrid mixed = new TensorGrid(x, Grid.gaussLegendre(0, length, 4));
          TensorGrid inside = new TensorGrid(x.interior(), Grid.trapezoid(0, length, 7).interior());
          List.of(mixed.l2(), inside.l2(), inside.h1(), inside.h10()).forEach(SpaceLawsTest::check);
          if (length > 1e-3) { // a shorter side is refused
            check(mixed.h1());
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> products() {
    return Cases.atEveryScale(
        (random, scale) -> {
          var pair =
              new ProductSpace<>(Generators.gramSpace(random, 4, 100, scale), ComplexSpace.of(2));
          check(pair);
          check(new ProductSpace<>(Cases.uneven(random, 5, 1).h1(), pair));
        });
  }

  @TestFactory
  Stream<DynamicTest> signalSpace() {
    return Cases.atEveryScale((random, alpha) -> check(SignalSpace.of(alpha, 64)));
  }
}
