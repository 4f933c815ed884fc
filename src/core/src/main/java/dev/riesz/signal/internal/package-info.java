/** Simulation and the parameters of a denominator. Not API. */
@NullMarked
package dev.riesz.signal.internal;

import org.jspecify.annotations.NullMarked;
