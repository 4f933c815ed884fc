package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.space.HilbertSpace;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a check: its random numbers, and the record of what held. All laws draw from one
 * sequence, so the vectors that a seed gives depend on the order of the draws.
 */
final class CheckRun {
  final Random random;

  /** The relative error allowed on top of rounding. */
  final double accuracy;

  /** Where the inner tolerance of the operators is noted, in a run that is made to measure it. */
  final @Nullable InnerTolerance innerTolerance;

  private final Set<Law> checked = EnumSet.noneOf(Law.class);
  private final Map<Law, Failure> failures = new LinkedHashMap<>();
  private Law current = Law.FINITE;
  private String context = "";

  CheckRun(long seed, double accuracy, @Nullable InnerTolerance innerTolerance) {
    this.innerTolerance = innerTolerance;
    this.random = Seeds.random(seed);
    this.accuracy = accuracy;
  }

  /** Ends the body of a law whose failure has been recorded. */
  private static final class Broken extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** Tries a law up to its first failure, and returns whether it held. */
  boolean law(Law law, Runnable body) {
    Law outer = current;
    current = law;
    checked.add(law);
    try {
      body.run();
    } catch (Broken e) {
      return false;
    } catch (RuntimeException | AssertionError | StackOverflowError e) {
      String where = e.getStackTrace().length == 0 ? "" : " at " + e.getStackTrace()[0];
      note("every call returns", Double.NaN, 0, "it threw " + e + where, Optional.of(e));
      return false;
    } finally {
      current = outer;
    }
    return true;
  }

  /** Tries a law several times. */
  boolean law(Law law, int trials, Runnable body) {
    return law(law, () -> IntStream.range(0, trials).forEach(trial -> body.run()));
  }

  /** Runs laws on a part of the subject, and says in their claims which part. */
  boolean about(String part, BooleanSupplier laws) {
    String outer = context;
    context = ", for " + part;
    try {
      return laws.getAsBoolean();
    } finally {
      context = outer;
    }
  }

  /** Fails the current law unless |error| ≤ tolerance and both are finite. */
  void bound(String claim, double error, double tolerance, Supplier<String> hint) {
    if (!Double.isFinite(error) || !Double.isFinite(tolerance)) {
      throw fail(claim, "a result is NaN or infinite");
    }
    if (Math.abs(error) > tolerance) {
      note(claim, Math.abs(error), tolerance, hint.get(), Optional.empty());
      throw new Broken();
    }
  }

  void bound(String claim, double error, double tolerance, String hint) {
    bound(claim, error, tolerance, () -> hint);
  }

  /** Fails the current law unless the claim holds. */
  void expect(boolean holds, String claim, String hint) {
    if (!holds) {
      throw fail(claim, hint);
    }
  }

  /**
   * Fails the current law if two spaces differ. It does not if two calls of the supplier give
   * unequal spaces, since {@code equals} then tells nothing.
   */
  void expectEqual(HilbertSpace<?> actual, Supplier<HilbertSpace<?>> expected, String claim) {
    HilbertSpace<?> space = expected.get();
    if (!actual.equals(space) && space.equals(expected.get())) {
      throw fail(
          claim, format("%s differs from %s; if it should not, implement equals", actual, space));
    }
  }

  private Broken fail(String claim, String hint) {
    note(claim, Double.NaN, 0, hint, Optional.empty());
    return new Broken();
  }

  private void note(
      String claim, double error, double tolerance, String hint, Optional<Throwable> thrown) {
    failures.putIfAbsent(
        current, new Failure(current, claim + context, error, tolerance, hint, thrown));
  }

  /** A number of either sign and a size near 1. */
  double scalar() {
    return (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.5, 2);
  }

  Set<Law> checked() {
    return Collections.unmodifiableSet(checked);
  }

  List<Failure> failures() {
    return List.copyOf(failures.values());
  }
}
