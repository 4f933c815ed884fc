/**
 * Follows a curve of roots of F(x, λ). {@code Arclength} runs along it from the node that {@code
 * Departure} finds. A {@code Stride} is one step that did not jump, {@code Landmarks} finds what it
 * passes, and {@code Extent} gives each unknown its unit. The solver that grants roots is handed in
 * through {@code Equation}.
 */
@NullMarked
package dev.riesz.solve.internal.continuation;

import org.jspecify.annotations.NullMarked;
