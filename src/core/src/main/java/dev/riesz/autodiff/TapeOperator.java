package dev.riesz.autodiff;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Assembled;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.HilbertSpace;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The derivative that a {@link Tape} records. A product with it is a forward sweep over the tape,
 * and one with its transpose a reverse sweep. If its sparse entries are asked for and found, they
 * serve all later products, and the tape is released for reuse. A lock keeps that from happening
 * during another thread's sweep.
 */
final class TapeOperator<X, Y> implements LinearOperator<X, Y>, Assembled {
  private volatile LinearOperator<X, Y> products;
  private final Lazy<Sparse> entries;

  /** The entries, for a product that began before they were found. Guarded by the lock. */
  private @Nullable Sparse known;

  /**
   * Wraps a closed tape.
   *
   * @param release takes the tape once nothing will read it again
   */
  TapeOperator(
      HilbertSpace<X> domain, HilbertSpace<Y> codomain, Tape tape, Consumer<Tape> release) {
    ReadWriteLock lock = new ReentrantReadWriteLock();
    this.products =
        LinearOperator.ofTranspose(
            domain,
            codomain,
            v -> sweep(lock, v, tape::forward, Sparse::times),
            w -> sweep(lock, w, tape::backward, Sparse::transposeTimes));
    this.entries =
        new Lazy<>(
            () -> {
              Sparse matrix = TapeRows.of(tape);
              if (matrix != null) {
                lock.writeLock().lock();
                try {
                  known = matrix;
                } finally {
                  lock.writeLock().unlock();
                }
                products = new SparseOperator<>(domain, codomain, matrix);
                release.accept(tape);
              }
              return matrix;
            });
  }

  private double[] sweep(
      ReadWriteLock lock,
      double[] v,
      UnaryOperator<double[]> byTape,
      BiFunction<Sparse, double[], double[]> byEntries) {
    lock.readLock().lock();
    try {
      return known == null ? byTape.apply(v) : byEntries.apply(known, v);
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public HilbertSpace<X> domain() {
    return products.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return products.codomain();
  }

  @Override
  public Y apply(X x) {
    return products.apply(x);
  }

  @Override
  public X applyAdjoint(Y y) {
    return products.applyAdjoint(y);
  }

  @Override
  public Y applyInto(X x, Y target) {
    return products.applyInto(x, target);
  }

  @Override
  public X applyAdjointInto(Y y, X target) {
    return products.applyAdjointInto(y, target);
  }

  @Override
  public @Nullable Sparse entries() {
    return entries.orNull();
  }
}
