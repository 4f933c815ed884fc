/** Signals in L²(0, ∞), transfer functions, and their approximation by models of low order. */
@NullMarked
package dev.riesz.signal;

import org.jspecify.annotations.NullMarked;
