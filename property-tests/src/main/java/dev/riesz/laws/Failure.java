package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import java.util.Optional;

/**
 * A broken law.
 *
 * @param law which law
 * @param claim the statement that did not hold
 * @param error by how much it was missed; NaN if that has no measure
 * @param tolerance the error that was allowed, in the same unit
 * @param hint the likely cause
 * @param thrown what the checked code threw, if it did
 */
public record Failure(
    Law law,
    String claim,
    double error,
    double tolerance,
    String hint,
    Optional<Throwable> thrown) {
  @Override
  public String toString() {
    String size =
        Double.isNaN(error) ? "" : format(" by %.2e, where %.2e is allowed", error, tolerance);
    return format("%s: \"%s\" fails%s.\n    Likely cause: %s", law, claim, size, hint);
  }
}
