/**
 * Simulation, the parameters of a denominator, quadrature over frequency, and solves with the
 * matrices of a state-space system. Not API.
 */
@NullMarked
package dev.riesz.signal.internal;

import org.jspecify.annotations.NullMarked;
