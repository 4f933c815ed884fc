/** Checks on spaces, shared between packages. Not part of the API. */
@NullMarked
package dev.riesz.space.internal;

import org.jspecify.annotations.NullMarked;
