/**
 * An equation for functions on one mesh: its unknowns, its rows, and the quadrature of its
 * integrals. Not API.
 */
@NullMarked
package dev.riesz.function.internal.collocation;

import org.jspecify.annotations.NullMarked;
