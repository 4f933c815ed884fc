/** The linearisation of a problem at a point. Not API. */
@NullMarked
package dev.riesz.solve.internal.model;

import org.jspecify.annotations.NullMarked;
