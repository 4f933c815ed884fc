/**
 * The search for starts: drawing points, screening them, and descending from the best. The local
 * solver is handed in. Not API.
 */
@NullMarked
package dev.riesz.solve.internal.search;

import org.jspecify.annotations.NullMarked;
