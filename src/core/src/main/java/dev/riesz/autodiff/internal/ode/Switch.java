package dev.riesz.autodiff.internal.ode;

import org.jspecify.annotations.Nullable;

/**
 * Surfaces at which the rate or the state may jump.
 *
 * @param condition has a surface wherever one of its components changes sign
 * @param reset gives the states after a crossing from those before it, or is null if they go on
 */
public record Switch(Field condition, @Nullable Field reset) {}
