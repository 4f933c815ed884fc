package dev.riesz.internal.factor;

import static dev.riesz.internal.factor.Reference.assertPermutation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class TransversalTest {
  /** Below 16 rows, no missing diagonal entry is left to the pivoting. */
  @Provide
  Arbitrary<Triplets> small() {
    return Triplets.of(1, 12, 45);
  }

  @Provide
  Arbitrary<Triplets> larger() {
    return Triplets.of(1, 60, 200);
  }

  @Provide
  Arbitrary<List<Integer>> swaps() {
    return Triplets.indices(60);
  }

  /** Tries every set of columns for the first rows. */
  private static boolean hasPerfectMatching(Sparse a) {
    boolean[] matched = new boolean[1 << a.rows];
    matched[0] = true;
    for (int set = 0; set < matched.length - 1; set++) {
      int row = Integer.bitCount(set);
      for (int k = a.starts[row]; matched[set] && k < a.starts[row + 1]; k++) {
        matched[set | (1 << a.indices[k])] = true;
      }
    }
    return matched[matched.length - 1];
  }

  @Property(tries = 150)
  void aMatchingIsFoundExactlyWhenThereIsOne(@ForAll("small") Triplets generated) {
    Sparse m = generated.matrix();
    // The 15th powers spread the entries over all the thresholds.
    Sparse a =
        new Sparse(m.columns, m.starts, m.indices, Vectors.map(m.values, v -> Math.pow(v, 15)));
    int[] rowOf = Transversal.of(a);
    assertThat(rowOf != null).isEqualTo(hasPerfectMatching(a));
    if (rowOf != null) {
      assertPermutation(rowOf, a.rows);
      assertThat(IntStream.range(0, a.rows).filter(j -> a.get(rowOf[j], j) == 0)).isEmpty();
    }
  }

  @Property
  void aHiddenDiagonalOfLargeEntriesIsFoundAmongSmallOnes(
      @ForAll("larger") Triplets noise, @ForAll("swaps") List<Integer> swaps) {
    int n = noise.size();
    int[] hidden = Triplets.permutation(n, swaps);
    Sparse a =
        SparseAlgebra.sum(
            Sparse.of(n, n, sink -> IntStream.range(0, n).forEach(j -> sink.add(hidden[j], j, 1))),
            noise.matrix().times(1e-4));
    boolean fewAreMissing = IntStream.range(0, n).filter(j -> hidden[j] != j).count() <= n / 16;
    assertThat(Transversal.of(a))
        .isEqualTo(fewAreMissing ? IntStream.range(0, n).toArray() : hidden);
  }

  @Test
  void anAcceptableDiagonalStaysThoughALargerOneExists() {
    assertThat(
            Transversal.of(
                new Sparse(
                    2, new int[] {0, 2, 4}, new int[] {0, 1, 0, 1}, new double[] {0.1, 1, 1, 0.1})))
        .containsExactly(0, 1);
  }

  @Test
  void storedZerosMatchNothing() {
    assertThat(Transversal.of(Sparse.diagonal(new double[] {1, 0}))).isNull();
  }
}
