package dev.riesz.spark;

import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.BeforeAll;

/** Tests that share a local Spark, which local/jvm.options binds to loopback. */
abstract class OnSpark {
  static SparkSession spark;

  @BeforeAll
  static void start() {
    spark = SparkSession.builder().master("local[2,2]").appName("test").getOrCreate();
  }

  static int cached() {
    return spark.sparkContext().getPersistentRDDs().size();
  }

  /** Jobs are numbered as they start, so the number of one more counts them. */
  static int jobs() {
    var job =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(List.of(1), 1)
            .countAsync();
    return job.jobIds().get(0);
  }
}
