package dev.riesz.internal;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * An ordering of a symmetric sparse matrix, and the envelope that its Cholesky factor fills. It is
 * the given order or reverse Cuthill–McKee, whichever fills less.
 */
public final class Envelope {
  /** The most entries of a factor, which then takes about 3 GB. */
  private static final long MOST_ENTRIES = 1L << 26;

  private final Sparse matrix;
  private final int[] order;
  private final int[] position;
  private final int[] first;
  private final long size;

  private Envelope(Sparse matrix, int[] order) {
    this.matrix = matrix;
    this.order = order;
    this.position = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      position[order[k]] = k;
    }
    this.first = IntStream.range(0, order.length).toArray();
    matrix.forEach((i, j, v) -> first[position[i]] = Math.min(first[position[i]], position[j]));
    this.size = IntStream.range(0, order.length).mapToLong(k -> k - first[k] + 1L).sum();
  }

  public static Envelope of(Sparse matrix) {
    Envelope given = new Envelope(matrix, IntStream.range(0, matrix.rows).toArray());
    if (given.fill() <= 1) {
      return given;
    }
    Envelope reordered = new Envelope(matrix, cuthillMcKee(matrix));
    return reordered.size < given.size ? reordered : given;
  }

  /** The entries of the factor, as a multiple of the matrix's. */
  public double fill() {
    return (double) size / matrix.values.length;
  }

  private static int[] cuthillMcKee(Sparse a) {
    int[] order = new int[a.rows];
    int[] visits = new int[a.rows];
    int done = 0;
    for (int seed = 0; seed < a.rows; seed++) {
      if (visits[seed] == 0) {
        // A search ends far from where it began, which is a good place to begin the next.
        int end = search(a, seed, order, done, visits);
        done = search(a, order[end - 1], order, done, visits);
      }
    }
    return IntStream.range(0, a.rows).map(k -> order[a.rows - 1 - k]).toArray();
  }

  /** Breadth first through one connected part. Returns where its nodes end in the queue. */
  private static int search(Sparse a, int root, int[] queue, int from, int[] visits) {
    int mark = ++visits[root];
    int end = from;
    queue[end++] = root;
    for (int head = from; head < end; head++) {
      for (int k = a.starts[queue[head]]; k < a.starts[queue[head] + 1]; k++) {
        if (visits[a.indices[k]] < mark) {
          visits[a.indices[k]] = mark;
          queue[end++] = a.indices[k];
        }
      }
    }
    return end;
  }

  /** Factors the matrix, which must be positive definite. */
  public SparseCholesky factor() {
    require(
        size <= MOST_ENTRIES,
        "the Gram matrix's factor would have %d entries, above the limit of %d",
        size,
        MOST_ENTRIES);
    int n = order.length;
    double[][] columns = new double[n][];
    Arrays.setAll(columns, k -> new double[k - first[k] + 1]);
    matrix.forEach(
        (i, j, v) -> {
          if (position[j] <= position[i]) {
            columns[position[i]][position[j] - first[position[i]]] = v;
          }
        });
    for (int k = 0; k < n; k++) {
      double[] column = columns[k];
      for (int i = first[k]; i <= k; i++) {
        double[] other = columns[i];
        double entry = column[i - first[k]];
        double rest = entry;
        for (int l = Math.max(first[k], first[i]); l < i; l++) {
          rest -= other[l - first[i]] * column[l - first[k]];
        }
        if (i == k && !(rest > EPS * entry)) {
          throw new IllegalArgumentException(
              format(
                  "the Gram matrix must be positive definite, but its pivot in row %d is %.3g",
                  order[k], rest));
        }
        column[i - first[k]] = i == k ? Math.sqrt(rest) : rest / other[other.length - 1];
      }
    }
    return new SparseCholesky(
        Sparse.of(
            n,
            n,
            sink -> {
              for (int k = 0; k < n; k++) {
                for (int i = first[k]; i <= k; i++) {
                  sink.add(i, order[k], columns[k][i - first[k]]);
                }
              }
            }),
        order);
  }
}
