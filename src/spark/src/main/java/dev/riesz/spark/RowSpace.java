package dev.riesz.spark;

import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.space.HilbertSpace;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The space of vectors with one entry for each row of a table, with the inner product (x, y) = Σ
 * wᵢxᵢyᵢ for the rows' weights wᵢ.
 *
 * <p>A vector is a linear combination of the columns of a few {@link Block}s. One pass over the
 * table gives the triangular QR factor of those columns, from which the driver computes every inner
 * product among such vectors. A solver compares each trial point with the point at which it last
 * linearised, so the pass for a new block includes that point's block and saves a second pass.
 */
final class RowSpace implements HilbertSpace<RowVector>, Entrywise<RowVector> {
  /**
   * The chunks that are absorbed in sequence into one factor. More would save merges, but rounding
   * error accumulates faster in sequence than in pairwise merging.
   */
  private static final int CHUNKS_PER_TRIANGLE = 16;

  /**
   * The most factors that one machine receives and merges. More would save shuffles, but take more
   * of its memory.
   */
  private static final int FAN_IN = 256;

  private final JavaRDD<Chunk> chunks;
  private final long size;

  /** The block of the point at which a solver last took a linear step. */
  private volatile @Nullable Block linearised;

  private volatile boolean closed;

  RowSpace(JavaRDD<Chunk> packed) {
    chunks = packed.persist(StorageLevel.MEMORY_AND_DISK());
    try {
      size = (long) sum(chunk -> chunk.size());
      require(size > 0, "the table has no rows");
    } catch (RuntimeException e) {
      Jobs.free(chunks, false);
      throw e;
    }
  }

  private interface Total extends ToDoubleFunction<Chunk>, Serializable {}

  private double sum(Total total) {
    return Jobs.collect(
            open()
                .mapPartitions(
                    part -> {
                      double sum = 0;
                      while (part.hasNext()) {
                        sum += total.applyAsDouble(part.next());
                      }
                      return List.of(sum).iterator();
                    }))
        .stream()
        .mapToDouble(x -> x)
        .sum();
  }

  private JavaRDD<Chunk> open() {
    if (closed) {
      throw new IllegalStateException("the fit has been closed");
    }
    return chunks;
  }

  void close() {
    closed = true;
    Jobs.free(chunks, true);
  }

  void linearisedAt(Block block) {
    linearised = block;
  }

  /**
   * Returns the coordinates of some vectors in an orthonormal basis that depends only on the given
   * blocks, which must include all that the vectors use. It costs a pass unless their factor is
   * cached.
   */
  double[][] coordinates(List<Block> blocks, List<RowVector> vectors) {
    if (blocks.isEmpty()) {
      return new double[vectors.size()][1];
    }
    Block first = blocks.get(0), base = linearised;
    if (!first.triangles.containsKey(key(blocks))) {
      List<Block> all =
          blocks.size() == 1
                  && base != null
                  && base.serial < first.serial
                  && base.derived == first.derived
              ? List.of(first, base)
              : blocks;
      Triangle triangle = factorTable(all);
      // The factor also serves for every leading part of the list.
      IntStream.rangeClosed(1, all.size())
          .forEach(count -> first.triangles.put(key(all.subList(0, count)), triangle));
    }
    Triangle triangle = Objects.requireNonNull(first.triangles.get(key(blocks)));
    return vectors.stream().map(v -> triangle.times(v.factors(blocks))).toArray(double[][]::new);
  }

  double[][] coordinates(List<RowVector> vectors) {
    return coordinates(RowVector.blocks(vectors), vectors);
  }

  private static List<Long> key(List<Block> blocks) {
    return blocks.stream().map(block -> block.serial).toList();
  }

