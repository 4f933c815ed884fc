package dev.riesz.function;

import static dev.riesz.internal.Vectors.EPS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.riesz.internal.Vectors;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MeshTest {
  @Property(tries = 100)
  void pointsAndPlacesAreInverseAndExactAtTheBreaks(@ForAll long seed) {
    Random random = new Random(seed);
    double unit = Meshes.unit(random), origin = unit * Meshes.unit(random) * random.nextInt(-1, 2);
    Mesh mesh =
        random.nextBoolean()
            ? Meshes.uneven(random, origin, origin + unit, 1 + random.nextInt(20))
            : Meshes.graded(unit, 100);
    for (int k = 0; k < mesh.pieces(); k++) {
      double a = mesh.breakAt(k), b = mesh.breakAt(k + 1), t = random.nextDouble(-1, 1);
      assertThat(new double[] {mesh.point(k, -1), mesh.point(k, 1)}).containsExactly(a, b);
      assertThat(new double[] {mesh.local(k, a), mesh.local(k, b)}).containsExactly(-1, 1);
      assertThat(new int[] {mesh.pieceAt(a), mesh.pieceAt(Math.nextDown(b))}).containsOnly(k);
      double x = mesh.point(k, t);
      assertThat(x).isBetween(a, b);
      assertThat(mesh.local(k, x)).isCloseTo(t, within(4 * EPS + 2 * Math.ulp(x) / (b - a)));
    }
  }

  @Test
  void aPointOutsideBelongsToTheNearestPiece() {
    Mesh mesh = Mesh.uniform(-1, 1, 2);
    assertThat(Vectors.map(new double[] {-5, -0.0, 1, Double.POSITIVE_INFINITY}, mesh::pieceAt))
        .containsExactly(0, 1, 1, 1);
    assertThat(mesh).isEqualTo(Mesh.of(-1, -0.0, 1)).hasSameHashCodeAs(Mesh.of(-1, -0.0, 1));
  }

  @Test
  void badBreaksAreRefusedWithTheCause() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mesh.of(0, 1, 1))
        .withMessageContaining("must rise");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mesh.of(0))
        .withMessageContaining("number of breaks");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mesh.of(-1e308, 1e308))
        .withMessageContaining("finite");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Mesh.uniform(0, Double.POSITIVE_INFINITY, 2))
        .withMessageContaining("Infinity");
  }
}
