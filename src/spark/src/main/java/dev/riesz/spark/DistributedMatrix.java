package dev.riesz.spark;

import dev.riesz.internal.Sparse;
import dev.riesz.operator.LinearOperator;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * A sparse matrix between two distributed spaces. It is cached twice, by columns and by rows, so
 * that a product with it or its adjoint is one shuffle, of the partial sums that are not zero. Sums
 * are taken in a fixed order, so results repeat to the bit.
 */
public final class DistributedMatrix
    implements LinearOperator<DistributedVector, DistributedVector>, AutoCloseable {
  private record Cell(long row, long column, double value) implements Serializable {
    @SuppressWarnings("ArgumentSelectionDefectChecker")
    Cell transposed() {
      return new Cell(column, row, value);
    }
  }

  /**
   * The submatrix that maps one block of the argument to one block of the result, in compressed
   * sparse rows with the empty rows left out.
   *
   * @param source the index of the argument's block
   * @param target the index of the result's block
   * @param rows the offset in the result's block of each row that is kept
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Tile(
      int source, int target, int[] rows, int[] starts, int[] columns, double[] values)
      implements Serializable {
    /**
     * Returns the product with the argument's block, keyed by its target and labelled with its
     * source.
     */
    Tuple2<Integer, Tuple2<Integer, PartialSums>> times(double[] x) {
      return new Tuple2<>(
          target,
          new Tuple2<>(
              source,
              new PartialSums(rows, new Sparse(x.length, starts, columns, values).times(x))));
    }
  }

  /** One tile's contribution to some rows of a block of the result. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record PartialSums(int[] rows, double[] sums) implements Serializable {}

  private final DistributedSpace domain;
  private final DistributedSpace codomain;
  private final JavaRDD<Tile> forward;
  private final JavaRDD<Tile> backward;

  private DistributedMatrix(
      DistributedSpace domain, DistributedSpace codomain, JavaRDD<Cell> cells) {
    this.domain = domain;
    this.codomain = codomain;
    this.forward = tiles(cells, domain.blocking, codomain.blocking);
    this.backward = tiles(cells.map(Cell::transposed), codomain.blocking, domain.blocking);
  }

  /**
   * Reads the matrix from a table's columns of row and column indices, counted from 0, and of
   * values. Repeated positions add up. The table is read twice, and must be the same both times.
   *
   * @throws IllegalArgumentException if a cell is null or no number, or an index is out of range
   */
  public static DistributedMatrix of(
      DistributedSpace domain,
      DistributedSpace codomain,
      Dataset<Row> table,
      String row,
      String column,
      String value) {
    long m = codomain.size(), n = domain.size();
    var matrix =
        new DistributedMatrix(
            domain,
            codomain,
            Cells.select(table, List.of(row, column, value))
                .javaRDD()
                .map(
                    r ->
                        new Cell(
                            Cells.index(r, 0, row, m),
                            Cells.index(r, 1, column, n),
                            Cells.number(r, 2, value))));
    try {
      // This job returns nothing. It fills both caches, so that bad cells are reported at once.
      Jobs.collect(matrix.forward.union(matrix.backward).filter(tile -> false));
      return matrix;
    } catch (RuntimeException e) {
      matrix.close();
      throw e;
    }
  }

  /**
   * Cuts the matrix into cached tiles, each in the partition of the block of the argument that it
   * multiplies.
   */
  private static JavaRDD<Tile> tiles(JavaRDD<Cell> cells, Blocking in, Blocking out) {
    return cells
        .mapToPair(cell -> new Tuple2<>(in.blockOf(cell.column()), cell))
        .partitionBy(new HashPartitioner(in.count()))
        .values()
        .mapPartitionsWithIndex(
            (source, part) -> {
              SortedMap<Integer, List<Cell>> byTarget = new TreeMap<>();
              part.forEachRemaining(
                  cell ->
                      byTarget
                          .computeIfAbsent(out.blockOf(cell.row()), target -> new ArrayList<>())
                          .add(cell));
              return byTarget.entrySet().stream()
                  .map(e -> tile(source, e.getKey(), e.getValue(), in, out))
                  .iterator();
            },
            false)
        .persist(StorageLevel.MEMORY_AND_DISK());
  }

  private static Tile tile(int source, int target, List<Cell> cells, Blocking in, Blocking out) {
    cells.sort(
        Comparator.comparingLong(Cell::row)
            .thenComparingLong(Cell::column)
            .thenComparingDouble(Cell::value));
    int[] starts =
        IntStream.rangeClosed(0, cells.size())
            .filter(
                k -> k == 0 || k == cells.size() || cells.get(k).row() != cells.get(k - 1).row())
            .toArray();
    return new Tile(
        source,
        target,
        Arrays.stream(starts, 0, starts.length - 1)
            .map(k -> out.offsetOf(cells.get(k).row()))
            .toArray(),
        starts,
        cells.stream().mapToInt(cell -> in.offsetOf(cell.column())).toArray(),
        cells.stream().mapToDouble(Cell::value).toArray());
  }

  /**
   * Multiplies each tile by its local block of x, and shuffles the partial sums to the blocks of
   * the result.
   */
  private static DistributedVector times(
      JavaRDD<Tile> tiles, DistributedVector x, DistributedSpace to) {
    Blocking out = to.blocking;
    JavaRDD<Tuple2<Integer, Tuple2<Integer, PartialSums>>> sent =
        tiles.zipPartitions(
            x.blocks(),
            (own, argument) -> {
              double[] block = argument.next();
              List<Tuple2<Integer, Tuple2<Integer, PartialSums>>> shares = new ArrayList<>();
              own.forEachRemaining(tile -> shares.add(tile.times(block)));
              return shares.iterator();
            });
    return to.keep(
        JavaPairRDD.fromJavaRDD(sent)
            .partitionBy(new HashPartitioner(out.count()))
            .values()
            .mapPartitionsWithIndex(
                (target, received) -> {
                  double[] y = new double[out.length(target)];
                  for (PartialSums share : Jobs.inOrder(received)) {
                    for (int k = 0; k < share.rows().length; k++) {
                      y[share.rows()[k]] += share.sums()[k];
                    }
                  }
                  return List.of(y).iterator();
                },
                false),
        x);
  }

  @Override
  public DistributedSpace domain() {
    return domain;
  }

  @Override
  public DistributedSpace codomain() {
    return codomain;
  }

  @Override
  public DistributedVector apply(DistributedVector x) {
    return times(forward, domain.requireMember(x, "the argument"), codomain);
  }

  @Override
  public DistributedVector applyAdjoint(DistributedVector y) {
    return times(backward, codomain.requireMember(y, "the argument"), domain);
  }

  /** Frees the cached entries. */
  @Override
  public void close() {
    Jobs.free(forward, true);
    Jobs.free(backward, true);
  }
}
