package dev.riesz.laws;

import static dev.riesz.fixtures.Recordings.underRandomSteps;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.identify.Fit;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.ProcessModel;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.Problem;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The problems that an identifier hands to its solver obey the laws of a derivative. */
@Tag("once")
class IdentificationLawsTest {
  @Test
  void theSensitivitiesObeyTheLaws() {
    Solver checking =
        new Solver() {
          @Override
          public <X, Y> Solution<X> solve(FrechetDifferentiable<X, Y> f, X start) {
            return solve(Problem.of(f, start));
          }

          @Override
          public <X, Y> Solution<X> solve(Problem<X, Y> problem) {
            Laws.check(problem.function(), problem.start()).orThrow();
            return new GaussNewton().solve(problem);
          }
        };
    ProcessModel truth =
        new ProcessModel(
            TransferFunction.of(new double[] {-1, 2}, new double[] {1, 2, 3, 1}), 0.53, 1);
    Fit fit =
        new Identifier()
            .withZeros(1)
            .withSolver(checking)
            .fit(underRandomSteps(truth, new Random(2), 300, 0.2, false, 15, 0.01), 3);
    assertThat(fit.rms()).isCloseTo(0.01, within(0.001));
  }
}