  /**
   * Returns the triangular factor of these blocks' weighted columns, by one pass over the table.
   * Factors are merged in the order of their partitions, so that the result depends only on the
   * partitioning and not on timing.
   */
  private Triangle factorTable(List<Block> list) {
    Block[] blocks = list.toArray(Block[]::new);
    JavaRDD<Triangle> parts =
        open().mapPartitions(part -> List.of(factorPartition(part, blocks)).iterator());
    while (parts.getNumPartitions() > FAN_IN) {
      parts =
          parts
              .mapPartitionsWithIndex(
                  (index, part) -> List.of(new Tuple2<>(index, part.next())).iterator(), false)
              .mapToPair(pair -> new Tuple2<>(pair._1() / FAN_IN, pair))
              .partitionBy(new HashPartitioner(1 + (parts.getNumPartitions() - 1) / FAN_IN))
              .values()
              .mapPartitions(
                  group -> List.of(Triangle.merge(Jobs.inOrder(group).iterator())).iterator());
    }
    return Triangle.merge(Jobs.collect(parts).iterator());
  }

  private static Triangle factorPartition(Iterator<Chunk> part, Block[] blocks) {
    int width = Stream.of(blocks).mapToInt(block -> block.width).sum();
    return Triangle.merge(
        Stream.iterate(
                factorChunks(part, blocks, width),
                Objects::nonNull,
                last -> part.hasNext() ? factorChunks(part, blocks, width) : null)
            .iterator());
  }

  private static Triangle factorChunks(Iterator<Chunk> part, Block[] blocks, int width) {
    Triangle triangle = new Triangle(width);
    for (int k = 0; k < CHUNKS_PER_TRIANGLE && part.hasNext(); k++) {
      Chunk chunk = part.next();
      double[][] columns =
          Stream.of(blocks).map(Block.on(chunk)).flatMap(Stream::of).toArray(double[][]::new);
      for (int j = 0; j < width && chunk.sqrtWeights().length > 0; j++) {
        for (int i = 0; i < chunk.size(); i++) {
          columns[j][i] *= chunk.sqrtWeights()[i];
        }
      }
      triangle.absorb(columns);
    }
    return triangle;
  }

  @Override
  public RowVector zero() {
    return RowVector.ZERO;
  }

  @Override
  public RowVector combine(double a, RowVector x, double b, RowVector y) {
    return RowVector.combine(new double[] {a, b}, List.of(x, y));
  }

  @Override
  public double inner(RowVector x, RowVector y) {
    double[][] z = coordinates(List.of(x, y));
    return Vectors.dot(z[0], z[1]);
  }

  @Override
  public double norm(RowVector x) {
    return Vectors.norm(coordinates(List.of(x))[0]);
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public RowVector map(RowVector x, Curve f) {
    return RowVector.column(mapped(x, f, f, new RowVector[0]), 0);
  }

  @Override
  public double mean(RowVector x, Curve f) {
    Jobs.requireSerialisable(f, "the loss");
    return sum(chunk -> Arrays.stream(x.on(chunk, Block.on(chunk))).map(f).sum()) / size;
  }

  /**
   * Applies f to each entry of a linearisation. The new value and derivative form one block, so
   * that one pass serves both.
   */
  @Override
  public <X> Linearization<X, RowVector> map(
      Linearization<X, RowVector> local, Curve f, Curve slope) {
    LinearOperator<X, RowVector> a = local.derivative().get();
    return RowDerivative.linearization(
        this,
        a.domain(),
        mapped(local.value(), f, slope, RowDerivative.columns(a).toArray(RowVector[]::new)));
  }

  @Override
  public <X> LinearOperator<X, RowVector> scaled(
      LinearOperator<X, RowVector> a, RowVector factors) {
    return map(new Linearization<>(factors, () -> a), x -> x, x -> x).derivative().get();
  }

  /**
   * Returns the block whose first column is f(x), and whose others are the vectors times slope(x),
   * all entry by entry.
   */
  private static Block mapped(RowVector x, Curve f, Curve slope, RowVector[] vectors) {
    Jobs.requireSerialisable(f, "the loss");
    return new Block(
        1 + vectors.length,
        true,
        (chunk, older) -> {
          double[] values = x.on(chunk, older),
              slopes = vectors.length == 0 ? values : Vectors.map(values, slope);
          return Stream.concat(
                  Stream.<double[]>of(Vectors.map(values, f)),
                  Stream.of(vectors).map(v -> Vectors.product(slopes, v.on(chunk, older))))
              .toArray(double[][]::new);
        });
  }

  @Override
  public String toString() {
    return "the " + size + " rows of a table";
  }
}
