package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;

/**
 * A family of random directions from a point.
 *
 * @param source draws a direction
 * @param natural the step that changes the point's smallest entry by about its own size
 */
record Directions<X>(Supplier<X> source, double natural) {
  /** Stands in for the natural step where an entry is 0 and so tells nothing of its scale. */
  private static final double UNKNOWN = 0x1p-22;

  /**
   * No one family suits all points: steps in proportion to the entries suit parameters of unlike
   * sizes, but overlook an entry that is zero or small by chance.
   */
  static <X> List<Directions<X>> at(CheckRun run, CheckedSpace<X> in, X x) {
    List<Directions<X>> families = new ArrayList<>();
    Optional<Components<X>> components = in.space.components().filter(c -> in.drawsByDefault());
    if (components.isEmpty()) {
      double norm = in.norm(x);
      double unit = in.norm(in.draw());
      if (norm > 0) {
        families.add(new Directions<>(() -> withNorm(in, norm), 1));
      }
      if (norm < unit) {
        families.add(new Directions<>(() -> withNorm(in, unit), norm > 0 ? norm / unit : UNKNOWN));
      }
      return families;
    }
    Components<X> c = components.get();
    double[] sizes = Vectors.map(c.toComponents(x), Math::abs);
    double largest = Math.max(1, Vectors.maxAbs(sizes));
    double smallest = Arrays.stream(sizes).filter(s -> s > 0).min().orElse(0);
    Function<IntToDoubleFunction, Supplier<X>> scaled =
        size ->
            () -> {
              SplittableRandom random = new SplittableRandom(run.random.nextLong());
              // No entry is near 0, so that no column goes untested.
              return c.fromComponents(
                  Vectors.tabulate(
                      sizes.length,
                      i ->
                          size.applyAsDouble(i)
                              * (random.nextBoolean() ? 1 : -1)
                              * random.nextDouble(0.5, 1.5)));
            };
    if (smallest > 0) {
      families.add(new Directions<>(scaled.apply(i -> sizes[i]), 1));
      families.add(new Directions<>(scaled.apply(i -> largest), smallest / largest));
    }
    if (Arrays.stream(sizes).anyMatch(s -> s == 0)) {
      families.add(new Directions<>(scaled.apply(i -> sizes[i] == 0 ? 1 : 0), UNKNOWN));
    }
    return families;
  }

  private static <X> X withNorm(CheckedSpace<X> in, double norm) {
    X v = in.draw();
    double length = in.norm(v);
    return length == 0 ? v : in.space.scale(norm / length, v);
  }

  /** The direction v, then others to try if x lies on the edge of the region of definition. */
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
