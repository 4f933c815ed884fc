/**
 * Equations for functions of one variable, with no mesh to choose: give an equation and a
 * tolerance, and get a function and its error.
 */
@NullMarked
package dev.riesz.function;

import org.jspecify.annotations.NullMarked;
