/**
 * Continuous and regularised methods. Not API. A <em>flow</em> is a differential equation in an
 * artificial time t whose solution tends to that of the problem. Here ε is the regularisation
 * parameter and x₀ the reference point. The package {@code model} defines the other notation, and
 * spec/regularisation.md gives the equations.
 */
@NullMarked
package dev.riesz.solve.internal.flow;

import org.jspecify.annotations.NullMarked;
