package dev.riesz.internal.factor;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.RandomDistribution;

/**
 * A generated square matrix, or its graph: a size and a list of entries. Indices are taken modulo
 * the size, so that the size, the list and each entry shrink independently.
 */
record Triplets(int size, List<Entry> entries) {
  record Entry(int row, int column, double value) {}

  private static final int MAX_INDEX = 999;

  static Arbitrary<Integer> integers(int least, int most) {
    return Arbitraries.integers()
        .between(least, most)
        .withDistribution(RandomDistribution.uniform());
  }

  /** Lists of indices, of every length up to the given one. */
  static Arbitrary<List<Integer>> indices(int maxLength) {
    return integers(0, MAX_INDEX)
        .list()
        .ofMaxSize(maxLength)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  /** Values in [−1, 1]. Most are not binary fractions, so that arithmetic on them rounds. */
  static Arbitrary<Double> values() {
    return integers(-99, 99).map(k -> k / 99.0);
  }

  static Arbitrary<Triplets> of(int minSize, int maxSize, int maxEntries) {
    Arbitrary<Entry> entry =
        Combinators.combine(integers(0, MAX_INDEX), integers(0, MAX_INDEX), values())
            .as(Entry::new);
    return Combinators.combine(
            integers(minSize, maxSize),
            entry.list().ofMaxSize(maxEntries).withSizeDistribution(RandomDistribution.uniform()))
        .as(Triplets::new);
  }

  /** Exchanges i with i + swaps[i], modulo n, for each i. No swaps give the identity. */
  static int[] permutation(int n, List<Integer> swaps) {
    int[] p = IntStream.range(0, n).toArray();
    for (int i = 0; i < Math.min(n, swaps.size()); i++) {
      int j = (i + swaps.get(i)) % n, kept = p[i];
      p[i] = p[j];
      p[j] = kept;
    }
    return p;
  }

  /** The k×k grid with the five-point stencil, numbered row by row. */
  static Triplets grid(int k) {
    List<Entry> edges = new ArrayList<>();
    for (int i = 0; i < k * k; i++) {
      if (i % k + 1 < k) {
        edges.add(new Entry(i, i + 1, -1));
      }
      if (i + k < k * k) {
        edges.add(new Entry(i, i + k, -1));
      }
    }
    return new Triplets(k * k, edges);
  }

  /** The graph in which each node i > 0 is joined to one earlier node. */
  static Triplets tree(int n, IntUnaryOperator parent) {
    return new Triplets(
        n, IntStream.range(1, n).mapToObj(i -> new Entry(i, parent.applyAsInt(i), -1)).toList());
  }

  /** The matrix with entry t[(i − j) mod its length] at each (i, j) with i > j. */
  static Triplets complete(int n, List<Double> t) {
    List<Entry> edges = new ArrayList<>();
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        edges.add(new Entry(i, j, t.get((i - j) % t.size())));
      }
    }
    return new Triplets(n, edges);
  }

  Triplets plus(List<Entry> more) {
    return new Triplets(size, Stream.concat(entries.stream(), more.stream()).toList());
  }

  Triplets renumbered(List<Integer> swaps) {
    int[] p = permutation(size, swaps);
    return new Triplets(
        size,
        entries.stream()
            .map(e -> new Entry(p[e.row() % size], p[e.column() % size], e.value()))
            .toList());
  }

  Sparse matrix() {
    return Sparse.of(
        size,
        size,
        sink -> entries.forEach(e -> sink.add(e.row() % size, e.column() % size, e.value())));
  }

  /** M + Mᵀ for the matrix M, made positive definite by a dominant diagonal. */
  Sparse definite() {
    Sparse m = matrix();
    return dominant(SparseAlgebra.sum(m, m.transpose()));
  }

  /**
   * A well-conditioned matrix that needs pivoting: the rows of a diagonally dominant matrix in
   * another order, with {@code diagonal} added to each diagonal entry.
   */
  Sparse shuffled(List<Integer> swaps, double diagonal) {
    return SparseAlgebra.sum(
        SparseAlgebra.rows(dominant(matrix()), permutation(size, swaps)),
        Sparse.diagonal(Vectors.filled(size, diagonal)));
  }

  private static Sparse dominant(Sparse a) {
    double[] sums = a.absoluteTimes(Vectors.filled(a.rows, 1));
    return SparseAlgebra.sum(a, Sparse.diagonal(Vectors.map(sums, sum -> sum + 1)));
  }
}
