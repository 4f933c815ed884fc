/**
 * What the names in equations mean, and the maps that the equations then define: a fit to a table,
 * a system, or a fit of a differential equation. Not API.
 */
@NullMarked
package dev.riesz.formula.internal.model;

import org.jspecify.annotations.NullMarked;
