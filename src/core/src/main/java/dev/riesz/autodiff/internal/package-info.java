/** The integrator behind ODE models. Not API. */
@NullMarked
package dev.riesz.autodiff.internal;

import org.jspecify.annotations.NullMarked;
