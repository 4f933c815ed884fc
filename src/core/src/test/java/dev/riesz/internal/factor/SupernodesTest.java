package dev.riesz.internal.factor;

import static dev.riesz.internal.factor.Reference.UNLIMITED;
import static dev.riesz.internal.factor.Reference.factorPattern;
import static dev.riesz.internal.factor.Reference.noRows;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class SupernodesTest {
  /** At most 100 nodes: the dense nodes of a larger graph share a block whatever their pattern. */
  @Provide
  Arbitrary<Triplets> graphs() {
    return Triplets.of(1, 100, 200);
  }

  @Property
  void thePredictedPatternIsThatOfPlainElimination(@ForAll("graphs") Triplets generated) {
    Sparse s = generated.matrix();
    Graph graph = Graph.of(noRows(s), s);
    Supernodes nodes =
        requireNonNull(
            Supernodes.of(graph, requireNonNull(MinimumDegree.of(graph, UNLIMITED)), UNLIMITED));
    BitSet[] predicted = new BitSet[s.rows];
    for (int b = 0; b < nodes.updates.length; b++) {
      BitSet below = new BitSet();
      Arrays.stream(nodes.updates[b]).forEach(below::set);
      for (int k = nodes.starts[b + 1] - 1; k >= nodes.starts[b]; k--) {
        predicted[nodes.order[k]] = (BitSet) below.clone();
        below.set(nodes.order[k]);
      }
    }
    assertThat(predicted).isEqualTo(factorPattern(s, nodes.order));
  }

  @Property
  void inAnyOrderTheParentIsTheFirstRowBelowTheDiagonal(@ForAll("graphs") Triplets generated) {
    Sparse s = generated.matrix();
    int[] natural = IntStream.range(0, s.rows).toArray();
    var singletons = new MinimumDegree.Blocks(natural, IntStream.rangeClosed(0, s.rows).toArray());
    Supernodes nodes = requireNonNull(Supernodes.of(Graph.of(noRows(s), s), singletons, UNLIMITED));
    assertThat(nodes.parent)
        .isEqualTo(
            Arrays.stream(factorPattern(s, natural))
                .mapToInt(rows -> rows.nextSetBit(0))
                .toArray());
  }
}
