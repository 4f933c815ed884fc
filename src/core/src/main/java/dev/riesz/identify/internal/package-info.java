/**
 * What the searches in time and in frequency share: a candidate model, the range of its time
 * constants, and the linear fit of its numerator. Not API.
 */
@NullMarked
package dev.riesz.identify.internal;

import org.jspecify.annotations.NullMarked;
