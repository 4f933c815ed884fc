/**
 * Methods that descend on ‖F‖: step rules, the search for a root and the final corrections. Not
 * API. The package {@code model} defines the notation, and spec/least-squares.md gives the
 * algorithm.
 */
@NullMarked
package dev.riesz.solve.internal.descent;

import org.jspecify.annotations.NullMarked;
