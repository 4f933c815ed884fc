package dev.riesz.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.riesz.linear.Pseudoinverse;
import dev.riesz.linear.Route;
import dev.riesz.operator.Operators;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PiecewiseSpaceTest {
  private static PiecewiseSpace space(Mesh mesh, int degree, int order, double scale) {
    return order == 0
        ? PiecewiseSpace.l2(mesh, degree)
        : PiecewiseSpace.sobolev(mesh, degree, order, scale);
  }

  @Property(tries = 100)
  void smoothFunctionsHaveTheirExactInnerProductInAnyUnits(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), scale = random.nextDouble(0.1, 1);
    int order = random.nextInt(5);
    Mesh mesh = Meshes.uneven(random, 0, unit, 1 + random.nextInt(4));
    PiecewiseSpace space = space(mesh, 6, order, scale * unit);
    // Derivative j of x⁵ times that of x⁶ is a multiple of x to the power 11 − 2j.
    double expected = 0, factor = 1;
    for (int j = 0; j <= order; j++) {
      expected += factor / (12 - 2 * j);
      factor *= (5 - j) * (6 - j) * scale * scale;
    }
    double[] u = space.project(x -> Math.pow(x / unit, 5));
    double[] v = space.project(x -> Math.pow(x / unit, 6));
    // The rounding of the projections grows with each derivative.
    assertThat(space.inner(u, v) / unit / expected)
        .isCloseTo(1, within(1e-14 * Math.pow(100, order)));
  }

  @Test
  void aJumpCostsWhatIsDocumented() {
    PiecewiseSpace h2 = PiecewiseSpace.sobolev(Mesh.of(-1, 0, 3), 2, 2, 5);
    double[] step = h2.project(x -> x < 0 ? 0 : 1), ramp = h2.project(x -> Math.max(0, x));
    assertThat(h2.inner(step, step)).isCloseTo(3 + 100 * (25.0 / 2 + 625.0 / 8), within(1e-9));
    assertThat(h2.inner(ramp, ramp)).isCloseTo(9 + 25 * 3 + 100 * 625.0 / 2, within(1e-9));
  }

  /** Away from the ends, the least ‖u − cos‖² in L² plus ‖u‖² in Hᵏ is at u = cos/(2 + k). */
  @Test
  void itRegularisesAsTheTrueNormDoesOnCoarseAndFineMeshes() {
    for (int order = 1; order <= 4; order++) {
      for (int pieces : new int[] {60, 600}) {
        Mesh mesh = Mesh.uniform(-30, 30, pieces);
        PiecewiseSpace space = space(mesh, 5, order, 1), l2 = PiecewiseSpace.l2(mesh, 5);
        var smoother = Pseudoinverse.of(Operators.embedding(space, l2)).damped(1);
        var u = space.function(smoother.withRoute(Route.SPARSE).apply(l2.project(Math::cos)));
        assertThat(u.at(0.05)).isCloseTo(Math.cos(0.05) / (2 + order), withinPercentage(order));
      }
    }
  }

  @Property(tries = 50)
  void theProjectionKeepsMembersAndDropsHigherTerms(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), origin = unit * Meshes.unit(random);
    Mesh mesh =
        random.nextBoolean()
            ? Meshes.uneven(random, origin, origin + unit, 1 + random.nextInt(4))
            : Meshes.graded(unit, 100);
    int degree = random.nextInt(10);
    var f = Meshes.rough(random, mesh, 12);
    PiecewiseSpace space = PiecewiseSpace.l2(mesh, degree);
    var projected = space.function(space.project(f));
    for (int k = 0; k < mesh.pieces(); k++) {
      // The nodes are rounded, and only the first order of that is corrected.
      double rounding = Math.ulp(mesh.breakAt(k + 1)) / mesh.length(k);
      assertThat(projected.coefficients(k))
          .containsExactly(
              Arrays.copyOf(f.coefficients(k), degree + 1),
              within(1e-13 + Math.pow(300 * rounding, 2)));
    }
  }

  @Test
  void tenThousandPiecesAreSmoothedAtTheDefaults() {
    Mesh mesh = Mesh.uniform(0, 1, 10_000);
    PiecewiseSpace h1 = PiecewiseSpace.sobolev(mesh, 2, 1, 0.1), l2 = PiecewiseSpace.l2(mesh, 2);
    // cos πx has free ends, so it is only shrunk.
    var smoother = Pseudoinverse.of(Operators.embedding(h1, l2)).damped(1);
    var u = h1.function(smoother.apply(l2.project(x -> Math.cos(Math.PI * x))));
    assertThat(u.at(0)).isCloseTo(1 / (2 + Math.pow(0.1 * Math.PI, 2)), withinPercentage(0.1));
  }

  @Test
  void spacesAreValues() {
    Mesh mesh = Mesh.uniform(0, 1, 3);
    assertThat(space(mesh, 3, 2, 1))
        .isEqualTo(space(Mesh.uniform(0, 1, 3), 3, 2, 1))
        .hasSameHashCodeAs(space(mesh, 3, 2, 1))
        .isNotIn(space(mesh, 4, 2, 1), space(mesh, 3, 1, 1), space(mesh, 3, 2, 2));
  }

  @Test
  void whatCannotWorkIsRefusedWithTheCause() {
    Mesh mesh = Mesh.uniform(0, 1, 3);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> space(Meshes.graded(1, 100), 4, 1, 1))
        .withMessageContaining("rounding would lose the values");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> space(mesh, 2, 3, 1))
        .withMessageContaining("degree of 3 or more");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PiecewiseSpace.sobolev(mesh, 8, 5, 1))
        .withMessageContaining("from 1 to 4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> PiecewiseSpace.l2(mesh, 2).project(x -> Math.sqrt(x - 0.5)))
        .withMessageContaining("the function at x = ");
  }
}
