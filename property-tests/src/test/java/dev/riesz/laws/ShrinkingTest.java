package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.linear.SingularSystem;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import net.jqwik.api.lifecycle.AroundPropertyHook;
import net.jqwik.api.lifecycle.PropertyExecutionResult;
import net.jqwik.api.lifecycle.PropertyExecutor;
import net.jqwik.api.lifecycle.PropertyLifecycleContext;

/** Planted bugs, which must fail on a case that is small enough to read. */
class ShrinkingTest {
  static class MustShrink implements AroundPropertyHook {
    @Override
    public PropertyExecutionResult aroundProperty(
        PropertyLifecycleContext context, PropertyExecutor property) {
      PropertyExecutionResult result = property.execute();
      OperatorCase least = (OperatorCase) result.falsifiedParameters().orElseThrow().get(0);
      System.out.println(context.label() + ": " + least);
      assertThat(least.codomain().space().dimension()).isLessThanOrEqualTo(3);
      assertThat(least.domain().space().dimension()).isLessThanOrEqualTo(3);
      assertThat(least.toString()).startsWith("LinearOperator.ofMatrix(");
      return result.mapToSuccessful();
    }
  }

  @Provide
  Arbitrary<OperatorCase> operators() {
    return Structured.operators(3); // conditions up to 1000
  }

  @AddLifecycleHook(MustShrink.class)
  @Seeded
  @Property
  void aTransposeIsNoAdjoint(@ForAll("operators") OperatorCase c) {
    var a = c.operator();
    Matrix m = a.matrix().orElseThrow();
    Laws.check(LinearOperator.of(a.domain(), a.codomain(), m::times, m.transpose()::times))
        .orThrow();
  }

  @AddLifecycleHook(MustShrink.class)
  @Seeded
  @Property
  void anInverseMustNotDropItsLastTerm(@ForAll("operators") OperatorCase c) {
    var a = c.operator();
    var terms = SingularSystem.of(a);
    Laws.checkPseudoinverse(
            a, terms.truncatedInverse(terms.rank() > 1 ? terms.rank() - 1 : terms.rank()))
        .orThrow();
  }
}
