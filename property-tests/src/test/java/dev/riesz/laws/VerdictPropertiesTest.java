package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.fixtures.KnownProblem;
import dev.riesz.fixtures.KnownProblem.Domain;
import dev.riesz.fixtures.KnownProblem.Kind;
import dev.riesz.linear.Route;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.IterativeSolver;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.MinimumNormGaussNewton;
import dev.riesz.solve.RegularisedGaussNewton;
import dev.riesz.solve.Solution;
import dev.riesz.solve.SparseNewton;
import dev.riesz.solve.StepMethod;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.statistics.Statistics;

/** What the solvers say, on generated problems whose truth is known. */
class VerdictPropertiesTest {
  enum Method {
    LEVENBERG_MARQUARDT,
    GAUSS_NEWTON,
    BEN_ISRAEL,
    MINIMUM_NORM,
    REGULARISED,
    SPARSE_NEWTON;

    /**
     * The solver on a route; or Levenberg–Marquardt, if it would refuse the problem or the route.
     */
    IterativeSolver<?> on(Route route, KnownProblem known) {
      boolean free = known.limits() == KnownProblem.Limits.NONE;
      IterativeSolver<?> solver =
          switch (this) {
            case LEVENBERG_MARQUARDT -> new LevenbergMarquardt();
            case GAUSS_NEWTON -> new GaussNewton();
            case BEN_ISRAEL -> new BenIsrael();
            case MINIMUM_NORM -> free ? new MinimumNormGaussNewton() : new LevenbergMarquardt();
            case REGULARISED -> new RegularisedGaussNewton();
            case SPARSE_NEWTON ->
                free && !known.robust() ? new SparseNewton() : new LevenbergMarquardt();
          };
      return solver
          .withRoute(solver instanceof SparseNewton ? Route.AUTOMATIC : route)
          .withMaxIterations(120);
    }
  }

  @Provide
  Arbitrary<KnownProblem> all() {
    return KnownProblem.of(Kind.values());
  }

  @Provide
  Arbitrary<KnownProblem> regular() {
    return KnownProblem.of(Kind.REGULAR_ROOT, Kind.EXACT_FIT, Kind.FIT);
  }

  private static void assertTrue(KnownProblem.Posed posed, Solution<double[]> solution) {
    assertThat(posed.bearsOut(solution.stopReason(), solution.point())).as("%s", solution).isTrue();
  }

  @Seeded
  @Property(tries = 300)
  void noVerdictIsFalse(
      @ForAll("all") KnownProblem known,
      @ForAll Domain domain,
      @ForAll Method method,
      @ForAll Route route) {
    var posed = known.in(domain);
    assertTrue(posed, method.on(route, known).solve(posed.problem));
  }

  @Seeded
  @Property(tries = 100)
  void aSmallerBudgetNeverTurnsFailureIntoSuccess(
      @ForAll("all") KnownProblem known,
      @ForAll Domain domain,
      @ForAll Method method,
      @ForAll Route route,
      @ForAll @IntRange(min = 1, max = 30) int cut) {
    var posed = known.in(domain);
    var solver = method.on(route, known);
    var full = solver.solve(posed.problem);
    for (var limited :
        List.of(
            solver.withMaxEvaluations(Math.max(1, full.evaluations() - cut)),
            solver.withMaxIterations(Math.max(0, full.iterations() - cut % 4)))) {
      var solution = limited.solve(posed.problem);
      assertTrue(posed, solution);
      assertThat(full.converged() || !solution.converged())
          .as("%s, but %s", solution, full)
          .isTrue();
    }
  }

  @Seeded
  @Property(tries = 100)
  void aPointHasOneVerdictInSpacesWithOneInnerProduct(@ForAll("all") KnownProblem known) {
    // The spaces round differently. That can tip a check between success and a stall where rows are
    // 18 decades apart, or where curvature is measured from finite differences.
    Assume.that(known.rowUnits() < 9);
    Assume.that(known.form() != KnownProblem.Form.DIFFERENCES || !known.kind().misses());
    double[] x =
        new LevenbergMarquardt()
            .withMaxIterations(120)
            .solve(known.in(Domain.EUCLIDEAN).problem)
            .point();
    StepMethod stay =
        new StepMethod() {
          @Override
          public <X, Y> UnaryOperator<X> steps(FrechetDifferentiable<X, Y> f) {
            return point -> point;
          }
        };
    assertThat(
            Stream.of(Domain.EUCLIDEAN, Domain.UNIT_WEIGHTS, Domain.IDENTITY_GRAM)
                .map(
                    domain ->
                        stay.solver().solve(known.in(domain).problem.function(), x).stopReason())
                .distinct())
        .hasSize(1);
  }

  @Seeded
  @Property(tries = 600)
  void regularProblemsConvergeWithinTheirEstimate(@ForAll("regular") KnownProblem known) {
    Assume.that(known.form() != KnownProblem.Form.DIFFERENCES || known.kind() != Kind.FIT);
    var posed = known.in(Domain.EUCLIDEAN);
    var solution = new LevenbergMarquardt().solve(posed.problem);
    Statistics.label("converged")
        .collect(solution.converged())
        .coverage(seen -> seen.check(true).percentage(p -> p >= 99));
    if (solution.converged()) {
      Statistics.label("within ten times the estimate")
          .collect(posed.error(solution.point()) <= 10 * solution.errorEstimate().orElse(0))
          .coverage(seen -> seen.check(true).percentage(p -> p >= 99));
    }
  }
}
