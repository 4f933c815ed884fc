package dev.riesz.internal.factor;

import static dev.riesz.internal.factor.Reference.UNLIMITED;
import static dev.riesz.internal.factor.Reference.assertPermutation;
import static dev.riesz.internal.factor.Reference.exactMinimumDegree;
import static dev.riesz.internal.factor.Reference.factorEntries;
import static dev.riesz.internal.factor.Reference.fill;
import static dev.riesz.internal.factor.Reference.noRows;
import static dev.riesz.internal.factor.Reference.treeOf;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.factor.Triplets.Entry;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class MinimumDegreeTest {
  @Provide
  Arbitrary<Triplets> graphs() {
    return Triplets.of(1, 130, 300);
  }

  /** Graphs large enough that the ties between equal degrees matter little. */
  @Provide
  Arbitrary<Triplets> largerGraphs() {
    return Triplets.of(100, 160, 500);
  }

  /** At most 100 nodes, so that none is set aside as dense. */
  @Provide
  Arbitrary<Integer> sizes() {
    return Triplets.integers(3, 100);
  }

  @Provide
  Arbitrary<List<Integer>> indices() {
    return Triplets.indices(99);
  }

  private static MinimumDegree.Blocks blocks(Sparse s) {
    return requireNonNull(MinimumDegree.of(Graph.of(noRows(s), s), UNLIMITED));
  }

  private static int fillOf(Triplets graph) {
    Sparse s = graph.matrix();
    return fill(s, blocks(s).order());
  }

  @Property
  void theOrderIsAPermutationCutIntoBlocks(@ForAll("graphs") Triplets graph) {
    MinimumDegree.Blocks blocks = blocks(graph.matrix());
    assertPermutation(blocks.order(), graph.size());
    assertThat(blocks.starts())
        .startsWith(0)
        .endsWith(graph.size())
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Property
  void aTreeHasNoFill(
      @ForAll("indices") List<Integer> parents, @ForAll("indices") List<Integer> swaps) {
    Triplets tree = Triplets.tree(parents.size() + 1, i -> parents.get(i - 1) % i);
    assertThat(fillOf(tree.renumbered(swaps))).isZero();
  }

  @Property(tries = 15)
  void aPathHasNoFillAndACycleHasThreeLessThanItsLength(
      @ForAll("sizes") int n, @ForAll("indices") List<Integer> swaps) {
    Triplets path = Triplets.tree(n, i -> i - 1),
        cycle = path.plus(List.of(new Entry(0, n - 1, 1)));
    assertThat(fillOf(path.renumbered(swaps))).isZero();
    assertThat(fillOf(cycle.renumbered(swaps))).isEqualTo(n - 3);
  }

  @Property(tries = 15)
  void anArrowHasNoFillWhetherOrNotItsHubCountsAsDense(
      @ForAll("sizes") int n, @ForAll("indices") List<Integer> swaps) {
    assertThat(fillOf(Triplets.tree(n, i -> 0).renumbered(swaps))).isZero();
    assertThat(fillOf(Triplets.tree(n + 100, i -> 0).renumbered(swaps))).isZero();
  }

  @Test
  void aDenseNodeComesLastInABlockOfItsOwn() {
    MinimumDegree.Blocks blocks = blocks(Triplets.tree(200, i -> 0).matrix());
    assertThat(blocks.order()).endsWith(0);
    assertThat(blocks.starts()).endsWith(199, 200);
  }

  @Test
  void aCompleteGraphIsOneBlock() {
    for (int n : new int[] {1, 2, 3, 30, 120}) {
      Sparse s = Triplets.complete(n, List.of(1.0)).matrix();
      assertThat(blocks(s).starts()).containsExactly(0, n);
      assertThat(treeOf(s).entries()).isEqualTo(n * (n + 1L) / 2);
    }
  }

  @Property(tries = 20)
  void approximateDegreesGiveNearlyTheFactorOfExactOnes(@ForAll("largerGraphs") Triplets graph) {
    Sparse s = graph.matrix();
    assertThat((double) factorEntries(s, blocks(s).order()))
        .isLessThanOrEqualTo(1.1 * factorEntries(s, exactMinimumDegree(s)));
  }

  /** The natural order fails this, since its L has about k³ entries against O(k² log k). */
  @Test
  void aGridHasNoMoreEntriesThanByNestedDissection() {
    for (int k : new int[] {7, 15, 31, 63}) {
      Sparse s = Triplets.grid(k).matrix();
      int dissected = factorEntries(s, nestedDissection(k, 0, k, 0, k).toArray());
      assertThat(factorEntries(s, blocks(s).order()))
          .as("k = %d", k)
          .isLessThanOrEqualTo(dissected);
    }
  }

  /**
   * Elements overlap widely on this mesh, so a looser bound on the degree, or a failure to merge
   * variables, costs 4 to 8 per cent. Another rule for ties may need another margin.
   */
  @Test
  void aNinePointMeshIsWithinTwoPerCentOfExactMinimumDegree() {
    Sparse line = Triplets.tree(31, i -> i - 1).definite(), s = SparseAlgebra.kronecker(line, line);
    assertThat((double) factorEntries(s, blocks(s).order()))
        .isLessThanOrEqualTo(1.02 * factorEntries(s, exactMinimumDegree(s)));
  }

  /** George's order of a rectangle in a k×k grid: its two halves, then the line between them. */
  private static IntStream nestedDissection(int k, int left, int right, int top, int bottom) {
    if (left == right || top == bottom) {
      return IntStream.empty();
    }
    int x = (left + right) / 2, y = (top + bottom) / 2;
    Stream<IntStream> parts =
        right - left >= bottom - top
            ? Stream.of(
                nestedDissection(k, left, x, top, bottom),
                nestedDissection(k, x + 1, right, top, bottom),
                IntStream.range(top, bottom).map(row -> row * k + x))
            : Stream.of(
                nestedDissection(k, left, right, top, y),
                nestedDissection(k, left, right, y + 1, bottom),
                IntStream.range(y * k + left, y * k + right));
    return Arrays.stream(parts.flatMapToInt(part -> part).toArray());
  }

  /** Each point of a grid has three coupled unknowns, which are numbered far apart. */
  @Test
  void unknownsWithTheSameNeighboursShareABlock() {
    Sparse points = Triplets.grid(6).definite();
    Sparse s = SparseAlgebra.kronecker(Triplets.complete(3, List.of(1.0)).definite(), points);
    MinimumDegree.Blocks blocks = blocks(s);
    assertThat(Arrays.stream(blocks.starts()).filter(start -> start % 3 != 0)).isEmpty();
  }

  @Test
  void theOrderingStopsAtTheLimitOnWork() {
    Sparse s = Triplets.grid(12).matrix();
    Graph graph = Graph.of(noRows(s), s);
    double work = treeOf(s).work();
    assertThat(MinimumDegree.of(graph, work)).isNotNull();
    assertThat(MinimumDegree.of(graph, work / 4)).isNull();
  }
}
