package dev.riesz.operator;

import java.util.function.Supplier;

/**
 * The value of an operator at a point, and its derivative there on demand. Solvers ask for the
 * derivative only at points that they accept, and at most once.
 *
 * @param value F(x)
 * @param derivative computes F′(x), and may reuse work done for the value
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public record Linearization<X, Y>(Y value, Supplier<LinearOperator<X, Y>> derivative) {}
