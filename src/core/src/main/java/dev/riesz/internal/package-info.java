/** Array kernels and argument checks. Not part of the API: anything here may change. */
@NullMarked
package dev.riesz.internal;

import org.jspecify.annotations.NullMarked;
