/**
 * The linear step (A*A + εI)⁻¹A*b: its contract, {@link dev.riesz.linear.internal.LinearStep}, and
 * the choice of a route by cost. The routes' own algorithms are in the packages below this one. Not
 * API.
 */
@NullMarked
package dev.riesz.linear.internal;

import org.jspecify.annotations.NullMarked;
