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
 * The space of a number for each row of a table, with (x, y) = Σ wᵢxᵢyᵢ.
 *
 * <p>Vectors combine the columns of a few blocks, so one pass that gives the triangle of those
 * columns answers every inner product among them. A solver compares each trial point with the point
 * that it last linearised, so the pass for a new block takes that one's block along.
 */
final class RowSpace implements HilbertSpace<RowVector>, Entrywise<RowVector> {
  /** The chunks that go into one triangle before triangles are merged. */
  private static final int RUN = 16;

  /** The most triangles that one machine merges. */
  private static final int FAN_IN = 256;

  private final JavaRDD<Chunk> chunks;
  private final long size;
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
   * Returns the coordinates of some vectors in one orthonormal basis, which depends on their blocks
   * alone.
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
      Triangle triangle = pass(all);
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
   * Triangles are merged in the order of their partitions, so that a result depends on nothing but
   * the partitioning.
   */
  private Triangle pass(List<Block> list) {
    Block[] blocks = list.toArray(Block[]::new);
    JavaRDD<Triangle> parts =
        open().mapPartitions(part -> List.of(triangle(part, blocks)).iterator());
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

  private static Triangle triangle(Iterator<Chunk> part, Block[] blocks) {
    int width = Stream.of(blocks).mapToInt(block -> block.width).sum();
    return Triangle.merge(
        Stream.iterate(
                run(part, blocks, width),
                Objects::nonNull,
                last -> part.hasNext() ? run(part, blocks, width) : null)
            .iterator());
  }

  private static Triangle run(Iterator<Chunk> part, Block[] blocks, int width) {
    Triangle triangle = new Triangle(width);
    for (int k = 0; k < RUN && part.hasNext(); k++) {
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

  /** The value and the derivative share a block, and so a pass. */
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

  /** The block of f(x), and of each of some vectors times slope(x). */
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
