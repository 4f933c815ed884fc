/** The linear step that every solver takes, on its three routes. Not part of the API. */
@NullMarked
package dev.riesz.linear.internal;

import org.jspecify.annotations.NullMarked;
