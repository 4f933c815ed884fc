package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a check: at most one failure for each law. Laws that rest on a broken one are not
 * tried, so the first failure is the one to mend. Immutable.
 */
public final class Report {
  /**
   * An inner tolerance of up to 10⁻⁶ passes without a stated accuracy. The value is a tenth larger,
   * so that the comparison does not depend on how 10⁻⁶ is rounded.
   */
  private static final double EXCUSED = 1.1e-6;

  /** No inner tolerance is taken to be looser than 10 to this power. */
  private static final int LOOSEST_EXPONENT = -3;

  /**
   * A law may need this multiple of the measured inner tolerance: a decade because the accuracy is
   * rounded up to a power of ten, and the rest for the scatter of both figures.
   */
  private static final double MARGIN = 50;

  private final String subject;

  /** Whether the user has stated the accuracy. */
  private final boolean stated;

  /** The inner tolerance that was allowed for so that the laws pass, or 0. */
  private final double excused;

  private final Consumer<CheckRun> check;
  private final long seed;
  private final double accuracy;
  private final Set<Law> checked;
  private final List<Failure> failures;

  /** Runs the check. */
  Report(String subject, long seed, double accuracy, Consumer<CheckRun> check) {
    this(subject, seed, accuracy, false, check);
  }

  /**
   * Runs the check. If it fails by a measurable amount, measures the {@link InnerTolerance} and
   * runs it again with the accuracy which that accounts for. If that passes, the least accuracy
   * that does is either excused or named in the hints.
   *
   * @param stated whether the accuracy is the user's, in which case nothing more is excused
   */
  private Report(
      String subject, long seed, double accuracy, boolean stated, Consumer<CheckRun> check) {
    this.subject = subject;
    this.check = check;
    this.seed = seed;
    this.accuracy = accuracy;
    this.stated = stated;
    CheckRun run = run(accuracy);
    boolean measurable = run.failures().stream().anyMatch(f -> Double.isFinite(f.error()));
    // The loosest accuracy that an inner tolerance accounts for, as a power of ten.
    int loosest =
        (int)
            Math.min(
                LOOSEST_EXPONENT,
                Math.floor(Math.log10(measurable ? MARGIN * innerTolerance() : 0)));
    CheckRun lenient = Math.pow(10, loosest) > accuracy ? run(Math.pow(10, loosest)) : run;
    if (run.failures().isEmpty() || !lenient.failures().isEmpty()) {
      // What fails even then is the fault to mend, which the inner tolerance must not hide.
      this.excused = 0;
      this.checked = (stated ? run : lenient).checked();
      this.failures = (stated ? run : lenient).failures();
      return;
    }
    double enough = leastAccuracy(loosest);
    this.excused = !stated && enough <= EXCUSED ? enough : 0;
    this.checked = (excused > 0 ? lenient : run).checked();
    this.failures =
        excused > 0
            ? List.of()
            : Stream.concat(
                    Stream.of(withAdvice(run.failures().get(0), enough)),
                    run.failures().stream().skip(1))
                .toList();
  }

  /** Adds the accuracy that passes to a hint, with a decade to spare for other seeds. */
  private static Failure withAdvice(Failure f, double enough) {
    String advice =
        format(
            "The error is small and varies irregularly with the argument, like that of an inner"
                + " tolerance: withAccuracy(%.0e) passes",
            10 * enough);
    return new Failure(
        f.law(),
        f.claim(),
        f.error(),
        f.tolerance(),
        f.hint() + (f.hint().endsWith("?") ? " " : ". ") + advice,
        f.thrown());
  }

  /** Runs the check once more, to measure the inner tolerance of its operators. */
  private double innerTolerance() {
    InnerTolerance measured = new InnerTolerance();
    // At a tighter accuracy the run would end at its first failure, before the later laws.
    run(Math.pow(10, LOOSEST_EXPONENT), measured);
    return measured.largest();
  }

  private CheckRun run(double allowed) {
    return run(allowed, null);
  }

  private CheckRun run(double allowed, @Nullable InnerTolerance measured) {
    CheckRun run = new CheckRun(seed, allowed, measured);
    run.law(Law.FINITE, () -> check.accept(run));
    return run;
  }

  /** The least power of ten with which all laws hold, given an exponent with which they do. */
  private double leastAccuracy(int loosest) {
    int passes = loosest, fails = (int) Math.floor(Math.log10(Math.max(accuracy, EPS)));
    while (passes - fails > 1) {
      int middle = (passes + fails) / 2;
      if (run(Math.pow(10, middle)).failures().isEmpty()) {
        passes = middle;
      } else {
        fails = middle;
      }
    }
    return Math.pow(10, passes);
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
    return new Report(subject, seed, accuracy, stated, check);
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
    return new Report(subject, seed, accuracy, true, check);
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
      return format(
          "The %s obeys all %d laws%s (seed %d).",
          subject,
          checked.size(),
          excused > 0 ? format(", within an inner tolerance of %.0e", excused) : "",
          seed);
    }
    return format(
            "The %s breaks %d of the %d laws tried (seed %d; repeat with -D%s=%d):",
            subject, failures.size(), checked.size(), seed, Seeds.PROPERTY, seed)
        + failures.stream().map(failure -> "\n  " + failure).collect(Collectors.joining());
  }
}
