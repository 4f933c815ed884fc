package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;

/**
 * Further tests of a step, for what its error estimate can miss.
 *
 * <p>That estimate is the defect at one point, which is 0 for some positions of a kink. So the
 * defect is taken at a second point too.
 *
 * <p>A step can also run on along a smooth curve where the solution turns sharply. Such turns are
 * usual where a concentration nears 0: x′ = −x/(K + x) with a tiny K looks like x′ = −1 at every
 * node of a step that ends below 0. So the equation is also tested where a state passes through 0.
 * And algebraic equations with two solutions close together have Jacobians of opposite orientation
 * on the two, so that orientation must not change within a step.
 */
final class StepChecks {
  /** In a large system many states pass through 0 in each step. So many of them are tested. */
  private static final int MOST_TESTS = 4;

  /** These locate a zero to the rounding of the step. */
  private static final int HALVINGS = 52;

  /**
   * A state is set to this share of its size and not to 0, where a formula such as sin(x)/x has no
   * value.
   */
  private static final double NEARLY_ZERO = 1e-100;

  /** The second point lies in the middle of the widest gap between two nodes. */
  private static final double INNER = 0.43;

  private static final double[] INNER_VALUES = RadauTableau.values(INNER),
      INNER_SLOPES = RadauTableau.slopes(INNER);

  private final StateEquation equation;
  private final Clock clock;
  private final Factoriser factoriser;

  StepChecks(StateEquation equation, Clock clock, Factoriser factoriser) {
    this.equation = equation;
    this.clock = clock;
    this.factoriser = factoriser;
  }

  /** The largest error that these tests show, as a multiple of its allowance. */
  double ratio(Radau.Step step, double[] allowed) {
    StepPolynomial path = step.path();
    double[] end = path.end();
    if (equation.hasAlgebraicStates()
        && equation.orientation(clock.after(0), path.start(), factoriser)
                * equation.orientation(clock.after(path.h()), end, factoriser)
            < 0) {
      return Double.POSITIVE_INFINITY;
    }
    double[] inner =
        defect(path, INNER, INNER_SLOPES, path.plus(path.start().clone(), INNER_VALUES));
    // An algebraic state may jump within a step at no cost, which no polynomial can follow.
    double worst =
        Allowance.ratio(
            step.matrices().filter().solve(Vectors.product(inner, equation.mass())), allowed);
    for (int i = 0, tests = 0; i < end.length && tests < MOST_TESTS; i++) {
      if (Math.signum(path.start()[i]) * end[i] < 0 && Math.abs(end[i]) > allowed[i]) {
        tests++;
        worst = Math.max(worst, Allowance.ratio(errorAtZero(step, i), allowed));
      }
    }
    return worst;
  }

  /** The error estimate from the polynomial's defect where one state is 0. */
  private double[] errorAtZero(Radau.Step step, int i) {
    StepPolynomial path = step.path();
    double before = 0, after = 1, side = Math.signum(path.start()[i]);
    for (int halving = 0; halving < HALVINGS; halving++) {
      double middle = (before + after) / 2;
      if (side * path.at(middle, i) > 0) {
        before = middle;
      } else {
        after = middle;
      }
    }
    double[] x = path.at(before);
    x[i] = side * Math.max(NEARLY_ZERO * path.size(i), Double.MIN_NORMAL);
    return step.matrices().filter().solve(defect(path, before, RadauTableau.slopes(before), x));
  }

  /**
   * γh·(f − Mu′) at a share of the step, given the states and the {@link RadauTableau#slopes}
   * there.
   */
  private double[] defect(StepPolynomial path, double share, double[] slopes, double[] x) {
    double[] f = equation.rate().at(clock.after(share * path.h()), x),
        defect = path.plus(new double[x.length], slopes);
    for (int k = 0; k < x.length; k++) {
      defect[k] = Radau.GAMMA * (path.h() * f[k] - equation.mass()[k] * defect[k]);
    }
    return defect;
  }
}
