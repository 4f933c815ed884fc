package dev.riesz.benchmarks;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.Pseudoinverse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The explicit pseudoinverse of a square matrix of half rank. The trace of A⁺A must be the rank.
 */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public class DenseInverse extends Timed {
  @Param({"1000"})
  public int size;

  private double[][] rows;

  static double[][] halfRank(int n) {
    Random random = new Random(1);
    Matrix right =
        Matrix.ofRows(
            Stream.generate(() -> Vectors.tabulate(n / 2, k -> random.nextGaussian()))
                .limit(n)
                .toArray(double[][]::new));
    return Stream.generate(() -> right.times(Vectors.tabulate(n / 2, k -> random.nextGaussian())))
        .limit(n)
        .toArray(double[][]::new);
  }

  @Setup
  public void setUp() {
    rows = halfRank(size);
  }

  private double trace(double[][] columns) {
    return checked(
        IntStream.range(0, size).mapToDouble(i -> Vectors.dot(columns[i], rows[i])).sum(),
        size / 2.0,
        1e-10);
  }

  @Benchmark
  public double riesz() {
    return trace(Pseudoinverse.of(LinearOperator.ofMatrix(rows)).toMatrix().toColumns());
  }

  @Benchmark
  @Fork(jvmArgsAppend = PURE_JAVA)
  public double rieszPureJava() {
    return riesz();
  }

  @Benchmark
  @Fork(jvmArgsAppend = {PURE_JAVA, VECTOR_API})
  public double rieszPureJavaVectorApi() {
    return riesz();
  }

  @Benchmark
  @Warmup(iterations = 0)
  @Measurement(iterations = 1, time = 1)
  public double commonsMath() {
    return trace(
        new SingularValueDecomposition(new Array2DRowRealMatrix(rows))
            .getSolver()
            .getInverse()
            .transpose()
            .getData());
  }
}
