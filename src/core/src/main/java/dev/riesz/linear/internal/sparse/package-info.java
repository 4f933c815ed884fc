/**
 * The linear step by a sparse factorisation: of the matrix itself, of the normal equations or of
 * the augmented system. Not API.
 */
@NullMarked
package dev.riesz.linear.internal.sparse;

import org.jspecify.annotations.NullMarked;
