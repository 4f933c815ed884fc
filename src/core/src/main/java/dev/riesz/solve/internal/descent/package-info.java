/** Step rules and the final corrections. Not API. */
@NullMarked
package dev.riesz.solve.internal.descent;

import org.jspecify.annotations.NullMarked;
