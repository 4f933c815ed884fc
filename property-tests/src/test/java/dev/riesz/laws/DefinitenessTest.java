package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.Matrix;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Forms that are positive on random vectors, in spaces that have only the three methods. */
@Tag("once")
@net.jqwik.api.Tag("once")
class DefinitenessTest {
  private static Report check(
      int n, ToDoubleBiFunction<double[], double[]> form, Function<Random, double[]> vectors) {
    var arrays = EuclideanSpace.of(n);
    return Laws.check(
        new HilbertSpace<double[]>() {
          @Override
          public double[] zero() {
            return arrays.zero();
          }

          @Override
          public double[] combine(double a, double[] x, double b, double[] y) {
            return arrays.combine(a, x, b, y);
          }

          @Override
          public double inner(double[] x, double[] y) {
            return form.applyAsDouble(x, y);
          }
        },
        vectors);
  }

  /** Checks unit·∫u′v′ − k·uv on n inner nodes of (0, 1), with zero ends. */
  private static Report checkHelmholtz(int n, double k, double unit) {
    Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
    GridSpace slopes = grid.h10(), values = grid.l2();
    return check(
        n,
        (u, v) -> unit * (slopes.inner(u, v) - k * values.inner(u, v)),
        random -> Draws.gaussian(random, n));
  }

  private static void isIndefinite(Report report) {
    assertThat(report.failures())
        .as("%s", report)
        .extracting(Failure::law)
        .containsExactly(Law.POSITIVITY);
  }

  @ParameterizedTest
  @ValueSource(ints = {8, 64, 128})
  void oneNegativeDirectionIsFound(int n) {
    Report report = checkHelmholtz(n, 20, 1);
    for (int seed = 1; seed <= 3; seed++) {
      isIndefinite(report.withSeed(seed));
    }
  }

  @Seeded
  @Property(tries = 20)
  void theVerdictTurnsAtTheLeastEigenvalue(
      @ForAll @IntRange(min = 2, max = 64) int n,
      @ForAll @IntRange(min = 1, max = 4) int digits,
      @ForAll @IntRange(min = -100, max = 100) int exponent) {
    double least = Math.pow(2 * (n + 1) * Math.sin(Math.PI / 2 / (n + 1)), 2),
        gap = Math.pow(10, -digits),
        unit = Math.pow(10, exponent);
    isIndefinite(checkHelmholtz(n, (1 + gap) * least, unit));
    checkHelmholtz(n, (1 - gap) * least, unit).orThrow();
  }

  @Seeded
  @Property(tries = 40)
  void ourSpacesPassWithTheirCoordinatesHidden(@ForAll("spaces") SpaceCase c) {
    ArraySpace space = c.space();
    check(space.dimension(), space::inner, Generators.vectors(space)).orThrow();
  }

  @Provide
  Arbitrary<SpaceCase> spaces() {
    return Structured.spaces();
  }

  @Test
  void aGeneratorOfUnitVectorsAndZerosServes() {
    for (int seed = 1; seed <= 10; seed++) {
      for (int n : new int[] {4, 8, 20}) {
        Function<Random, double[]> vectors =
            random -> Vectors.times(random.nextInt(4), Vectors.unit(n, random.nextInt(n)));
        Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
        GridSpace slopes = grid.h10(), values = grid.l2();
        isIndefinite(
            check(n, (u, v) -> slopes.inner(u, v) - 20 * values.inner(u, v), vectors)
                .withSeed(seed));
        check(n, slopes::inner, vectors).withSeed(seed).orThrow();
      }
    }
  }

  @Test
  void illConditionedFormsPass() {
    Random random = Generators.random();
    for (ArraySpace space :
        List.of(
            Generators.gramSpace(random, 40, 1e12, 1e-30),
            Generators.weightedSpace(random, 64, 1e30, 1),
            Grid.trapezoid(0, 1e-4, 100).h1(),
            Grid.trapezoid(0, 1, 5000).h1())) {
      check(space.dimension(), space::inner, Generators.vectors(space)).orThrow();
    }
    // Hilbert's matrix of order 30 is indefinite once it is rounded, by no more than rounding.
    Matrix hilbert =
        Matrix.ofRows(
            IntStream.range(0, 30)
                .mapToObj(i -> Vectors.tabulate(30, j -> 1.0 / (i + j + 1)))
                .toArray(double[][]::new));
    check(30, (x, y) -> Vectors.dot(x, hilbert.times(y)), r -> Draws.gaussian(r, 30)).orThrow();
  }

  @Test
  void theSearchEndsEarlyInAVerySmallOrVeryLargeSpace() {
    for (int n : new int[] {3, 20_000}) {
      int[] drawn = {0};
      check(
              n,
              Vectors::dot,
              random -> {
                drawn[0]++;
                return Draws.gaussian(random, n);
              })
          .orThrow();
      assertThat(drawn[0]).isLessThan(200);
    }
  }
}
