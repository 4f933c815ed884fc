package dev.riesz.spark;

import java.io.Serializable;

/**
 * The division of the indices 0 to size − 1 into {@code count} consecutive blocks, one for each
 * partition. The blocks have equal lengths, except that the last ones may be short or empty.
 */
record Blocking(long size, int count) implements Serializable {
  private long stride() {
    return (size - 1) / count + 1;
  }

  long first(int block) {
    return Math.min(size, block * stride());
  }

  int length(int block) {
    return Math.toIntExact(first(block + 1) - first(block));
  }

  int blockOf(long index) {
    return (int) (index / stride());
  }

  int offsetOf(long index) {
    return (int) (index % stride());
  }
}
