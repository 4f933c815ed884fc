/**
 * Derivatives without a hand-written Jacobian: automatic differentiation and finite differences.
 */
@NullMarked
package dev.riesz.autodiff;

import org.jspecify.annotations.NullMarked;
