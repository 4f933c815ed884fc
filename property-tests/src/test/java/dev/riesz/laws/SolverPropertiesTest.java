package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.fixtures.Equations;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.Operators;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.MinimumNormGaussNewton;
import dev.riesz.solve.Solver;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Boggs's theorems, over generated problems. */
class SolverPropertiesTest {
  @Provide
  Arbitrary<ProblemCase> problems() {
    return Structured.problems();
  }

  @Seeded
  @Property(tries = 60)
  void aLinearEquationGivesThePseudoinverse(@ForAll("problems") ProblemCase c) {
    var f = new ProblemCase(c.linear(), c.root(), 0, c.misfit()).problem().function();
    var in = f.domain();
    double[] start = new VectorCase(List.of(3, -1, 2)).in(in),
        expected = in.scale(-1, Pseudoinverse.of(c.linear().operator()).apply(f.apply(in.zero())));
    for (var solver :
        List.of(
            new MinimumNormGaussNewton(),
            new MinimumNormGaussNewton().withFullSteps().withMaxIterations(3))) {
      assertThat(in.norm(in.subtract(solver.solve(f, start).point(), expected)))
          .isLessThanOrEqualTo(1e-10 * (in.norm(expected) + in.norm(start)));
    }
  }

  @Seeded
  @Property(tries = 60)
  void theCostNeverRisesUnderTheLineSearch(@ForAll("problems") ProblemCase c) {
    var history = new BenIsrael().solve(c.problem()).history();
    double rounding = 1e-12 * history.get(0).residualNorm();
    for (int k = 1; k < history.size(); k++) {
      // A finishing step is no part of the search, and may move V by its rounding error.
      assertThat(history.get(k).residualNorm())
          .isLessThanOrEqualTo(
              history.get(k - 1).residualNorm()
                  + (history.get(k).finishing() || history.get(k).residualNorm() < rounding
                      ? rounding
                      : 0));
    }
  }

  @Seeded
  @Property(tries = 60)
  void atConstantRankTheLimitIsStationary(@ForAll("problems") ProblemCase c) {
    var f = c.problem().function();
    for (Solver solver : Equations.generalSolvers()) {
      var solution = solver.solve(c.problem()).orThrow();
      var j = f.derivative(solution.point());
      assertThat(f.domain().norm(j.applyAdjoint(f.apply(solution.point()))))
          .isLessThanOrEqualTo(1e-7 * Operators.norm(j) * solution.history().get(0).residualNorm());
    }
  }
}
