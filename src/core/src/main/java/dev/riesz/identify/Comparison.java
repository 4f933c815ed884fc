package dev.riesz.identify;

import java.util.List;

/**
 * Fits of rising order, and perhaps one of another structure.
 *
 * @param fits one for each number of poles
 * @param chosen the simplest that no other beats by the Bayesian information criterion, with
 *     correlated residuals counted as the fewer independent ones that they are worth
 */
public record Comparison(List<Fit> fits, Fit chosen) {}
