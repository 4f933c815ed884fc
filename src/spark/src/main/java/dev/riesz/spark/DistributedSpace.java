package dev.riesz.spark;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.space.HilbertSpace;
import dev.riesz.spark.DistributedVector.Term;
import java.io.Serializable;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;

/**
 * ℝⁿ with the dot product, whose vectors lie on a Spark cluster as one block of doubles in each
 * partition.
 *
 * <p>Sums are put off until a norm or a product needs them, and then stored without lineage.
 * Vectors that the program can no longer reach are freed as it runs, and the rest by {@link
 * #close}. Stored vectors survive a failed task. They survive a lost executor only if the context
 * has a checkpoint folder.
 */
public final class DistributedSpace
    implements HilbertSpace<DistributedVector>, AutoCloseable, Entrywise<DistributedVector> {
  /**
   * The number of terms in a deferred sum above which its longer operand is stored first. Storing
   * costs a job, but each term lengthens every later job and keeps a vector in storage.
   */
  private static final int MOST_TERMS = 6;

  /** Bounds the entries of one partition, which form a single array, to 1 GiB. */
  private static final int LONGEST_BLOCK = 1 << 27;

  /** Gives the entry at an index, on an executor. */
  @FunctionalInterface
  public interface Entry extends LongToDoubleFunction, Serializable {}

  final Blocking blocking;

  /** One element in each partition, its own index, from which vectors are generated. */
  private final JavaRDD<Integer> indices;

  private final Storage storage = new Storage();

  private DistributedSpace(SparkSession spark, Blocking blocking) {
    this.blocking = blocking;
    this.indices =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, blocking.count()).boxed().toList(), blocking.count());
  }

  /** Returns a new space. Vectors of two spaces do not mix, even if these are of one size. */
  public static DistributedSpace of(SparkSession spark, long dimension, int partitions) {
    require(dimension >= 1, "the dimension must be at least 1, but is %d", dimension);
    require(
        dimension / Checks.atLeast(partitions, 1, "the number of partitions") < LONGEST_BLOCK,
        "a partition holds fewer than %d entries, so %d need more than %d partitions",
        LONGEST_BLOCK,
        dimension,
        partitions);
    return new DistributedSpace(spark, new Blocking(dimension, partitions));
  }

  /** Returns the vector with these entries, counted from 0. */
  public DistributedVector tabulate(Entry entry) {
    Blocking layout = blocking;
    Jobs.requireSerialisable(entry, "the function");
    return keep(
        indices.map(
            block ->
                Vectors.tabulate(
                    layout.length(block), k -> entry.applyAsDouble(layout.first(block) + k))));
  }

  /**
   * Returns the vector from a table's columns of indices, counted from 0, and of values. Repeated
   * indices add up, and absent ones give 0.
   */
  public DistributedVector vector(Dataset<Row> table, String index, String value) {
    Blocking layout = blocking;
    JavaRDD<Tuple2<Long, Double>> entries =
        Cells.select(table, List.of(index, value))
            .javaRDD()
            .mapToPair(
                row -> {
                  long i = Cells.index(row, 0, index, layout.size());
                  return new Tuple2<>(
                      layout.blockOf(i), new Tuple2<>(i, Cells.number(row, 1, value)));
                })
            .partitionBy(new HashPartitioner(layout.count()))
            .values();
    return keep(
        entries.mapPartitionsWithIndex(
            (block, part) -> {
              List<Tuple2<Long, Double>> all = new ArrayList<>();
              part.forEachRemaining(all::add);
              // A shuffle delivers in any order, so sort to make the rounding of sums repeatable.
              all.sort(Comparator.comparingDouble(entry -> entry._2()));
              double[] values = new double[layout.length(block)];
              all.forEach(entry -> values[layout.offsetOf(entry._1())] += entry._2());
              return List.of(values).iterator();
            },
            false));
  }

  /**
   * Computes and stores a vector. The sources, from which it is computed, are kept reachable until
   * the job ends, so that their storage is not freed under it.
   */
  DistributedVector keep(JavaRDD<double[]> blocks, DistributedVector... sources) {
    try {
      return new DistributedVector(this, List.of(new Term(1, storage.keep(blocks))));
    } finally {
      Reference.reachabilityFence(sources);
    }
  }

  /**
   * Returns the blocks of a sum of stored vectors, as a data set that Spark has not yet computed.
   */
  JavaRDD<double[]> blocks(List<Term> terms) {
    storage.requireOpen();
    Blocking layout = blocking;
    JavaRDD<double[]> sum = indices.map(block -> new double[layout.length(block)]);
    for (Term term : terms) {
      double factor = term.factor();
      sum =
          sum.zipPartitions(
              term.stored().blocks(),
              (own, other) -> {
                double[] x = own.next();
                Vectors.axpy(factor, Jobs.only(other), x, 0, x.length);
                return List.of(x).iterator();
              });
    }
    return sum;
  }

  /** Returns the dimension. */
  @Override
  public long size() {
    return blocking.size();
  }

  @Override
  public DistributedVector zero() {
    return new DistributedVector(this, List.of());
  }

  @Override
  public DistributedVector requireMember(DistributedVector x, String name) {
    require(
        x.space.equals(this), "%s belongs to another space than %s: to %s", name, this, x.space);
    return x;
  }

  @Override
  public DistributedVector combine(double a, DistributedVector x, double b, DistributedVector y) {
    if (requireMember(x, "x").terms.size() + requireMember(y, "y").terms.size() > MOST_TERMS) {
      materialise(x.terms.size() > y.terms.size() ? x : y);
    }
    Map<Stored, Double> sum = new LinkedHashMap<>();
    x.terms.forEach(term -> sum.merge(term.stored(), a * term.factor(), Double::sum));
    y.terms.forEach(term -> sum.merge(term.stored(), b * term.factor(), Double::sum));
    return new DistributedVector(
        this,
        sum.entrySet().stream()
            .filter(e -> e.getValue() != 0)
            .map(e -> new Term(e.getValue(), e.getKey()))
            .toList());
  }

  /** Computes and stores a deferred sum, and replaces its terms by the result. */
  private void materialise(DistributedVector x) {
    x.terms = keep(x.blocks(), x).terms;
  }

  @Override
  public double inner(DistributedVector x, DistributedVector y) {
    JavaRDD<Double> parts =
        requireMember(x, "x")
            .blocks()
            .zipPartitions(
                requireMember(y, "y").blocks(),
                (u, v) -> List.of(Vectors.dot(u.next(), v.next())).iterator());
    return sum(parts, x, y);
  }

  private static double sum(JavaRDD<Double> parts, DistributedVector... sources) {
    try {
      return Jobs.collect(parts).stream().mapToDouble(part -> part).sum();
    } finally {
      Reference.reachabilityFence(sources);
    }
  }

  /**
   * Returns the norm. A vector whose norm is asked for is usually about to be used, so the job that
   * computes the norm also stores it.
   */
  @Override
  public double norm(DistributedVector x) {
    if (requireMember(x, "x").terms.size() > 1) {
      materialise(x);
    }
    List<Term> terms = x.terms;
    return terms.isEmpty()
        ? 0
        : Vectors.isSafeSquare(terms.get(0).stored().square())
            ? Math.abs(terms.get(0).factor()) * Math.sqrt(terms.get(0).stored().square())
            : HilbertSpace.super.norm(x);
  }

  /** Returns the vector of f of each entry. */
  @Override
  public DistributedVector map(DistributedVector x, Curve f) {
    Jobs.requireSerialisable(f, "the function");
    return keep(requireMember(x, "x").blocks().map(block -> Vectors.map(block, f)), x);
  }

  @Override
  public double mean(DistributedVector x, Curve f) {
    return sum(requireMember(x, "x").blocks().map(block -> Arrays.stream(block).map(f).sum()), x)
        / size();
  }

  @Override
  public <X> LinearOperator<X, DistributedVector> scaled(
      LinearOperator<X, DistributedVector> a, DistributedVector factors) {
    UnaryOperator<DistributedVector> times =
        y ->
            keep(
                requireMember(y, "y")
                    .blocks()
                    .zipPartitions(
                        factors.blocks(),
                        (u, v) -> List.of(Vectors.product(u.next(), v.next())).iterator()),
                y,
                factors);
    return LinearOperator.of(this, this, times, times).compose(a);
  }

  /** Frees every vector of this space. */
  @Override
  public void close() {
    storage.close();
  }

  @Override
  public String toString() {
    return format("DistributedSpace(%d in %d partitions)", size(), blocking.count());
  }
}
