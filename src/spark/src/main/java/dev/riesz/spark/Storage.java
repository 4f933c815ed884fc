package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/**
 * Keeps the vectors of a {@link DistributedSpace} on the executors for as long as the driver can
 * reach them. Solvers never free a vector, so each is tracked by a weak reference to its {@link
 * Stored} handle, and is freed once that handle has been collected.
 */
final class Storage {
  /**
   * How many vectors may be stored, beyond twice the number last found reachable, before the next
   * garbage collection. Fewer would mean more collections, and more would waste the executors'
   * memory.
   */
  private static final int SLACK = 16;

  private final Map<Reference<Stored>, JavaRDD<double[]>> kept = new HashMap<>();
  private int limit = SLACK;
  private boolean closed;

  /**
   * Computes and stores a vector's blocks. A checkpoint cuts off their lineage, which would
   * otherwise grow with every iteration. It is a reliable checkpoint if the context has a folder
   * for those, and else a local one.
   */
  Stored keep(JavaRDD<double[]> blocks) {
    freeUnreachable();
    blocks.persist(StorageLevel.MEMORY_AND_DISK());
    boolean reliable = blocks.context().getCheckpointDir().isDefined();
    if (reliable) {
      blocks.checkpoint();
    } else {
      blocks.rdd().localCheckpoint();
    }
    try {
      Stored stored =
          new Stored(
              blocks,
              Jobs.collect(blocks.map(block -> Vectors.dot(block, block))).stream()
                  .mapToDouble(x -> x)
                  .sum());
      // Spark takes the checkpoint by itself only after a synchronous job, and ours is
      // asynchronous.
      Jobs.despiteInterrupts(blocks.rdd()::doCheckpoint);
      synchronized (this) {
        kept.put(new WeakReference<>(stored), blocks);
      }
      return stored;
    } catch (RuntimeException e) {
      Jobs.free(blocks, false);
      throw e;
    }
  }

  synchronized void requireOpen() {
    if (closed) {
      throw new IllegalStateException("the space has been closed");
    }
  }

  /**
   * Frees the unreachable vectors, if enough have accumulated. It asks for a garbage collection,
   * because the handles are too small to cause one, and Spark's own cleaner asks only every half
   * hour.
   */
  private synchronized void freeUnreachable() {
    requireOpen();
    if (kept.size() >= limit) {
      System.gc();
      kept.entrySet()
          .removeIf(
              entry -> {
                boolean dead = entry.getKey().refersTo(null);
                if (dead) {
                  Jobs.free(entry.getValue(), false);
                }
                return dead;
              });
      limit = 2 * kept.size() + SLACK;
    }
  }

  synchronized void close() {
    closed = true;
    kept.values().forEach(blocks -> Jobs.free(blocks, true));
    kept.clear();
  }
}
