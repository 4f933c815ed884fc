package dev.riesz.spark;

import org.apache.spark.api.java.JavaRDD;

/**
 * A vector in the executors' storage, with one block in each partition and no lineage.
 *
 * @param blocks its entries, as one array in each partition
 * @param square the sum of the squares of its entries
 */
record Stored(JavaRDD<double[]> blocks, double square) {}
