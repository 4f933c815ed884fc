/**
 * Starts for equations as text, from the structure of the formula and the scales of the data. Not
 * API.
 */
@NullMarked
package dev.riesz.formula.internal.start;

import org.jspecify.annotations.NullMarked;
