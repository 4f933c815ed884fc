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
 * A group of columns over the rows of a table that are computed together, such as the residual and
 * its partial derivatives at one point. A block holds only the function that computes them, which
 * is applied to each {@link Chunk} during a pass. Every {@link RowVector} is a linear combination
 * of such columns. Blocks are identified by serial numbers, and the newest sorts first.
 */
final class Block implements Comparable<Block>, Serializable {
  private static final long serialVersionUID = 1;
  private static final AtomicLong SERIALS = new AtomicLong();

  /**
   * Computes a block's columns on a chunk, for which it may ask for the columns of older blocks.
   */
  interface Source extends Serializable {
    double[][] on(Chunk chunk, Function<Block, double[][]> older);
  }

  final long serial = SERIALS.incrementAndGet();

  /** The number of columns. */
  final int width;

  /**
   * Whether the columns are computed from those of other blocks, as under a loss, and not from the
   * table.
   */
  final boolean derived;

  /**
   * The driver's cache of the triangular factors of lists of blocks that begin with this one. The
   * keys are serial numbers, so that the cache keeps no older block from being collected.
   */
  final transient Map<List<Long>, Triangle> triangles = new ConcurrentHashMap<>();

  private final Source source;

  Block(int width, boolean derived, Source source) {
    this.width = width;
    this.derived = derived;
    this.source = source;
  }

  /**
   * Returns a function that gives the columns of any block on this chunk, and computes each block
   * at most once.
   */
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
