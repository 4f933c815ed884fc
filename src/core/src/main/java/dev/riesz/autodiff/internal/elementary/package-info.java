/**
 * The value and the slope of each elementary function, for one number and for a block of them. Not
 * API.
 *
 * <p>Values are within 2 ulp, but see {@code LogGamma}. The block forms are chains of short loops,
 * each in a method of its own, because the JIT of Java 17 vectorises only short loops of plain
 * arithmetic. They use no fused multiply-add, which is very slow on processors that lack it. A
 * polynomial that is said to interpolate a function does so at the Chebyshev points of its
 * interval; its coefficients were solved for in 60-digit arithmetic and then rounded.
 */
@NullMarked
package dev.riesz.autodiff.internal.elementary;

import org.jspecify.annotations.NullMarked;
