/**
 * Integration of initial value problems by the Radau IIA method, and the derivatives of their
 * solutions by the parameters. Not API.
 */
@NullMarked
package dev.riesz.autodiff.internal.ode;

import org.jspecify.annotations.NullMarked;
