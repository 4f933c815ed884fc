package dev.riesz.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.formula.Equations;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.reference.CashMazzia;
import dev.riesz.solve.BenIsrael;
import dev.riesz.solve.GaussNewton;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import dev.riesz.solve.Solver;
import dev.riesz.solve.StopReason;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefinementTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private static FunctionSolution solve(String text, double a, double b, String... starts) {
    Equations equations = Equations.parse(text.split(";", -1));
    for (String start : starts) {
      equations = equations.startingAt(start);
    }
    return new Refinement().solve(equations.on("x", a, b));
  }

  /** A number, or a value such as u'(0). */
  private static double read(FunctionSolution solution, String what) {
    int bracket = what.indexOf('(');
    if (bracket < 0) {
      return solution.number(what);
    }
    PiecewisePolynomial f = solution.function("u");
    for (int d = 1; d < bracket; d++) {
      f = f.derivative();
    }
    return f.at(Double.parseDouble(what.substring(bracket + 1, what.length() - 1)));
  }

  private static void assertValue(
      String text, double b, String starts, String what, double value, double error) {
    FunctionSolution solution =
        solve(text, 0, b, starts == null ? new String[0] : starts.split(";", -1));
    assertThat(read(solution.orThrow(), what)).isCloseTo(value, within(error));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
                    u'' = 20*sinh(20*u); u(0) = 0; u(1) = 1 | 1 | | u'(0) | 1.64877318e-8 | 1e-14
                    u''' + u*u''/2 = 0; u(0) = 0; u'(0) = 0; u'(inf) = 1 | Infinity | | u''(0) | 0.332057336215 | 1e-9
                    u'' = u^1.5/sqrt(x); u(0) = 1; u(inf) = 0 | Infinity | | u'(0) | -1.58807102261 | 1e-7
                    u'' + 2*u'/x + R^2*u^3 = 0; u(0) = 1; u'(0) = 0; u(1) = 0 | 1 | | R | 6.89684861938 | 1e-9
                    -u'' + 10*cos(2*x)*u = a*u; u(0) = u(pi); u'(0) = u'(pi); integral(u^2, s, 0, pi) = 1 | 3.141592653589793 | u = sin(x)^2; a = -5 | a | -5.80004602085 | 1e-9
                    u''/T^2 - (1 - u^2)*u'/T + u = 0; u(0) = u(1); u'(0) = u'(1); u'(0) = 0 | 1 | u = 2*cos(2*pi*x); T = 6 | T | 6.66328685932 | 1e-9
                    u' = -u(x/2); u(0) = 1 | 1 | | u(1) | 0.229809612604 | 1e-9
                    u' = -if(x < 1, 1, u(x - 1)); u(0) = 1 | 3 | | u(3) | -0.16666666666667 | 1e-10
                    u'' = if(x < 1/3, 1, 0); u(0) = 0; u'(0) = 0 | 1 | | u(1) | 0.27777777777778 | 1e-10
                    u'' = exp(-((x - 0.31)/1e-6)^2)/1e-6/sqrt(pi); u(0) = 0; u'(0) = 0 | 1 | | u(1) | 0.69 | 1e-10
                    2*x*u' = u; u(1) = 1 | 1 | | u(1e-12) | 1e-6 | 1e-10
                    u'' = 2*u^3; u(0) = 1; u(inf) = 0 | Infinity | | u(999) | 1e-3 | 1e-10
                    -u''/2 - u/x = E*u; u(0) = 0; u(inf) = 0; u'(0) = 1 | Infinity | u = x*exp(-0.8*x); E = -0.4 | E | -0.5 | 1e-10
                    -u'' = a*u; u'(0) = 0; u'(1) = 0; u(0) = 1 | 1 | | a | 0 | 1e-10
                    u'' = v - u; v'' = u*v; u(0) = 0; u(1) = sin(1); v(0) = 0; v(1) = 0 | 1 | | u'(0) | 1 | 1e-10
                    u' = v; 1e-8*v' = u; u(0) = 1; u(1) = 0 | 1 | | u(1e-4) | 0.36787944117144 | 1e-10
                    u' = u; u(0) = 1; u(m) = 2 | 1 | m = 0.5 | m | 0.69314718055995 | 1e-10
                    u + integral(abs(x - s)*u(s), s, 0, 1) = x^2 - x + 1.5 | 1 | | u(0.3) | 1 | 1e-10
                    u + integral(u(s)/(x - s)^0.9, s, 0, x) = 1 + 10*x^0.1 | 1 | | u(0.3) | 1 | 1e-10
                    u + integral(u(s)/sqrt(x^2 - s^2), s, 0, x) = 1 + pi/2 | 1 | | u(0.3) | 1 | 1e-10
                    4*u - integral(log(abs(x - s))*u(s), s, 0, 1) = 5 - x*log(x) - (1 - x)*log(1 - x) | 1 | | u(0.3) | 1 | 1e-10
                    u = integral(u(s)/sqrt(s + 1e-14), s, 0, 1) + x | 1 | | u(0) | -0.6666668 | 1e-10
              u' = 1; u(0) = 0; a = integral(u*if(abs(s - 0.62) < 1e-5, 5e4, 0), s, 0, 1) | 1 | | a | 0.62 | 1e-9
          u' = 1; u(0) = -0.501; a = integral(abs(u), s, 0, 1) | 1 | | a | 0.250001 | 1e-10
          u' = 1; u(0) = -0.501; a = integral(if(u > 0, 1, 0), s, 0, 1) | 1 | | a | 0.499 | 1e-10
          u = 1 + integral(if(s < 0.3, 1, 0)*u(s), s, 0, 1) | 1 | | u(0.5) | 1.42857142857143 | 1e-10
          u' = -2*x*u^2; u(0) = 1; a = integral(u, s, 0, inf) | Infinity | | a | 1.5707963267949 | 1e-9
          u = 1 + integral(integral(u(r), r, 0, s), s, 0, x) | 1 | | u(1) | 1.54308063481524 | 1e-10
                    u' + k*u = 0; u(0) = 1; integral(u, s, 0, inf) = 4 | Infinity | u = exp(-x) | k | 0.25 | 1e-10
          """)
  void aKnownValueIsReached(
      String text, double b, String starts, String what, double value, double error) {
    assertValue(text, b, starts, what, value, error);
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          u = 1 + 0.45*x*u*integral(u(s)/(x + s), s, 0, 1) | u = 1 | 1.85009851677
          u + integral(u(s)/sqrt(x - s), s, 0, x) = 1 | | 0.282059176176
          """)
  void integralEquationsWithSingularSolutions(String text, String starts, double value) {
    assertValue(text, 1, starts, "u(1)", value, 1e-9);
  }

  @Tag("slow")
  @Test
  void cashAndMazziasProblemsAreSolvedButForTheIllConditionedOne() {
    assertThat(CashMazzia.all()).hasSize(50);
    for (CashMazzia problem : CashMazzia.all()) {
      FunctionSolution solution =
          new Refinement()
              .solve(
                  Equations.parse(problem.texts())
                      .let("e = " + problem.e())
                      .on("x", problem.from(), problem.to()));
      assertThat(solution.converged())
          .as("%s: %s", problem, solution)
          .isEqualTo(!problem.name().equals("35A"));
      if (solution.converged()) {
        assertThat(problem.error(solution.function("y")))
            .as("%s", problem)
            .isLessThan(problem.allowance(1e-9));
      }
    }
  }

  @Test
  void aShockOfTheLeastViscosityNeedsFewUnknowns() {
    var solution = solve("1e-8*u'' + x*u' = 0; u(-1) = -1; u(1) = 1", -1, 1).orThrow();
    assertThat(solution.function("u").at(1e-4)).isCloseTo(0.682689492137086, within(1e-10));
    assertThat(solution.size()).isLessThan(2000);
  }

  @Test
  void aJumpThatNoOneDeclaredIsFoundBesideABreak() {
    Unknown u = Unknown.function("u", 1);
    double jump = 0.5 + 1e-4;
    var equation =
        FunctionEquation.of(0, 1, u)
            .withEquation(v -> v.of(u.derivative(1)).minus(v.x() < jump ? 0 : 1))
            .withValue(u, 0, 0);
    assertThat(new Refinement().solve(equation).orThrow().function(u).at(1))
        .isCloseTo(1 - jump, within(1e-9));
  }

  @Tag("slow")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          u'' + 3.6*exp(u) = 0; u(0) = 0; u(1) = 0 | 1 | UNREACHABLE | may have none
                  u'' + pi^2*u = 1; u(0) = 0; u(1) = 0 | 1 | UNREACHABLE | may have none
                  u'' = cos(pi*x); u'(0) = 0; u'(1) = 0 | 1 | STALLED | not the only one
                  u' = -u^2; u(0) = 1; a = integral(u, s, 0, inf) | Infinity | DIVERGED | does not settle
              u'' = 0; u(0) = 0; u(inf) = 1 | Infinity | DIVERGED | does not settle
                  u' = -u(x - 1); u(0) = 1 | 3 | NON_FINITE | outside its interval
          """)
  void whatHasNoSingleSolutionDoesNotConverge(
      String text, double b, StopReason reason, String cause) {
    FunctionSolution solution = solve(text, 0, b);
    assertThat(solution.stopReason()).isEqualTo(reason);
    assertThatThrownBy(solution::orThrow).hasMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          u' = 1/x; u(0) = 0 | 1e-2 | NaN
          u'' = cos(pi*x); u'(0) = 0; u'(1) = 0 | 1e-2 | NaN
          u' = 0.02*x^(-0.98); u(0) = 0 | 1e-3 | 1
          u' = 0.1*(1 - x)^(-0.9); u(0) = 0 | 1e-3 | 1
          u' = 1 + 1e-4*x^(-0.999); u(0) = 0 | 1e-3 | 1.1
          u' = 1/sqrt(1 - x^2); u(0) = 0 | 3e-9 | 1.5707963267949
          """)
  void aLooseToleranceDoesNotHideASingularity(String text, double tolerance, double atOne) {
    var solution =
        new Refinement()
            .withTolerance(tolerance)
            .withMaxUnknowns(5000)
            .solve(Equations.parse(text.split(";", -1)).on("x", 0, 1));
    assertThat(
            !solution.converged()
                || Math.abs(solution.function("u").at(1) - atOne) <= tolerance * atOne)
        .as("%s", solution)
        .isTrue();
  }

  @Test
  void theLimitsAreKept() {
    var wave = Equations.parse("u'' + 1e6*u = 0", "u(0) = 0", "u'(0) = 1").on("x", 0, 1);
    assertThat(new Refinement().withMaxUnknowns(500).solve(wave).message())
        .contains("limit of 500 unknowns");
    assertThat(new Refinement().withTimeLimit(Duration.ofNanos(1)).solve(wave).stopReason())
        .isEqualTo(StopReason.LIMIT_REACHED);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
              u'' = a; u(0) = 0 | there is 1 condition, but 3 are needed: 2 for the function u, 1 for the number a
              u' = 1; u(0) = 0; u(1) = 1 | there are 2 conditions, but 1 is needed
              u' = v(x); u(0) = 0 | there is 1 equation for u, v
              u' = 1; u''(0) = 0 | u'' is in a condition, but in no equation
              u' = 1; u(2) = 0 | u is given at 2.0, outside the interval
          u = x | there is no unknown function
              u''''' = 1 | from 0 to 4
              u' = integral(u, x, 0, 1); u(0) = 1 | x has a meaning already
              u' = integral(u, s, 0, a); u(0) = 1; u(1) = 2 | no unknowns
              u + integral(u(s)/(x - s), s, 0, 1) = 1 | an integral diverges
          """)
  void aFaultyEquationIsRefusedWithTheCause(String text, String cause) {
    assertThatThrownBy(() -> solve(text, 0, 1))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void anySolverServes() {
    var bratu = Equations.parse("u'' + exp(u) = 0", "u(0) = 0", "u(1) = 0").on("x", 0, 1);
    Solver withoutListener =
        new Solver() {
          @Override
          public <X, Y> Solution<X> solve(FrechetDifferentiable<X, Y> f, X start) {
            return new LevenbergMarquardt().solve(f, start);
          }
        };
    for (Solver solver : List.of(new GaussNewton(), new BenIsrael(), withoutListener)) {
      assertThat(new Refinement(solver).solve(bratu).orThrow().function("u").at(0.5))
          .isCloseTo(0.1405392144004718, within(1e-10));
    }
  }

  @Test
  void theManualsBoundaryLayer() {
    FunctionEquation blasius =
        Equations.parse("f''' + f*f''/2 = 0", "f(0) = 0", "f'(0) = 0", "f'(inf) = 1")
            .on("x", 0, Double.POSITIVE_INFINITY);
    FunctionSolution solution = new Refinement().solve(blasius).orThrow();
    PiecewisePolynomial f = solution.function("f");
    double wallShear = f.derivative().derivative().at(0); // 0.332057336215

    assertThat(wallShear).isCloseTo(0.332057336215, within(1e-11));
    assertThat(f.at(1000)).isCloseTo(1000 - 1.7207876575, within(1e-8));
    assertThat(f.derivative().at(INFINITY)).isCloseTo(1, within(1e-12));
  }

  @Test
  void theManualsEigenvalue() {
    Unknown u = Unknown.function("u", 2), a = Unknown.number("a");
    FunctionEquation oscillator =
        FunctionEquation.of(-8, 8, u, a)
            .withEquation(
                v -> v.of(u.derivative(2)).plus(v.of(a).minus(v.x() * v.x()).times(v.of(u))))
            .withValue(u, -8, 0)
            .withValue(u, 8, 0)
            .withCondition(v -> v.integral(-8, 8, s -> s.of(u).square()).minus(1))
            .withStart(u, x -> x * Math.exp(-x * x))
            .withStart(a, 3.3);
    FunctionSolution state = new Refinement().solve(oscillator).orThrow();

    assertThat(state.number(a)).isCloseTo(3, within(1e-10));
    assertThat(state.function(u).extrema()).containsExactly(new double[] {-1, 1}, within(1e-8));
  }
}
