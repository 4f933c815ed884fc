/**
 * The evaluation of a graph and its derivatives on blocks of rows, one operation at a time. Not
 * API.
 */
@NullMarked
package dev.riesz.formula.internal.block;

import org.jspecify.annotations.NullMarked;
