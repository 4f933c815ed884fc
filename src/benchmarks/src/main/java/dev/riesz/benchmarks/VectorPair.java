package dev.riesz.benchmarks;

import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.Random;
import org.bytedeco.javacpp.DoublePointer;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Two vectors, on the heap and again in native memory, so that OpenBLAS pays for no copy. */
@SuppressWarnings("NullAway.Init") // JMH fills the fields
public abstract class VectorPair extends Timed {
  @Param({"10000", "10000000"})
  public int size;

  HilbertSpace<double[]> space;
  double[] x;
  double[] y;
  DoublePointer nativeX;
  DoublePointer nativeY;

  @Setup
  public void setUp() {
    space = EuclideanSpace.of(size);
    x = new Random(1).doubles(size).toArray();
    y = new Random(2).doubles(size).toArray();
    nativeX = new DoublePointer(x);
    nativeY = new DoublePointer(y);
  }
}
