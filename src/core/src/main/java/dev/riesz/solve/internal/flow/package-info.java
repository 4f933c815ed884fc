/** Continuous and regularised methods. Not API. */
@NullMarked
package dev.riesz.solve.internal.flow;

import org.jspecify.annotations.NullMarked;
