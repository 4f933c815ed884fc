package dev.riesz.benchmarks;

import org.bytedeco.openblas.global.openblas;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;

/** {@code inner} beside ddot. */
public class Inner extends VectorPair {
  @Benchmark
  public double riesz() {
    return space.inner(x, y);
  }

  @Benchmark
  @Fork(jvmArgsAppend = VECTOR_API)
  public double rieszVectorApi() {
    return riesz();
  }

  @Benchmark
  public double openBlas() {
    return openblas.cblas_ddot(size, nativeX, 1, nativeY, 1);
  }
}
