package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What a report says, and how the kit treats its caller. */
class ReportTest {
  private static final EuclideanSpace R2 = EuclideanSpace.of(2);
  private static final LinearOperator<double[], double[]> NEARLY =
      LinearOperator.of(R2, R2, x -> x, y -> R2.scale(1 + 1e-6, y));

  @Test
  void failureGivesLawSizeSeedAndCause() {
    Report report = Laws.check(NEARLY).withSeed(42);
    assertThatThrownBy(report::orThrow)
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll(
            "ADJOINT", "is allowed", "-Driesz.seed=42", "constant factor 1.000001");
  }

  @Test
  void seedRepeatsARun() {
    Report report = Laws.check(NEARLY);
    assertThat(report.withSeed(report.seed()).failures()).isEqualTo(report.failures());
    assertThat(report.withSeed(report.seed() + 1).failures()).isNotEqualTo(report.failures());
  }

  @Test
  void statedAccuracyIsAllowed() {
    assertThat(Laws.check(NEARLY).withAccuracy(1e-5).passed()).isTrue();
    assertThat(Laws.check(NEARLY).withAccuracy(1e-8).passed()).isFalse();
    assertThatThrownBy(() -> Laws.check(NEARLY).withAccuracy(1))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("accuracy");
  }

  @Test
  void callersPointSurvivesAMapThatWritesIntoIt() {
    double[] point = {1, 2};
    var f =
        FrechetDifferentiable.of(
            R2, R2, x -> R2.combineInto(1, x, 1, x, x), x -> Operators.identity(R2).times(2));
    assertThat(Laws.check(f, point).failures())
        .extracting(Failure::law)
        .containsExactly(Law.ARGUMENTS_UNCHANGED);
    assertThat(point).containsExactly(1, 2);
  }

  @Test
  void spaceWithThreeMethodsNeedsAGenerator() {
    var line =
        new HilbertSpace<Double>() {
          @Override
          public Double zero() {
            return 0.0;
          }

          @Override
          public Double combine(double a, Double x, double b, Double y) {
            return a * x + b * y;
          }

          @Override
          public double inner(Double x, Double y) {
            return 3 * x * y;
          }
        };
    assertThatThrownBy(() -> Laws.check(line))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("pass a generator");
    Function<Random, Double> numbers = Random::nextGaussian;
    var identity = Operators.identity(line);
    Laws.check(line, numbers).orThrow();
    Laws.checkPseudoinverse(identity.times(2), identity.times(0.5), numbers, numbers).orThrow();
    Laws.check(
            FrechetDifferentiable.of(line, line, Math::exp, x -> identity.times(Math.exp(x))),
            0.5,
            numbers,
            numbers)
        .orThrow();
  }

  @Test
  void contractFailsOnABrokenLaw() {
    OperatorContract<double[], double[]> contract = () -> NEARLY;
    assertThatThrownBy(() -> contract.obeysTheLawsOfALinearOperator(7))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("ADJOINT", "seed 7");
  }
}
