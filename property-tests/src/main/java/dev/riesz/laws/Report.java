package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The outcome of a check: at most one failure for each law. Laws that rest on a broken one are not
 * tried, so the first failure is the one to mend. Immutable.
 */
public final class Report {
  private final String subject;
  private final Consumer<CheckRun> check;
  private final long seed;
  private final double accuracy;
  private final Set<Law> checked;
  private final List<Failure> failures;

  /** Runs the check. */
  Report(String subject, long seed, double accuracy, Consumer<CheckRun> check) {
    this.subject = subject;
    this.check = check;
    this.seed = seed;
    this.accuracy = accuracy;
    CheckRun run = new CheckRun(seed, accuracy);
    run.law(Law.FINITE, () -> check.accept(run));
    this.checked = run.checked();
    this.failures = run.failures();
  }

  /** Returns whether every law held. */
  public boolean passed() {
    return failures.isEmpty();
  }

  /** Returns the broken laws, in the order in which they were found. */
  public List<Failure> failures() {
    return failures;
  }

  /** Returns the laws that were tried. */
  public Set<Law> checked() {
    return checked;
  }

  /** Returns the seed from which the vectors were drawn. */
  public long seed() {
    return seed;
  }

  /** Runs the same check again with another seed, and returns its report. */
  public Report withSeed(long seed) {
    return new Report(subject, seed, accuracy, check);
  }

  /**
   * Runs the same check again and allows this relative error on top of rounding: for an operator
   * that iterates to a tolerance, say. The default is 0, and 10⁻⁶ for a derivative, so that finite
   * differences pass.
   *
   * @throws IllegalArgumentException unless the accuracy is in [0, 1)
   */
  public Report withAccuracy(double accuracy) {
    require(accuracy >= 0 && accuracy < 1, "the accuracy must be in [0, 1), but is %s", accuracy);
    return new Report(subject, seed, accuracy, check);
  }

  /**
   * Does nothing if every law held.
   *
   * @throws AssertionError otherwise, with this report as its message
   */
  public void orThrow() {
    if (!passed()) {
      throw new AssertionError(
          toString(), failures.stream().flatMap(f -> f.thrown().stream()).findFirst().orElse(null));
    }
  }

  @Override
  public String toString() {
    if (passed()) {
      return format("The %s obeys all %d laws (seed %d).", subject, checked.size(), seed);
    }
    return format(
            "The %s breaks %d of the %d laws tried (seed %d; repeat with -D%s=%d):",
            subject, failures.size(), checked.size(), seed, Seeds.PROPERTY, seed)
        + failures.stream().map(failure -> "\n  " + failure).collect(Collectors.joining());
  }
}
