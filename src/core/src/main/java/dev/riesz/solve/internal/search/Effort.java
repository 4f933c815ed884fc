package dev.riesz.solve.internal.search;

/**
 * How much an {@link Exploration} does. Work is counted and not timed, so that results repeat.
 *
 * @param draws the points drawn with all unknowns free
 * @param descents how many of those are descended from
 * @param redraws the points drawn in each round that frees one group
 * @param redescents how many of those are descended from
 * @param passes how often every group may be freed in vain before the exploration ends
 */
public record Effort(int draws, int descents, int redraws, int redescents, int passes) {}
