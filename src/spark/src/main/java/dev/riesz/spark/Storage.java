package dev.riesz.spark;

import dev.riesz.internal.Vectors;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** Keeps vectors on the executors for as long as the driver can reach them. */
final class Storage {
  /**
   * The vectors that may pile up, beyond twice those last found alive, before the driver collects
   * its garbage to find the dead ones.
   */
  private static final int SLACK = 16;

  private final Map<Reference<Stored>, JavaRDD<double[]>> kept = new HashMap<>();
  private int limit = SLACK;
  private boolean closed;

  /**
   * Computes blocks once, and cuts their lineage: by a reliable checkpoint if the context has a
   * folder for those.
   */
  Stored keep(JavaRDD<double[]> blocks) {
    sweep();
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
      // Spark checkpoints only after a job that it has waited for itself.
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
   * Handles are too small to make the driver collect by itself. Spark's own cleaner asks for it
   * too, but only every half hour.
   */
  private synchronized void sweep() {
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
