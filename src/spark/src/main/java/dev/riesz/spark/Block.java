package dev.riesz.spark;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Some functions of a row that are evaluated together, such as a residual and its partial
 * derivatives at one point. The newest block sorts first.
 */
final class Block implements Comparable<Block>, Serializable {
  private static final long serialVersionUID = 1;
  private static final AtomicLong SERIALS = new AtomicLong();

  /** Gives the columns on a chunk, and may ask for those of older blocks. */
  interface Source extends Serializable {
    double[][] on(Chunk chunk, Function<Block, double[][]> older);
  }

  final long serial = SERIALS.incrementAndGet();
  final int width;

  /** Whether it is a function of other blocks. */
  final boolean derived;

  /**
   * The triangles of lists of blocks that begin with this one, by serial numbers so that no older
   * block is kept alive.
   */
  final transient Map<List<Long>, Triangle> triangles = new ConcurrentHashMap<>();

  private final Source source;

  Block(int width, boolean derived, Source source) {
    this.width = width;
    this.derived = derived;
    this.source = source;
  }

  /** Evaluates each block at most once on a chunk. */
  static Function<Block, double[][]> on(Chunk chunk) {
    Map<Long, double[][]> known = new HashMap<>();
    return new Function<>() {
      @Override
      public double[][] apply(Block block) {
        double[][] columns = known.get(block.serial);
        if (columns == null) {
          columns = block.source.on(chunk, this);
          known.put(block.serial, columns);
        }
        return columns;
      }
    };
  }

  @Override
  public int compareTo(Block other) {
    return Long.compare(other.serial, serial);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Block that && serial == that.serial;
  }

  @Override
  public int hashCode() {
    return Long.hashCode(serial);
  }
}
