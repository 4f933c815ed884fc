/**
 * The value and the slope of each elementary function, for one number and for a block of them. Not
 * API.
 */
@NullMarked
package dev.riesz.autodiff.internal.elementary;

import org.jspecify.annotations.NullMarked;
