package dev.riesz.solve;

/**
 * Watches a solve, and may cancel it.
 *
 * @param <X> the vectors of the domain
 */
@FunctionalInterface
public interface Listener<X> {
  /**
   * Receives the start and then each accepted point, and returns whether to go on. It may keep the
   * point, but not change it.
   */
  boolean proceed(X point, Iteration iteration);
}
