/**
 * Equations written as text: curve fits, systems and differential equations. See {@link
 * dev.riesz.formula.Equations}.
 */
@NullMarked
package dev.riesz.formula;

import org.jspecify.annotations.NullMarked;
