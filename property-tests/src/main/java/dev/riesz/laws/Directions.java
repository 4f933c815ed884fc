package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * A family of random directions v in which the derivative is tested at a point x.
 *
 * @param source draws a direction
 * @param naturalStep the h for which x + hv changes the smallest nonzero component of x by about
 *     its own size; without components, the h for which ‖hv‖ = ‖x‖
 */
record Directions<X>(Supplier<X> source, double naturalStep) {
  /** Stands in for the natural step where an entry is 0 and so tells nothing of its scale. */
  private static final double STEP_AT_ZERO = 0x1p-22;

  /**
   * Returns the families for a point. No single one suits all points, so there are up to three:
   *
   * <ul>
   *   <li>Each entry in proportion to that of x, which suits parameters of unlike sizes.
   *   <li>All entries of one size, which tests a component that is small by chance.
   *   <li>Entries only where x is zero.
   * </ul>
   *
   * <p>Without components, or with a generator other than the default, drawn vectors are scaled to
   * the norm of x, and also to that of a drawn vector if that is larger.
   */
  static <X> List<Directions<X>> at(CheckRun run, CheckedSpace<X> in, X x) {
    List<Directions<X>> families = new ArrayList<>();
    Optional<Components<X>> components = in.space.components().filter(c -> in.drawsByDefault());
    if (components.isEmpty()) {
      double norm = in.norm(x);
      double drawnNorm = in.norm(in.draw());
      if (norm > 0) {
        families.add(new Directions<>(() -> withNorm(in, norm), 1));
      }
      if (norm < drawnNorm) {
        families.add(
            new Directions<>(
                () -> withNorm(in, drawnNorm), norm > 0 ? norm / drawnNorm : STEP_AT_ZERO));
      }
      return families;
    }
    Components<X> c = components.get();
    double[] sizes = Vectors.map(c.toComponents(x), Math::abs);
    double largest = Math.max(1, Vectors.maxAbs(sizes));
    double smallest = Arrays.stream(sizes).filter(s -> s > 0).min().orElse(0);
    if (smallest > 0) {
      families.add(new Directions<>(randomEntries(c, sizes.length, run, i -> sizes[i]), 1));
      families.add(
          new Directions<>(randomEntries(c, sizes.length, run, i -> largest), smallest / largest));
    }
    if (Arrays.stream(sizes).anyMatch(s -> s == 0)) {
      families.add(
          new Directions<>(
              randomEntries(c, sizes.length, run, i -> sizes[i] == 0 ? 1 : 0), STEP_AT_ZERO));
    }
    return families;
  }

  /**
   * Draws vectors whose entry i has a random sign and is within half of size(i) in magnitude. None
   * is near 0 by chance, which would leave a column of the Jacobian untested.
   */
  private static <X> Supplier<X> randomEntries(
      Components<X> c, int length, CheckRun run, IntToDoubleFunction size) {
    return () -> {
      SplittableRandom random = new SplittableRandom(run.random.nextLong());
      return c.fromComponents(
          Vectors.tabulate(
              length,
              i ->
                  size.applyAsDouble(i)
                      * (random.nextBoolean() ? 1 : -1)
                      * random.nextDouble(0.5, 1.5)));
    };
  }

  private static <X> X withNorm(CheckedSpace<X> in, double norm) {
    X v = in.draw();
    double length = in.norm(v);
    return length == 0 ? v : in.space.scale(norm / length, v);
  }

  /**
   * The direction v, then others to try if x lies on the edge of the region of definition: −v, and
   * v with its signs changed so that all components rise, all fall, or the positive ones fall and
   * the rest rise.
   */
  static <X> List<Supplier<X>> variants(CheckedSpace<X> in, X x, X v) {
    List<Supplier<X>> variants = new ArrayList<>(List.of(() -> v, () -> in.space.scale(-1, v)));
    in.space
        .components()
        .filter(c -> in.drawsByDefault())
        .ifPresent(
            c -> {
              List<DoubleUnaryOperator> signs = List.of(t -> 1, t -> -1, t -> t > 0 ? -1 : 1);
              for (DoubleUnaryOperator sign : signs) {
                variants.add(
                    () ->
                        c.fromComponents(
                            Vectors.product(
                                Vectors.map(c.toComponents(v), Math::abs),
                                Vectors.map(c.toComponents(x), sign))));
              }
            });
    return variants;
  }
}
