package dev.riesz.internal.factor;

import static dev.riesz.internal.factor.Reference.UNLIMITED;
import static dev.riesz.internal.factor.Reference.assertPermutation;
import static dev.riesz.internal.factor.Reference.factorEntries;
import static dev.riesz.internal.factor.Reference.factorPattern;
import static dev.riesz.internal.factor.Reference.fill;
import static dev.riesz.internal.factor.Reference.noRows;
import static dev.riesz.internal.factor.Reference.treeOf;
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
import org.junit.jupiter.api.Test;

class FrontTreeTest {
  @Provide
  Arbitrary<Triplets> graphs() {
    return Triplets.of(1, 80, 160);
  }

  private static int[] orderOf(FrontTree tree) {
    int[] order = new int[tree.position.length];
    for (int i = 0; i < order.length; i++) {
      order[tree.position[i]] = i;
    }
    return order;
  }

  @Property
  void theFrontsHoldTheFactorAndCountWhatTheyStore(@ForAll("graphs") Triplets graph) {
    Sparse s = graph.matrix();
    FrontTree tree = treeOf(s);
    assertPermutation(tree.position, s.rows);
    int[] order = orderOf(tree);
    BitSet[] missing = factorPattern(s, order);
    IntStream.Builder eliminated = IntStream.builder();
    long stored = 0;
    for (int f = 0; f < tree.parent.length; f++) {
      int[] unknowns = tree.unknowns[f];
      for (int k = unknowns.length - 1; k >= unknowns.length - tree.pivots[f]; k--) {
        eliminated.add(unknowns[k]);
        stored += k + 1;
        Arrays.stream(unknowns, 0, k).forEach(missing[unknowns[k]]::clear);
      }
    }
    assertThat(eliminated.build().toArray()).isEqualTo(order);
    assertThat(missing).allMatch(BitSet::isEmpty);
    assertThat(tree.entries()).isEqualTo(stored);
  }

  @Property
  void mergingAndRenumberingFrontsKeepsTheFillOfTheOrdering(@ForAll("graphs") Triplets graph) {
    Sparse s = graph.matrix();
    int[] order = requireNonNull(MinimumDegree.of(Graph.of(noRows(s), s), UNLIMITED)).order();
    assertThat(fill(s, orderOf(treeOf(s)))).isEqualTo(fill(s, order));
  }

  @Property
  void eachSubtreeIsARangeOfFrontsThatEndsAtItsTop(@ForAll("graphs") Triplets graph) {
    int[] parent = treeOf(graph.matrix()).parent;
    for (int f = 0; f < parent.length; f++) {
      assertThat(parent[f] < 0 || parent[f] > f).isTrue();
      for (int between = f + 1; between < parent[f]; between++) {
        assertThat(parent[between]).isBetween(between + 1, parent[f]);
      }
    }
  }

  @Property
  void aTreeCoversExactlyThePatternsThatFitItsFronts(@ForAll("graphs") Triplets graph) {
    Sparse s = graph.matrix();
    FrontTree tree = treeOf(s);
    assertThat(tree.covers(noRows(s), s)).isTrue();
    assertThat(tree.covers(noRows(s), s.transpose())).isTrue();
    int last = s.rows - 1;
    boolean shareAFront =
        Arrays.stream(tree.unknowns)
            .anyMatch(
                all ->
                    IntStream.of(all).anyMatch(i -> i == 0)
                        && IntStream.of(all).anyMatch(i -> i == last));
    Sparse corner = Sparse.of(s.rows, s.rows, sink -> sink.add(0, last, 1));
    Sparse row =
        Sparse.of(1, s.rows, sink -> IntStream.of(0, last).forEach(j -> sink.add(0, j, 1)));
    assertThat(tree.covers(noRows(s), corner)).isEqualTo(shareAFront);
    assertThat(tree.covers(row, s)).isEqualTo(shareAFront);
  }

  @Test
  void onAGridFewZerosAreStoredAndTheTasksAreIndependent() {
    Sparse s = Triplets.grid(45).matrix();
    FrontTree tree = treeOf(s);
    assertThat((double) tree.entries()).isLessThan(1.25 * factorEntries(s, orderOf(tree)));
    assertThat(tree.tasks).hasSizeGreaterThan(1);
    int[] taskOf = new int[tree.parent.length];
    for (int t = 0; t < tree.tasks.size(); t++) {
      for (int f = tree.tasks.get(t)[0]; f <= tree.tasks.get(t)[1]; f++) {
        assertThat(taskOf[f]).isZero();
        taskOf[f] = t + 1;
      }
    }
    assertThat(
            IntStream.range(0, taskOf.length)
                .filter(f -> tree.parent[f] >= 0 && taskOf[tree.parent[f]] > 0))
        .allMatch(f -> taskOf[f] == taskOf[tree.parent[f]]);
  }
}
