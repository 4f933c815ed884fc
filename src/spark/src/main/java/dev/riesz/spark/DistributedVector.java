package dev.riesz.spark;

import static dev.riesz.internal.Checks.require;

import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** A vector of a {@link DistributedSpace}. Its value never changes. */
public final class DistributedVector {
  /** A multiple of a stored vector. */
  record Term(double factor, Stored stored) {}

  final DistributedSpace space;

  /**
   * The vector as a sum of multiples of stored vectors. Once that sum has itself been stored, a
   * single term replaces it.
   */
  volatile List<Term> terms;

  DistributedVector(DistributedSpace space, List<Term> terms) {
    this.space = space;
    this.terms = terms;
  }

  /** Returns the entries, which must fit in the driver's memory. */
  public double[] toArray() {
    require(
        space.size() < Integer.MAX_VALUE,
        "%d entries do not fit in an array: use blocks()",
        space.size());
    try {
      return Jobs.collect(blocks()).stream().flatMapToDouble(Arrays::stream).toArray();
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Returns the entries in their order, one array to a partition. Use them while this vector is
   * reachable and its space is open.
   */
  public JavaRDD<double[]> blocks() {
    return space.blocks(terms);
  }

  @Override
  public String toString() {
    return "a vector of " + space;
  }
}
