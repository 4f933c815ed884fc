/** Steering discrete dynamics to a target, as an equation in the controls. */
@NullMarked
package dev.riesz.control;

import org.jspecify.annotations.NullMarked;
