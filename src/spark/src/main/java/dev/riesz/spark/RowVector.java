package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * A number for each row of a table, such as the residuals of a {@link RowFit}. The numbers are
 * never stored, but computed from the table whenever they are needed. Immutable.
 */
public final class RowVector implements Serializable {
  private static final long serialVersionUID = 1;

  static final RowVector ZERO = new RowVector(Map.of());

  /** The vector as a linear combination: for each block, the coefficients of its columns. */
  private final TreeMap<Block, double[]> terms;

  private RowVector(Map<Block, double[]> terms) {
    this.terms = new TreeMap<>(terms);
  }

  static RowVector column(Block block, int index) {
    return new RowVector(Map.of(block, Vectors.unit(block.width, index)));
  }

  static RowVector combine(double[] factors, List<RowVector> vectors) {
    Map<Block, double[]> sum = new TreeMap<>();
    for (int k = 0; k < factors.length; k++) {
      double factor = factors[k];
      vectors
          .get(k)
          .terms
          .forEach(
              (block, own) ->
                  Vectors.axpy(
                      factor,
                      own,
                      sum.computeIfAbsent(block, b -> new double[own.length]),
                      0,
                      own.length));
    }
    sum.values().removeIf(own -> Arrays.stream(own).allMatch(factor -> factor == 0));
    return new RowVector(sum);
  }

  /** The blocks of all the vectors, newest first. */
  static List<Block> blocks(List<RowVector> vectors) {
    return vectors.stream().flatMap(v -> v.terms.keySet().stream()).distinct().sorted().toList();
  }

  /**
   * Returns the coefficients of the columns of these blocks, in one array. The blocks must include
   * all that this vector uses.
   */
  double[] factors(List<Block> blocks) {
    return blocks.stream()
        .map(block -> terms.getOrDefault(block, new double[block.width]))
        .reduce(new double[0], Vectors::concat);
  }

  /** Returns the entries for the rows of a chunk, given the columns of each block there. */
  double[] on(Chunk chunk, Function<Block, double[][]> columns) {
    double[] values = new double[chunk.size()];
    terms.forEach(
        (block, own) -> {
          for (int j = 0; j < own.length; j++) {
            if (own[j] != 0) {
              Vectors.axpy(own[j], columns.apply(block)[j], values, 0, values.length);
            }
          }
        });
    return values;
  }

  @Override
  public String toString() {
    return "RowVector(" + terms.size() + " evaluations)";
  }
}
