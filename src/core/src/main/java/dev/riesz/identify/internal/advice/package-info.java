/**
 * Examines a finished fit for the advice that the command line gives. It is built on the public
 * types, which do not use it. Not API.
 */
@NullMarked
package dev.riesz.identify.internal.advice;

import org.jspecify.annotations.NullMarked;
