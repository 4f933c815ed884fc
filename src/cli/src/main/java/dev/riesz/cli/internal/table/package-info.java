/**
 * Turns rows of cells into columns of numbers, and chooses the columns of a record or a frequency
 * response. What cannot be read for certain is refused with an {@link IllegalArgumentException}
 * that names the line, or noted in a warning.
 */
@NullMarked
package dev.riesz.cli.internal.table;

import org.jspecify.annotations.NullMarked;
