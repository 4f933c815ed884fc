/** The one iteration loop, and how it ends. Not API. */
@NullMarked
package dev.riesz.solve.internal.loop;

import org.jspecify.annotations.NullMarked;
