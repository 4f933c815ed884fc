/** The choice of meshes, and the estimate of the error. The solver is handed in. Not API. */
@NullMarked
package dev.riesz.function.internal.refinement;

import org.jspecify.annotations.NullMarked;
