package dev.riesz.laws;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.List;

/**
 * A vector of any space, as small whole numbers that repeat over its components.
 *
 * @param entries the numbers
 */
public record VectorCase(List<Integer> entries) {
  /** Copies the entries. */
  public VectorCase {
    entries = List.copyOf(entries);
    require(!entries.isEmpty(), "a vector needs an entry");
  }

  /**
   * Returns the vector in a space with components or coordinates. Where it would be zero, its first
   * entry is 1.
   */
  public <V> V in(HilbertSpace<V> space) {
    return space
        .components()
        .map(c -> c.fromComponents(tiled(c.dimension())))
        .orElseGet(
            () -> {
              Coordinates<V> basis = Spaces.coordinates(space, "a generated vector");
              return basis.fromCoordinates(tiled(basis.dimension()));
            });
  }

  private double[] tiled(int n) {
    double[] x = Vectors.tabulate(n, i -> entries.get(i % entries.size()));
    x[0] = Vectors.maxAbs(x) == 0 ? 1 : x[0];
    return x;
  }
}
