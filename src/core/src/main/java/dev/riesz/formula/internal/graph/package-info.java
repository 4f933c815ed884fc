/**
 * A formula as a graph of operations on parameters and columns, its derivatives, and its evaluation
 * one row at a time. Not API.
 */
@NullMarked
package dev.riesz.formula.internal.graph;

import org.jspecify.annotations.NullMarked;
