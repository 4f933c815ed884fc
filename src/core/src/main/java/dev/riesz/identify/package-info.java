/** Transfer functions from measured records and from larger models, with no starting guess. */
@NullMarked
package dev.riesz.identify;

import org.jspecify.annotations.NullMarked;
