/**
 * Identification from samples in time: the output error, the search for starts, and the choice of
 * order and structure. Not API.
 */
@NullMarked
package dev.riesz.identify.internal.time;

import org.jspecify.annotations.NullMarked;
