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

/**
 * A space under test. It draws the vectors for the laws, says how much rounding error to allow in
 * them, and detects whether a call has changed one.
 *
 * <p>Here ε is the machine precision, G is the Gram matrix, and a <i>slack</i> is an absolute error
 * that a law allows.
 */
final class CheckedSpace<V> {
  /** No space is so ill-conditioned that it excuses a larger relative error in an inner product. */
  static final double MOST_ROUNDING = 1e-4;

  /**
   * Caps {@link #roundingScale} over the norm, so that a faulty space cannot excuse its own errors.
   */
  private static final double MOST_ROUGHNESS = 1e7;

  /**
   * The rounding error allowed in any dimension, in units of ε. Much less would fail sound code by
   * chance, and much more would hide small faults.
   */
  private static final double BASE_ROUNDING = 1024;

  /**
   * A further multiple of ε√n is allowed in n dimensions, since the error of a sum typically grows
   * so.
   */
  private static final double SUM_ROUNDING = 32;

  /** The dimension assumed for the rounding error of a space that does not tell its own. */
  private static final double ASSUMED_DIMENSION = 1e4;

  /**
   * The trials of a law. They are halved above LARGE dimensions, and again above HUGE, to save
   * time.
   */
  private static final int TRIALS = 8;

  /** The dimension above which the trials are halved. */
  private static final int LARGE = 500;

  /** The dimension above which the trials are halved again. */
  private static final int HUGE = 100_000;

  /** Rounding is measured this many times, since in a short vector it may vanish by chance. */
  private static final int ROUNDING_SAMPLES = 6;

  /** Above this dimension one measurement suffices, since its norm averages over many entries. */
  private static final int LONG_VECTOR = 100;

  final HilbertSpace<V> space;

  /** The number of components or coordinates, or 0 if the space has neither. */
  final int dimension;

  /** The relative rounding error of a few operations, with a margin. */
  final double rounding;

  final CheckRun run;
  private final Function<Random, V> generator;

  /** Counts the default draws. Its parity chooses between the two kinds of {@link Draws}. */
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
    this.rounding =
        EPS
            * (BASE_ROUNDING
                + SUM_ROUNDING * Math.sqrt(dimension == 0 ? ASSUMED_DIMENSION : dimension));
  }

  /** How often to try a law. Long vectors average over their entries, so they need fewer trials. */
  int trials() {
    return dimension > HUGE ? TRIALS / 4 : dimension > LARGE ? TRIALS / 2 : TRIALS;
  }

  /**
   * Whether the vectors come from the default generator, so that the kit may also make up its own.
   */
  boolean drawsByDefault() {
    return generator instanceof Draws<V>;
  }

  /** A vector as the generator gave it. It may be the user's own, and so must not be changed. */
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

  /**
   * Several vectors of the same kind of {@link Draws}, so that none is negligible beside another.
   * The next draw is of the other kind.
   */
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
   * The norm of the error of rounding x, divided by ε; at least ‖x‖. Rounding errors vary from
   * entry to entry, so in a norm with derivatives, such as H¹, this is up to √cond(G) times the
   * norm of a smooth x. It is measured as the error of ax + (1 − a)x.
   */
  double roundingScale(V x) {
    double norm = space.norm(x);
    double size = norm;
    for (int k = dimension > LONG_VECTOR ? 1 : ROUNDING_SAMPLES; k > 0; k--) {
      // Any coefficients near 1 serve, provided that the products round.
      double a = 1.3 + 0.1137 * k;
      size = Math.max(size, distance(space.combine(a, x, 1 - a, x), x) / EPS);
    }
    return Math.min(size, MOST_ROUGHNESS * norm);
  }

  /** The error to allow in a vector computed from terms like x. */
  double slack(V x) {
    return rounding * roundingScale(x) + run.accuracy * norm(x);
  }

  /** The rounding error to allow in (x, y). */
  double slack(V x, V y) {
    return Math.min(
        rounding * roundingScale(x) * roundingScale(y), MOST_ROUNDING * norm(x) * norm(y));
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
  void overwrite(V x) {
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
