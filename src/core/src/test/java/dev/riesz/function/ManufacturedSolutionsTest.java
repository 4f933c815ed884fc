package dev.riesz.function;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.Seeding;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Equations made from their solutions, written in {@link Real} so that no text shows the layers.
 */
class ManufacturedSolutionsTest {
  /**
   * u = U·(offset + g(ξ)) with ξ = x/X − origin in (0, 1), where g has an inner layer, a boundary
   * layer and a wave. It solves ε·g″ + p·g′ − g − c·g³ = f.
   */
  private record Manufactured(
      double unitOfX,
      double origin,
      double unitOfU,
      double offset,
      double centre,
      double width,
      double decay,
      double wave,
      double epsilon,
      double drift,
      double cubic,
      double tolerance) {
    static Manufactured drawn(long seed) {
      SplittableRandom random = new SplittableRandom(seed);
      DoubleBinaryOperator decades = (a, b) -> Math.pow(10, random.nextDouble(a, b));
      return new Manufactured(
          decades.applyAsDouble(-9, 9),
          random.nextInt(-1, 2) * decades.applyAsDouble(-1, 9),
          decades.applyAsDouble(-9, 9),
          random.nextInt(-1, 2) * decades.applyAsDouble(-1, 9),
          random.nextDouble(0.1, 0.9),
          decades.applyAsDouble(-3, 0),
          decades.applyAsDouble(-3, 0),
          decades.applyAsDouble(0, 2),
          decades.applyAsDouble(-4, 0),
          random.nextInt(-1, 2),
          random.nextInt(2),
          decades.applyAsDouble(-11, -5));
    }

    double from() {
      return unitOfX * origin;
    }

    double to() {
      return from() + unitOfX;
    }

    /** g and its first two derivatives. */
    double[] shape(double x) {
      double xi = (x - from()) / unitOfX, step = Math.tanh((xi - centre) / width);
      double slope = (1 - step * step) / width, layer = Math.exp(-xi / decay);
      return new double[] {
        step + layer + Math.sin(wave * xi),
        slope - layer / decay + wave * Math.cos(wave * xi),
        -2 * step * slope / width + layer / decay / decay - wave * wave * Math.sin(wave * xi)
      };
    }

    double exact(double x) {
      return unitOfU * (offset + shape(x)[0]);
    }

    FunctionEquation equation(Unknown u) {
      return FunctionEquation.of(from(), to(), u)
          .withEquation(
              v -> {
                double[] g = shape(v.x());
                Real own = v.of(u).div(unitOfU).minus(offset);
                return v.of(u.derivative(2))
                    .times(epsilon * unitOfX * unitOfX / unitOfU)
                    .plus(v.of(u.derivative(1)).times(drift * unitOfX / unitOfU))
                    .minus(own.plus(own.square().times(own).times(cubic)))
                    .minus(epsilon * g[2] + drift * g[1] - g[0] - cubic * g[0] * g[0] * g[0]);
              })
          .withValue(u, from(), exact(from()))
          .withValue(u, to(), exact(to()));
    }

    /** The largest error over the largest value, at points that also cover both layers. */
    double errorOf(PiecewisePolynomial found) {
      double error = 0, size = 0;
      for (int k = 0; k <= 400; k++) {
        for (double xi :
            new double[] {k / 400.0, decay * k / 40, centre + width * (k - 200) / 40}) {
          double x = Math.max(from(), Math.min(to(), from() + unitOfX * xi));
          error = Math.max(error, Math.abs(found.at(x) - exact(x)));
          size = Math.max(size, Math.abs(exact(x)));
        }
      }
      return error / size;
    }
  }

  private static void assertTruthful(int count) {
    Unknown u = Unknown.function("u", 2);
    List<String> failures = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      Manufactured problem = Manufactured.drawn(Seeding.firstSeed() + k);
      FunctionSolution solution =
          new Refinement()
              .withTolerance(problem.tolerance)
              .withMaxUnknowns(20_000)
              .solve(problem.equation(u));
      if (solution.converged()) {
        assertThat(solution.errorEstimate().orElseThrow()).isLessThanOrEqualTo(problem.tolerance);
        assertThat(problem.errorOf(solution.function(u)))
            .as("%s", problem)
            .isLessThanOrEqualTo(10 * problem.tolerance);
      } else {
        failures.add(problem + ": " + solution);
      }
    }
    assertThat(failures).hasSizeLessThanOrEqualTo(count / 20);
  }

  @Test
  void aConvergedSolutionIsWithinTenTimesItsTolerance() {
    assertTruthful(20);
  }

  @Tag("slow")
  @Test
  void soAreManyMoreAndNearlyAllConverge() {
    assertTruthful(400);
  }
}
