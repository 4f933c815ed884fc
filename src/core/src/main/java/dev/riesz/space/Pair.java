package dev.riesz.space;

/**
 * A vector of a {@link ProductSpace}.
 *
 * @param first the part in the first factor
 * @param second the part in the second factor
 * @param <A> the vectors of the first factor
 * @param <B> the vectors of the second factor
 */
public record Pair<A, B>(A first, B second) {}
