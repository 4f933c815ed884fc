package dev.riesz.solve;

import static dev.riesz.solve.ContinuationTest.scalar;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.TensorGrid;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Branch points are found, told from near misses, and left on the other branch. */
@Tag("once")
class BranchPointTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1);
  private static final Continuation METHOD = new Continuation();

  private static FrechetDifferentiable<Pair<double[], double[]>, double[]> rod(int n) {
    Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
    GridSpace space = grid.l2();
    var line = EuclideanSpace.of(1);
    var states = Operators.sideBySide(Operators.identity(space), Operators.zero(line, space));
    var load = Autodiff.of(space, line, space, (u, lambda, i) -> lambda[0].times(u[i].sin()));
    var rod = Differences.on(grid).laplacian().compose(states).plus(load);
    return rod;
  }

  /** The eigenvalue k of the second difference on n inner nodes. */
  private static double eigenvalue(int k, int n) {
    return Math.pow(2 * (n + 1) * Math.sin(k * Math.PI / 2 / (n + 1)), 2);
  }

  private static double[] lambdas(Curve<double[]> curve) {
    assertThat(curve.wasSearched()).as("%s", curve).isTrue();
    return curve.branchPoints().stream().mapToDouble(BranchPoint::lambda).toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {49, 499})
  void aRodBuckles(int n) {
    var rod = rod(n);
    Curve<double[]> straight = new Continuation().trace(rod, new double[n], 0, 50);
    BranchPoint<double[]> first = straight.branchPoints().get(0);
    Curve<double[]> buckled = new Continuation().branchOff(rod, first, 1, 20);
    assertThat(lambdas(straight))
        .containsExactly(new double[] {eigenvalue(1, n), eigenvalue(2, n)}, within(1e-7));
    assertThat(straight.branchPoints()).allMatch(BranchPoint::isSimple);
    assertThat(straight.branch().message()).contains("branch points at lambda = 9.86");
    // The elastica has √λ = 2K(sin(u/2)) at its middle, and K is π/2 over a mean of Gauss's.
    double middle = buckled.branch().end().x()[n / 2], a = 1, b = Math.cos(middle / 2);
    for (int pass = 0; pass < 8; pass++) {
      double mean = (a + b) / 2;
      b = Math.sqrt(a * b);
      a = mean;
    }
    assertThat(Math.pow(Math.PI / a, 2)).isCloseTo(20, within(40.0 / n / n));
    assertThat(middle).isPositive();
    assertThat(buckled.branchPoints()).isEmpty();
    assertThat(buckled.branch().folds()).isEmpty();
    assertThat(buckled.branch().points()).hasSizeLessThan(60);
    assertThat(METHOD.branchOff(rod, first, -1, 20).branch().end().x()[n / 2])
        .isCloseTo(-middle, within(1e-9));
    assertThat(METHOD.branchOff(rod, straight.branchPoints().get(1), 1, 60).branch().points())
        .hasSizeLessThan(60);
  }

  @Test
  void manyWithinOneStepAreAllFound() {
    assertThat(lambdas(METHOD.withMaxStep(1).trace(rod(60), new double[60], 0, 1500)))
        .containsExactly(Vectors.tabulate(12, k -> eigenvalue(k + 1, 60)), within(1e-6));
    var pair = METHOD.trace(rod(2), new double[2], 0, 1e7);
    assertThat(lambdas(pair)).containsExactly(new double[] {9, 27}, within(1e-7));
  }

  @Test
  void theDoubleEigenvaluesOfASquareAreFound() {
    int n = 12;
    Grid side = Grid.trapezoid(0, 1, n + 2).interior();
    TensorGrid square = new TensorGrid(side, side);
    var space = square.l2();
    var f =
        Differences.on(square)
            .laplacian()
            .compose(Operators.sideBySide(Operators.identity(space), Operators.zero(LINE, space)))
            .plus(Autodiff.of(space, LINE, space, (u, l, i) -> l[0].times(u[i].sin())));
    var curve = METHOD.trace(f, space.zero(), 0, 100);
    double a = eigenvalue(1, n), b = eigenvalue(2, n), c = eigenvalue(3, n);
    assertThat(lambdas(curve))
        .containsExactly(new double[] {2 * a, a + b, 2 * b, a + c}, within(1e-7));
    assertThat(curve.branchPoints())
        .extracting(BranchPoint::isSimple)
        .containsExactly(true, false, true, false);
    assertThat(METHOD.branchOff(f, curve.branchPoints().get(1), 1, 60).branch().message())
        .contains("multiple");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1e-6, 1e-9, 1e-12, 1e-15})
  void anImperfectBifurcationIsNoBranchPoint(double flaw) {
    var pitchfork = scalar((x, l) -> x.times(l.minus(1).minus(x.square())).plus(flaw));
    var transcritical = scalar((x, l) -> x.times(l.minus(1).minus(x)).plus(flaw));
    for (var f : List.of(pitchfork, transcritical)) {
      var curve = METHOD.trace(f, new double[1], 0, 2);
      assertThat(lambdas(curve)).isEmpty();
      assertThat(curve.branch().end().x()[0]).isCloseTo(1, within(2 * flaw + 1e-12));
    }
  }

  @Test
  void aSideBranchTurnsAtThePitchforkAndLeadsBackToTheTrivialOne() {
    var f = scalar((x, l) -> x.times(l.minus(1).minus(x.square())));
    var curve = METHOD.trace(f, new double[] {1}, 2, 0, p -> p.x()[0] < -1);
    assertThat(lambdas(curve)).containsExactly(new double[] {1}, within(1e-9));
    assertThat(curve.branch().folds()).hasSize(1);
    var trivial = METHOD.branchOff(f, curve.branchPoints().get(0), 1, 2).branch();
    assertThat(trivial.end().x()[0]).isCloseTo(0, within(1e-12));
  }

  @Test
  void aLoopThroughTwoBranchPointsCloses() {
    var f = scalar((x, l) -> x.times(x.square().plus(l.square()).minus(1)));
    var axis = METHOD.trace(f, new double[1], -2, 2);
    var circle = METHOD.branchOff(f, axis.branchPoints().get(0), 1, 2);
    assertThat(circle.isClosed()).as("%s", circle).isTrue();
    assertThat(lambdas(circle)).containsExactly(new double[] {1, -1}, within(1e-8));
    assertThat(circle.branch().folds()).hasSize(2);
  }

  @Test
  void theGoalMayBeABranchPoint() {
    var f = scalar((x, l) -> x.minus(l).times(x.plus(l).minus(2)));
    assertThat(METHOD.follow(f, new double[1], 0, 1).end().x()[0]).isCloseTo(1, within(1e-7));
  }

  @Test
  void aLinearEigenproblemHasRays() {
    var f = scalar((x, l) -> x.times(l.minus(1)));
    var point = METHOD.trace(f, new double[1], 0, 3).branchPoints().get(0);
    var ray = METHOD.branchOff(f, point, -1, 3, p -> p.x()[0] < -100).branch();
    assertThat(ray.end().lambda()).isCloseTo(1, within(1e-12));
    assertThat(ray.folds()).isEmpty();
  }

  /** A step along x = sin(3λ) may land on a tilted copy, where the determinant has its old sign. */
  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.1, -0.1, 0.3})
  void aStepDoesNotChangeBranchesAtACrossing(double tilt) {
    // Steps of the default length would end on the round places.
    for (double place : new double[] {0.25, 0.31, 0.5, 0.57, 0.69, 0.83}) {
      var f =
          scalar(
              (x, l) -> {
                Real d = x.minus(l.times(3).sin());
                return d.times(d.minus(l.minus(place).times(tilt)));
              });
      var curve = METHOD.trace(f, new double[1], 0, 1);
      assertThat(curve.branch().end().x()[0]).isCloseTo(Math.sin(3), within(1e-12));
      assertThat(lambdas(curve)).containsExactly(new double[] {place}, within(1e-7));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.513, 0.7371})
  void anEigenvalueMayCrossZeroAndReturnWithinAStep(double place) {
    var f = scalar((x, l) -> x.times(l.minus(place).square().minus(1e-6).plus(x)));
    assertThat(lambdas(METHOD.trace(f, new double[1], 0, 1)))
        .containsExactly(new double[] {place - 1e-3, place + 1e-3}, within(1e-7));
    var touching = scalar((x, l) -> x.times(l.minus(place).square().plus(x)));
    assertThat(METHOD.follow(touching, new double[1], 0, 1).end().x()[0]).isZero();
  }
}
