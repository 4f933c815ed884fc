/** Linear and differentiable operators between Hilbert spaces, and ways to build them. */
@NullMarked
package dev.riesz.operator;

import org.jspecify.annotations.NullMarked;
