package dev.riesz.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.fixtures.ListSpace;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.Differences;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.Grid;
import dev.riesz.space.GridSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Curves that are hard to follow, and those that cannot be. */
@Tag("once")
class ContinuationTest {
  private static final EuclideanSpace LINE = EuclideanSpace.of(1), PLANE = EuclideanSpace.of(2);
  private static final Continuation METHOD = new Continuation();

  static FrechetDifferentiable<Pair<double[], double[]>, double[]> scalar(BinaryOperator<Real> f) {
    return Autodiff.of(LINE, LINE, LINE, (x, lambda, i) -> f.apply(x[0], lambda[0]));
  }

  private static Branch<double[]> follow(BinaryOperator<Real> f, double x, double from, double to) {
    return METHOD.follow(scalar(f), new double[] {x}, from, to);
  }

  private static void endsAt(Branch<double[]> branch, double x, int mostPoints) {
    assertThat(branch.end().x()[0]).as("%s", branch).isCloseTo(x, within(1e-9 * Math.abs(x)));
    assertThat(branch.points().size()).as("%s", branch).isLessThanOrEqualTo(mostPoints);
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 1000})
  void continuationRoundsBratusFold(int n) {
    GridSpace space = Grid.trapezoid(0, 1, n + 2).interior().l2();
    double h = 1.0 / (n + 1);
    Real zero = Real.of(0);
    var f =
        Autodiff.of(
            space,
            EuclideanSpace.of(1),
            space,
            (u, lambda, i) ->
                (i > 0 ? u[i - 1] : zero)
                    .plus(i < n - 1 ? u[i + 1] : zero)
                    .minus(u[i].times(2))
                    .div(h * h)
                    .plus(lambda[0].times(u[i].exp())));
    var branch = new Continuation().follow(f, space.zero(), 0, 4, point -> point.x()[n / 2] > 5);
    assertThat(branch.folds()).as("%s", branch).hasSize(1);
    assertThat(branch.folds().get(0).lambda()).isCloseTo(3.513830719, within(2 * h * h));
    assertThat(branch.end().lambda()).isLessThan(0.6);
  }

  @Test
  void aHomotopyLeadsOverAHump() {
    var line = EuclideanSpace.of(1);
    var cubic = Autodiff.of(line, line, (x, i) -> x[0].pow(3).minus(x[0].times(3)).plus(3));
    var branch = new Continuation().towardsRoot(cubic, new double[] {3});
    assertThat(branch.folds())
        .extracting(fold -> Math.round(1e6 * fold.x()[0]))
        .containsExactly(1_000_000L, -1_000_000L);
    assertThat(branch.end().x()[0]).isCloseTo(-2.1038034027, within(1e-10));
    assertThat(
            new Continuation()
                .withMaxSteps(30)
                .towardsRoot(
                    Autodiff.of(line, line, (x, i) -> x[0].square().plus(1)), new double[] {3})
                .complete())
        .isFalse();
  }

  @Test
  void theManualsReactor() {
    var line = EuclideanSpace.of(1);
    var reactor =
        Autodiff.of(
            line,
            line,
            line,
            (x, lambda, i) ->
                x[0].minus(lambda[0].times(Real.of(1).minus(x[0])).times(x[0].times(12).exp())));
    Branch<double[]> branch = new Continuation().follow(reactor, new double[] {0}, 0, 0.1);
    assertThat(branch.folds())
        .extracting(p -> Math.round(1e6 * p.lambda()))
        .containsExactly(33593L, 183L);
    assertThat(branch.end().x()[0]).isCloseTo(0.99994, within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(doubles = {4.01, 5, 12, 20, 25})
  void aReactorIgnitesWithoutAJump(double heat) {
    for (double goal : new double[] {0.2, 100}) {
      var branch =
          follow((x, l) -> x.plus(l.times(x.minus(1)).times(x.times(heat).exp())), 0, 0, goal);
      double half = Math.sqrt(0.25 - 1 / heat);
      assertThat(branch.end().lambda()).isEqualTo(goal);
      assertThat(branch.points()).allMatch(p -> p.x()[0] < 1 && p.lambda() >= 0);
      assertThat(branch.folds().stream().mapToDouble(p -> p.x()[0]).toArray())
          .containsExactly(new double[] {0.5 - half, 0.5 + half}, within(1e-7));
      assertThat(branch.message()).doesNotContain("branch point");
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-100, 1e-20, 1e-6, 1e-3})
  void aPowerGrowsFromNearlyNothing(double from) {
    endsAt(follow((x, l) -> x.minus(l.square()), from * from, from, 1), 1, 45);
    endsAt(follow((x, l) -> x.minus(l.pow(7)), Math.pow(from, 7), from, 1), 1, 150);
  }

  @Test
  void lambdaMayRunOverManyDecades() {
    endsAt(follow((x, l) -> x.minus(l.log()), -46, 1e-20, 2), Math.log(2), 200);
    endsAt(follow((x, l) -> x.minus(l.log()), 0, 1, 1e-9), Math.log(1e-9), 120);
  }

  @ParameterizedTest
  @ValueSource(doubles = {30, 35, 40, 45, 50, 60})
  void aGapNearRoundingIsNoBranchPoint(double heat) {
    var branch =
        follow((x, l) -> x.plus(l.times(x.minus(1)).times(x.times(heat).exp())), 0, 0, 0.1);
    assertThat(branch.message()).doesNotContain("branch point");
    assertThat(branch.points()).allMatch(p -> p.x()[0] < 1 + 1e-14);
  }

  @Test
  void aStartAtAnInflectionSetsOutTowardsTheGoal() {
    endsAt(follow((x, l) -> x.pow(3).minus(l), 0, 0, 8), 2, 60);
    endsAt(follow((x, l) -> x.pow(3).minus(l), 0, 0, -8), -2, 60);
  }

  @Test
  void aPulseCrossesEveryMeshInAsManySteps() {
    List<Integer> counts = new ArrayList<>();
    for (int n : new int[] {100, 400}) {
      Grid grid = Grid.trapezoid(0, 1, n + 2).interior();
      GridSpace space = grid.l2();
      var source =
          Autodiff.of(
              space,
              LINE,
              space,
              (u, l, i) ->
                  l[0].minus((i + 1.0) / (n + 1))
                      .square()
                      .times(-400)
                      .exp()
                      .minus(u[i])
                      .times(1e4));
      var states = Operators.sideBySide(Operators.identity(space), Operators.zero(LINE, space));
      var f = Differences.on(grid).laplacian().compose(states).plus(source);
      var branch = METHOD.follow(f, space.zero(), 0, 1);
      assertThat(branch.complete()).as("%s", branch).isTrue();
      counts.add(branch.points().size());
    }
    assertThat(counts.get(1)).isCloseTo(counts.get(0), within(counts.get(0) / 8));
  }

  @Test
  void aDiodeWithAResistor() {
    var branch =
        follow((x, l) -> x.minus(l.minus(x.times(100)).div(0.025).expm1().times(1e-14)), 0, 0, 5);
    double current = branch.end().x()[0];
    assertThat(100 * current + 0.025 * Math.log1p(current / 1e-14)).isCloseTo(5, within(1e-12));
    assertThat(branch.points()).hasSizeLessThan(100);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-20, 1e-4, 1, 1e4, 1e8, 1e20})
  void aSecondUnknownOfAnySizeHidesNoFold(double size) {
    var f =
        Autodiff.of(
            PLANE,
            LINE,
            PLANE,
            (x, l, i) ->
                i == 0
                    ? x[0].pow(3).minus(x[0]).minus(l[0])
                    : x[1].minus(l[0].plus(9).times(size)));
    var branch = METHOD.follow(f, new double[] {-2, 3 * size}, -6, 6);
    endsAt(branch, 2, 100);
    assertThat(branch.folds()).hasSize(2);
  }

  @Test
  void unknownsMayStayAtZeroOrAtRoundingNoise() {
    var space = EuclideanSpace.of(4);
    var f =
        Autodiff.of(
            space,
            LINE,
            space,
            (x, l, i) ->
                switch (i) {
                  case 0 -> x[0].pow(3).minus(x[0]).minus(l[0]);
                  case 1 -> x[1];
                  case 2 -> x[2].minus(x[0].pow(3).minus(x[0]).minus(l[0]));
                  default -> x[3].minus(l[0].sin().square().plus(l[0].cos().square()).minus(1));
                });
    var branch = METHOD.follow(f, new double[] {-2, 0, 0, 0}, -6, 6);
    endsAt(branch, 2, 100);
    assertThat(branch.folds()).hasSize(2);
  }

  @Test
  void aJumpOfOneUnknownAmongManyIsSeen() {
    var space = EuclideanSpace.of(400);
    var f =
        Autodiff.of(
            space,
            LINE,
            space,
            (x, l, i) ->
                x[i].minus(l[0])
                    .minus(i > 0 ? Real.of(0) : x[0].minus(1).times(200).tanh().times(0.1)));
    assertThat(METHOD.follow(f, space.zero(), 0, 3).folds()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3, 1.5707963267948966, 3.141592653589793, 4})
  void aLoopIsClosedAndItsFoldsAreListedOnce(double angle) {
    var circle = scalar((x, l) -> x.square().plus(l.square()).minus(1));
    var curve = METHOD.trace(circle, new double[] {Math.sin(angle)}, Math.cos(angle), 2);
    var branch = curve.branch();
    assertThat(curve.isClosed()).as("%s", curve).isTrue();
    assertThat(branch.complete()).isFalse();
    assertThat(branch.message()).contains("closed loop");
    assertThat(branch.folds())
        .extracting(p -> Math.round(1e9 * p.lambda()) / 1e9)
        .containsExactlyInAnyOrder(1.0, -1.0);
    assertThat(branch.points().get(branch.points().size() - 1).x())
        .isEqualTo(branch.points().get(0).x());
  }

  @Test
  void aHelixIsNoLoop() {
    var helix =
        Autodiff.of(
            PLANE,
            LINE,
            PLANE,
            (x, l, i) -> i == 0 ? x[0].minus(x[1].sin()) : l[0].minus(x[1].cos()));
    var curve = METHOD.trace(helix, new double[] {1, Math.PI / 2}, 0, -2, p -> p.x()[1] > 15);
    assertThat(curve.branch().complete()).as("%s", curve).isTrue();
    assertThat(curve.branch().folds()).hasSize(4);
  }

  @Test
  void theDerivativeMayBeInfiniteAtEitherEnd() {
    endsAt(follow((x, l) -> x.minus(l.sqrt()), 0, 0, 4), 2, 80);
    endsAt(follow((x, l) -> x.minus(l.sqrt()), 2, 4, 0), 0, 200);
    assertThat(follow((x, l) -> x.minus(l.sqrt()), 0, 0, -1).message()).contains("not finite");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-20, 1, 1e20})
  void theStartOrTheGoalMayBeAFold(double unit) {
    for (double origin : new double[] {0, 3}) {
      BinaryOperator<Real> parabola =
          (x, l) -> x.div(unit).minus(origin).square().minus(l.minus(origin));
      var away = follow(parabola, origin * unit, origin, origin + 4);
      assertThat(Math.abs(away.end().x()[0] / unit - origin)).isCloseTo(2, within(1e-9));
      var back = follow(parabola, (origin + 2) * unit, origin + 4, origin);
      assertThat(back.end().x()[0] / unit).isCloseTo(origin, within(1e-6));
      var before = follow(parabola, (origin + 2) * unit, origin + 4, origin + 1e-10);
      assertThat(before.end().x()[0] / unit).isCloseTo(origin + 1e-5, within(1e-9));
      assertThat(follow(parabola, (origin + 2) * unit, origin + 4, origin - 1e-10).complete())
          .isFalse();
    }
  }

  @Test
  void aCurveThatGoesNoFurtherSaysWhy() {
    assertThat(follow((x, l) -> x.minus(Real.of(1).minus(l).sqrt()), 1, 0, 2).message())
        .contains("no step goes on from lambda = 1.0000");
    assertThat(
            METHOD
                .follow(
                    scalar(Real::minus).definedWhere(z -> z.first()[0] < 0.5), new double[1], 0, 1)
                .message())
        .contains("no step goes on from lambda = 0.5000");
    assertThat(follow((x, l) -> x.times(l).minus(1), 1, 1, -1).message()).contains("infinity");
    assertThat(follow((x, l) -> x.times(l.minus(x.square())), 0, 0, 1).message())
        .contains("may be a branch point");
    assertThat(follow((x, l) -> x.square().plus(l.square()), 0, 0, 1).message())
        .contains("isolated");
    assertThat(follow((x, l) -> x.square().plus(l), 1, 1, 2).message()).contains("no root near");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 9, 50, 51, 52, 53, 150})
  void anInterruptEndsTheRun(int call) {
    AtomicInteger calls = new AtomicInteger();
    var f =
        scalar(
            (x, l) -> {
              if (calls.incrementAndGet() == call) {
                Thread.currentThread().interrupt();
              }
              return x.pow(3).minus(x).minus(l);
            });
    var branch = METHOD.follow(f, new double[] {-2}, -6, 6);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(branch.message()).contains("interrupted");
  }

  @Test
  void aMapThatIsAlreadyThereGetsAParameter() {
    Grid grid = Grid.trapezoid(0, 1, 52).interior();
    GridSpace space = grid.l2();
    var map =
        Differences.on(grid).laplacian().plus(Autodiff.pointwise(space, u -> u.pow(3).times(-1)));
    var line = EuclideanSpace.of(1);
    var states = Operators.sideBySide(Operators.identity(space), Operators.zero(line, space));
    var load = Autodiff.of(space, line, space, (u, lambda, i) -> lambda[0]);
    var f = map.compose(states).plus(load);
    double[] u = METHOD.follow(f, space.zero(), 0, 100).end().x();
    assertThat(map.apply(u)).containsExactly(Vectors.filled(50, -100), within(1e-9));
  }

  @Test
  void aSpaceNeedsNoComponents() {
    var hidden = new ListSpace(List.of(1.0));
    var space = new ProductSpace<>(hidden, LINE);
    FrechetDifferentiable<Pair<List<Double>, double[]>, List<Double>> reactor =
        FrechetDifferentiable.of(
            space,
            hidden,
            z -> {
              double x = z.first().get(0);
              return List.of(x - z.second()[0] * (1 - x) * Math.exp(12 * x));
            },
            z -> {
              double x = z.first().get(0), e = Math.exp(12 * x);
              double a = 1 - z.second()[0] * (11 - 12 * x) * e, b = (x - 1) * e;
              return LinearOperator.of(
                  space,
                  hidden,
                  v -> List.of(a * v.first().get(0) + b * v.second()[0]),
                  y -> new Pair<>(List.of(a * y.get(0)), new double[] {b * y.get(0)}));
            });
    var curve = METHOD.trace(reactor, List.of(0.0), 0, 0.1);
    assertThat(curve.branch().end().x().get(0)).isCloseTo(0.99994, within(1e-5));
    assertThat(curve.branch().folds()).hasSize(2);
    assertThat(curve.wasSearched()).isFalse();
    assertThat(curve.branch().message()).contains("not looked for");
  }

  @Test
  void aHomotopyMayStartAtARootOrAtAnExtremum() {
    var cubic = Autodiff.of(LINE, LINE, (x, i) -> x[0].pow(3).minus(x[0].times(3)));
    for (double start : new double[] {0, 1, -1, 1e6}) {
      assertThat(cubic.apply(METHOD.towardsRoot(cubic, new double[] {start}).end().x())[0])
          .isCloseTo(0, within(1e-13));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, -1})
  void aHomotopyFromAnExtremumTriesBothHalves(double side) {
    var cubic = Autodiff.of(LINE, LINE, (x, i) -> x[0].pow(3).minus(x[0].times(3)).plus(18 * side));
    endsAt(METHOD.towardsRoot(cubic, new double[] {side}), -3 * side, 150);
  }

  @Test
  void aHomotopyMayStartAtASingularRoot() {
    var square = Autodiff.of(LINE, LINE, (x, i) -> x[0].minus(2).square());
    endsAt(METHOD.towardsRoot(square, new double[] {2}), 2, 2);
  }

  @Test
  void aPoleIsNamedAsACause() {
    assertThat(follow((x, l) -> x.minus(Real.of(1e-4).div(l.minus(1.013))), 0, 0, 2).message())
        .contains("infinity");
  }

  @Test
  void tooFewEquationsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                METHOD.follow(
                    Autodiff.of(PLANE, LINE, LINE, (x, l, i) -> x[0]), new double[2], 0, 1))
        .withMessageContaining("as many equations");
  }
}
