package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import java.util.Random;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * The laws of {@link Laws#checkProjector} as a jqwik property.
 *
 * @param <V> the type of the vectors
 */
public interface ProjectorContract<V> extends Contract {
  /** Returns the projector under test. */
  LinearOperator<V, V> projector();

  /** Returns a generator of vectors. Override it if the space has no coordinates or components. */
  default Function<Random, V> projectorVectors() {
    return Generators.vectors(projector().domain());
  }

  /** Checks the laws under one seed. */
  @Property
  default void obeysTheLawsOfAProjector(@ForAll("lawSeeds") long seed) {
    judge(Laws.projector(seed, projector(), projectorVectors()));
  }

  /** Checks the laws on vectors that shrink. */
  @Seeded
  @Property(tries = 10)
  default void isAProjectorOn(
      @ForAll("lawVectors") VectorCase x, @ForAll("lawVectors") VectorCase y) {
    LinearOperator<V, V> p = projector();
    judge(Laws.projector(Seeds.base(), p, Given.of(p.domain(), projectorVectors(), x, y)));
  }
}
