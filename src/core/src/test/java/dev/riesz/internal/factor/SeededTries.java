package dev.riesz.internal.factor;

import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropagationMode;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/**
 * Makes the properties of a class follow {@code riesz.seed}, and multiplies their tries by {@code
 * riesz.effort}. The law kit's {@code Seeded} does the same, but depends on this module.
 */
final class SeededTries implements AroundPropertyHook {
  private static final int DEFAULT_TRIES = 40;

  @Override
  public PropagationMode propagateTo() {
    return PropagationMode.ALL_DESCENDANTS;
  }

  @Override
  public PropertyExecutionResult aroundProperty(
      PropertyLifecycleContext context, PropertyExecutor property) {
    var attributes = context.attributes();
    attributes.setSeed(Long.toString(Long.getLong("riesz.seed", 1)));
    attributes.setTries(
        attributes.tries().orElse(DEFAULT_TRIES) * Integer.getInteger("riesz.effort", 1));
    // jqwik's edge cases are empty and one-entry matrices, which would use up the few tries.
    attributes.setEdgeCases(EdgeCasesMode.NONE);
    return property.execute();
  }
}
