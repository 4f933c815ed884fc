package dev.riesz.function;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Grid;
import java.util.Arrays;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ZerosAndExtremaTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** Even meshes put the zeros and extrema on breaks. */
  private static Mesh mesh(Random random, int halfWaves, double unit) {
    return random.nextBoolean()
        ? Mesh.uniform(0, halfWaves * unit, halfWaves * random.nextInt(2, 5))
        : Meshes.uneven(random, 0, halfWaves * unit, 6 * halfWaves);
  }

  private static double[] inUnit(double unit, double[] places) {
    return Vectors.times(1 / unit, places);
  }

  @Property(tries = 50)
  void eachZeroAndExtremumOfAWaveIsFoundOnceInAnyUnits(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), size = Math.pow(Meshes.unit(random), 20);
    int n = 2 + random.nextInt(8);
    var f = Meshes.fit(mesh(random, n, unit), 18, x -> size * Math.sin(Math.PI * x / unit));
    double[] halves = Vectors.tabulate(n, k -> k + 0.5);
    assertThat(inUnit(unit, f.zeros()))
        .containsExactly(Vectors.tabulate(n + 1, k -> k), within(1e-13));
    assertThat(inUnit(unit, f.extrema())).containsExactly(halves, within(1e-10));
    assertThat(inUnit(unit, f.derivative().zeros())).containsExactly(halves, within(1e-10));
    assertThat(f.argMax() / unit).isCloseTo(0.5, within(1e-10));
    assertThat(f.argMin() / unit).isCloseTo(1.5, within(1e-10));
  }

  @Property(tries = 50)
  void aTouchIsOneZeroAndANearMissIsNone(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), size = Meshes.unit(random) * (random.nextBoolean() ? 1 : -1);
    int n = 1 + random.nextInt(6);
    Mesh mesh = mesh(random, n, unit);
    DoubleUnaryOperator square = x -> Math.pow(Math.sin(Math.PI * x / unit), 2);
    assertThat(inUnit(unit, Meshes.fit(mesh, 22, x -> size * square.applyAsDouble(x)).zeros()))
        .containsExactly(Vectors.tabulate(n + 1, k -> k), within(1e-10));
    assertThat(Meshes.fit(mesh, 22, x -> size * (square.applyAsDouble(x) + 1e-12)).zeros())
        .isEmpty();
    assertThat(Meshes.fit(mesh, 22, x -> size * (square.applyAsDouble(x) - 1e-12)).zeros())
        .hasSize(2 * n);
  }

  @Property(tries = 50)
  void aMultipleZeroCountsOnce(@ForAll long seed) {
    Random random = new Random(seed);
    int power = 1 + random.nextInt(8);
    double zero = random.nextDouble(0.2, 0.8);
    Mesh mesh = Meshes.uneven(random, 0, 1, 1 + random.nextInt(30));
    var f = Meshes.fit(mesh, 12, x -> Math.pow(x - zero, power));
    double[] expected = {zero};
    assertThat(f.zeros()).containsExactly(expected, within(Math.pow(1e-14, 1.0 / power)));
    assertThat(f.extrema()).hasSize(1 - power % 2);
  }

  @Property(tries = 50)
  void noSampleBeatsTheExtremesOrChangesSignUnseen(@ForAll long seed) {
    Random random = new Random(seed);
    double origin = Meshes.unit(random);
    Mesh mesh = Meshes.uneven(random, origin, origin + 1, 1 + random.nextInt(5));
    var f = Meshes.rough(random, mesh, 30);
    double[] zeros = f.zeros(), points = Grid.trapezoid(f.from(), f.to(), 500).nodes();
    // The slope is below 10⁵, and places are rounded.
    double slack = 1e-12 + 1e5 * Math.ulp(f.to());
    double least = f.at(f.argMin()) - slack, most = f.at(f.argMax()) + slack;
    assertThat(Arrays.stream(points).map(f)).allMatch(v -> v >= least && v <= most);
    assertThat(Arrays.stream(zeros).map(f)).allMatch(v -> Math.abs(v) <= slack);
    for (int i = 1; i < points.length; i++) {
      double a = points[i - 1], b = points[i];
      if (mesh.pieceAt(a) == mesh.pieceAt(b) && f.at(a) * f.at(b) < 0) {
        assertThat(Arrays.stream(zeros)).anyMatch(x -> x >= a && x <= b);
      }
    }
  }

  @Test
  void aLegendrePolynomialOfHighDegreeHasTheGaussNodes() {
    var f = PiecewisePolynomial.of(Mesh.of(-1, 1), Vectors.unit(101, 100));
    assertThat(f.zeros()).containsExactly(Grid.gaussLegendre(-1, 1, 100).nodes(), within(1e-15));
    assertThat(f.extrema()).hasSize(99);
  }

  @Test
  void tenThousandPiecesAtAFarOrigin() {
    Mesh mesh = Mesh.uniform(1e9, 1e9 + 1000, 10_000);
    var f = Meshes.fit(mesh, 8, x -> Math.sin(Math.PI * (x - 1e9)));
    assertThat(f.zeros()).containsExactly(Vectors.tabulate(1001, k -> 1e9 + k), within(2e-7));
    assertThat(f.extrema())
        .containsExactly(Vectors.tabulate(1000, k -> 1e9 + k + 0.5), within(2e-7));
  }

  @Test
  void aSingularEndHidesNothing() {
    Mesh mesh = Meshes.graded(1, 100);
    var spike = Meshes.fit(mesh, 20, x -> (x - 0.3) * (x - 0.31) / Math.sqrt(x));
    assertThat(spike.zeros()).containsExactly(new double[] {0.3, 0.31}, within(1e-12));
    assertThat(Meshes.fit(mesh, 4, x -> x * x).zeros()).containsExactly(0);
    assertThat(Meshes.fit(mesh, 4, x -> x - 3e-29).withError(0).zeros())
        .containsExactly(new double[] {3e-29}, within(1e-43));
  }

  @Test
  void aJumpIsNoZeroButMayBeAnExtremum() {
    double[] ramp = {0, 1};
    var saw = PiecewisePolynomial.of(Mesh.of(0, 2, 4), ramp, ramp);
    assertThat(saw.zeros()).containsExactly(new double[] {1, 3}, within(1e-15));
    assertThat(saw.extrema()).containsExactly(Math.nextDown(2.0), 2);
    assertThat(saw.argMax()).isEqualTo(Math.nextDown(2.0));
    assertThat(saw.argMin()).isZero();
    var kink = Meshes.fit(Mesh.of(-1, 0, 2), 3, Math::abs);
    assertThat(kink.zeros()).containsExactly(0);
    assertThat(kink.extrema()).containsExactly(0);
    assertThat(kink.derivative().zeros()).isEmpty();
  }

  @Test
  void aStretchOfZeroCountsOnce() {
    Mesh mesh = Mesh.uniform(0, 4, 4);
    for (double sign : new double[] {-1, 1}) {
      double[] zeros = Meshes.fit(mesh, 2, x -> x < 1 ? sign : Math.max(0, x - 3)).zeros();
      assertThat(zeros).containsExactly(new double[] {2}, within(1.0));
    }
    assertThat(Meshes.fit(mesh, 2, x -> Math.max(0, 1 - x)).zeros()).containsExactly(4);
    var nothing = Meshes.fit(mesh, 2, x -> 0);
    assertThat(nothing.zeros()).containsExactly(0);
    assertThat(nothing.extrema()).isEmpty();
    assertThat(nothing.argMax()).isZero();
  }

  @Property(tries = 10)
  void noiseInADecayedTailGivesNoZerosOrExtrema(@ForAll long seed) {
    Random random = new Random(seed);
    double size = Meshes.unit(random);
    Mesh mesh = Mesh.of(Vectors.tabulate(130, k -> k <= 100 ? k : Math.scalb(100.0, k - 100)));
    for (double noise : new double[] {EPS, 1e-11}) {
      var noisy =
          Meshes.fit(mesh, 16, x -> size * ((1 - x) * Math.exp(-x) + noise * random.nextGaussian()))
              .continuedBy(0);
      var f = noise == EPS ? noisy : noisy.withError(100 * noise * size);
      assertThat(f.zeros()).containsExactly(new double[] {1}, within(1e-8));
      assertThat(f.extrema()).containsExactly(new double[] {2}, within(1e-6));
    }
  }

  @Test
  void withNoErrorEachPieceIsTakenAtItsOwnScale() {
    var f = Meshes.fit(Mesh.uniform(0, 100, 100), 16, x -> Math.exp(x) * Math.sin(x));
    assertThat(f.withError(0).zeros())
        .containsExactly(Vectors.tabulate(32, k -> k * Math.PI), within(1e-13));
  }

  @Test
  void theContinuationIsSearchedToo() {
    var line = PiecewisePolynomial.of(Mesh.of(-1, 0), new double[] {1.5e12, 0.5e12});
    var parabola = line.continuedBy(2e12, -3e6, 1);
    assertThat(parabola.zeros()).containsExactly(new double[] {1e6, 2e6}, within(1e-8));
    assertThat(parabola.extrema()).containsExactly(0, 1.5e6);
    assertThat(parabola.argMin()).isEqualTo(1.5e6);
    assertThat(parabola.argMax()).isEqualTo(INFINITY);
    assertThat(line.continuedBy(9, -6, 1).zeros()).containsExactly(3);
    var decay = Meshes.fit(Mesh.uniform(0, 60, 60), 16, x -> Math.exp(-x)).continuedBy(0);
    assertThat(decay.zeros()).isEmpty();
    assertThat(decay.argMin()).isEqualTo(INFINITY);
    assertThat(decay.argMax()).isZero();
  }
}
