/** Linear least squares in the spaces' own inner products. */
@NullMarked
package dev.riesz.linear;

import org.jspecify.annotations.NullMarked;
