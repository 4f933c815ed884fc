package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;

/** A space under test: draws its vectors, and knows how much rounding to expect in them. */
final class CheckedSpace<V> {
  /** No space is so ill-conditioned that it excuses a larger relative error in an inner product. */
  static final double MOST_ROUNDING = 1e-4;

  private static final double MOST_ROUGHNESS = 1e7;

  final HilbertSpace<V> space;

  /** 0 if the space does not tell. */
  final int dimension;

  /** The relative rounding error of a few operations, with a margin. */
  final double rounding;

  final CheckRun run;
  private final Function<Random, V> generator;
  private int drawn;

  CheckedSpace(CheckRun run, HilbertSpace<V> space, Function<Random, V> generator) {
    this.run = run;
    this.space = space;
    this.generator = generator;
    this.dimension =
        space
            .components()
            .map(Components::dimension)
            .or(() -> space.coordinates().map(Coordinates::dimension))
            .orElse(0);
    this.rounding = EPS * (1024 + 32 * Math.sqrt(dimension == 0 ? 1e4 : dimension));
  }

  /** Long vectors average over their entries, so they need fewer trials. */
  int trials() {
    return dimension > 100_000 ? 2 : dimension > 500 ? 4 : 8;
  }

  boolean drawsByDefault() {
    return generator instanceof Draws<V>;
  }

  /** A vector as the generator gave it, which may be the user's own. */
  V borrow() {
    return generator instanceof Draws<V> draws
        ? draws.draw(run.random, drawn++ % 2 == 0)
        : generator.apply(run.random);
  }

  /** A vector that the kit may overwrite. */
  V draw() {
    return drawsByDefault() ? borrow() : copy(borrow());
  }

  /** A random vector, even where the laws are to be tried on given ones. */
  V drawAny() {
    return generator instanceof Given<V> ? Generators.vectors(space).apply(run.random) : draw();
  }

  /** Several vectors of one kind, so that none is negligible beside another. Kinds alternate. */
  List<V> draw(int count) {
    int kind = drawn;
    List<V> vectors = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      drawn = kind;
      vectors.add(draw());
    }
    return vectors;
  }

  /**
   * A copy that leaves x alone even if {@code combine} wrongly writes into one of its arguments.
   */
  V copy(V x) {
    V copy = space.combine(0, space.zero(), 1, x);
    return copy != x ? copy : space.combine(1, x, 0, space.zero());
  }

  double norm(V x) {
    return space.norm(x);
  }

  double distance(V x, V y) {
    return space.norm(space.combine(1, x, -1, y));
  }

  /**
   * The norm of the rounding error in x, over ε; at least ‖x‖. Rounding is rough, so in H¹ this is
   * up to √cond(G) times the norm of a smooth x. It is measured, as the error of ax + (1 − a)x.
   */
  double size(V x) {
    double norm = space.norm(x);
    double size = norm;
    for (int k = dimension > 100 ? 1 : 6; k > 0; k--) {
      double a = 1.3 + 0.1137 * k;
      size = Math.max(size, distance(space.combine(a, x, 1 - a, x), x) / EPS);
    }
    return Math.min(size, MOST_ROUGHNESS * norm);
  }

  /** The error to allow in a vector computed from terms like x. */
  double slack(V x) {
    return rounding * size(x) + run.accuracy * norm(x);
  }

  /** The rounding error to allow in (x, y). */
  double slack(V x, V y) {
    return Math.min(rounding * size(x) * size(y), MOST_ROUNDING * norm(x) * norm(y));
  }

  /** The error to allow in (x, y): rounding, and the stated accuracy. */
  double allowance(V x, V y) {
    return slack(x, y) + run.accuracy * norm(x) * norm(y);
  }

  /** Returns a test, for later, that x still is what it is now. */
  Watch watch(V x) {
    if (x instanceof double[] array) {
      return watch(() -> array);
    }
    Optional<Components<V>> entries = space.components();
    if (entries.isPresent()) {
      return watch(() -> entries.get().toComponents(x));
    }
    V twin = copy(x);
    double square = space.inner(x, x);
    // Not exact, because a parallel sum may round differently each time.
    return (claim, hint) ->
        run.bound(
            claim,
            Math.abs(space.inner(x, x) - square) + Math.abs(space.inner(x, twin) - square),
            rounding * Math.abs(square),
            hint);
  }

  private Watch watch(Supplier<double[]> entries) {
    double[] before = entries.get().clone();
    return (claim, hint) -> {
      int i = Arrays.mismatch(before, entries.get());
      run.expect(i < 0, claim, format("%s (component %d changed)", hint, i));
    };
  }

  /** Fails the current law if a vector has changed. */
  interface Watch {
    void unchanged(String claim, String hint);
  }

  /** Overwrites x, if the space has a way to. */
  void spoil(V x) {
    V other = drawAny();
    space.combineInto(1, other, 1, other, x);
  }

  /** Fails the current law if x is null, misshapen, NaN or infinite. */
  void expectFinite(V x, String name) {
    Objects.requireNonNull(x, name + " is null");
    if (!Double.isFinite(space.norm(space.requireMember(x, name)))) {
      run.expect(false, name + " is finite", Spaces.whereNonFinite(space, x));
    }
  }
}
