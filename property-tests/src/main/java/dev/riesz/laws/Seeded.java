package dev.riesz.laws;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/**
 * Makes a jqwik property follow the system property {@code riesz.seed}, and multiplies its tries by
 * {@code riesz.effort}.
 */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@AddLifecycleHook(Seeded.Hook.class)
public @interface Seeded {
  /** What jqwik calls. */
  final class Hook implements AroundPropertyHook {
    private Hook() {}

    @Override
    public PropertyExecutionResult aroundProperty(
        PropertyLifecycleContext context, PropertyExecutor property) {
      context.attributes().setSeed(Long.toString(Seeds.random(Seeds.base()).nextLong()));
      context
          .attributes()
          .setTries(
              context.attributes().tries().orElse(100) * Integer.getInteger("riesz.effort", 1));
      return property.execute();
    }
  }
}
