import dev.riesz.autodiff.Autodiff;
import dev.riesz.laws.Laws;
import dev.riesz.operator.GridOperators;
import dev.riesz.operator.Operators;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;

/** Chandrasekhar's H-equation of radiative transfer: H(t) = 1/(1 - c/2 int t H(s)/(t + s) ds). */
public class Chandrasekhar {
  public static void main(String[] args) {
    double c = 0.9;
    for (int n : new int[] {100, 2000}) {
      Grid grid = Grid.gaussLegendre(0, 1, n);
      GridSpace l2 = grid.l2();
      var integral = GridOperators.fredholm(l2, l2, (t, s) -> c / 2 * t / (t + s));
      var outer = Autodiff.pointwise(l2, v -> v.minus(1).reciprocal());
      var equation = Operators.identity(l2).plus(outer.compose(integral));

      double[] one = grid.sample(t -> 1);
      Laws.check(equation, one).orThrow();
      var solution = new LevenbergMarquardt().solve(equation, one).requireRoot();

      System.out.printf(
          "%4d points, %d iterations: the integral of H is %.13f (exactly %.13f)%n",
          n,
          solution.iterations(),
          l2.inner(solution.point(), one),
          2 / c * (1 - Math.sqrt(1 - c)));
    }
  }
}
