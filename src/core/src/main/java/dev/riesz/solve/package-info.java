/** Solvers for F(x) = 0 in the least-squares sense, on any Hilbert space. */
@NullMarked
package dev.riesz.solve;

import org.jspecify.annotations.NullMarked;
