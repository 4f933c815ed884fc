/**
 * Splits text, as people and instruments save it, into lines and cells: encodings, separators,
 * headings, numbers and dates.
 */
@NullMarked
package dev.riesz.cli.internal.text;

import org.jspecify.annotations.NullMarked;
