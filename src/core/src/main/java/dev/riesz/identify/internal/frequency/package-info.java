/**
 * Fits to weighted samples of a frequency response, measured or taken from a larger model: the
 * error and the search for starts. Not API.
 */
@NullMarked
package dev.riesz.identify.internal.frequency;

import org.jspecify.annotations.NullMarked;
