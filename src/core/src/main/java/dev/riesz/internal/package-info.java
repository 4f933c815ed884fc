/**
 * What all other packages build on: loops over arrays, dense and sparse matrices, polynomials,
 * threads, time limits and argument checks. Not part of the API: anything here may change.
 */
@NullMarked
package dev.riesz.internal;

import org.jspecify.annotations.NullMarked;
