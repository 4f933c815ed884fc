package dev.riesz.benchmarks;

import org.bytedeco.openblas.global.openblas;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;

/** {@code combineInto} beside daxpy. */
public class Combine extends VectorPair {
  @Benchmark
  public double[] riesz() {
    return space.combineInto(1e-9, x, 1, y, y);
  }

  @Benchmark
  @Fork(jvmArgsAppend = VECTOR_API)
  public double[] rieszVectorApi() {
    return riesz();
  }

  @Benchmark
  public void openBlas() {
    openblas.cblas_daxpy(size, 1e-9, nativeX, 1, nativeY, 1);
  }
}
