package dev.riesz.space.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.ProductSpace;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A Gram matrix as G = BᵀS⁻¹B, with sparse B and S. That covers weights, Sobolev norms and their
 * duals.
 *
 * @param core S, or null for the identity, where B is a root of G
 * @param gram G, or null if it is dense
 */
public record Metric(Sparse outer, @Nullable Sparse core, Supplier<@Nullable Sparse> gram) {

  private static volatile Function<ArraySpace, @Nullable Metric> own = space -> null;

  /** Lets {@link ArraySpace} show the metrics of the library's own spaces with no public method. */
  public static void register(Function<ArraySpace, @Nullable Metric> metrics) {
    own = metrics;
  }

  public static Metric ofWeights(double[] weights) {
    double[] sqrtWeights = new double[weights.length];
    for (int i = 0; i < sqrtWeights.length; i++) {
      sqrtWeights[i] = Math.sqrt(weights[i]);
    }
    return new Metric(Sparse.diagonal(sqrtWeights), null, () -> Sparse.diagonal(weights));
  }

  public static Metric ofGram(Sparse gram) {
    return new Metric(gram, gram, () -> gram);
  }

  public boolean isDiagonal() {
    return core == null && outer.isDiagonal();
  }

  /** The metric of a space with components, or null if it is not known to be sparse. */
  public static @Nullable Metric of(HilbertSpace<?> space) {
    Components<?> entries = space.components().orElseThrow();
    if (Spaces.isDiagonal(space)) {
      return ofWeights(entries.weights());
    }
    Metric known = space instanceof ArraySpace arrays ? own.apply(arrays) : null;
    if (known != null) {
      return known;
    }
    if (space instanceof ProductSpace<?, ?> product) {
      Metric a = of(product.first()), b = of(product.second());
      return a == null || b == null ? null : a.with(b);
    }
    return Spaces.hasDiagonalGram(entries)
        ? ofWeights(entries.gram(Vectors.filled(entries.dimension(), 1)))
        : null;
  }

  private Metric with(Metric other) {
    return new Metric(
        SparseAlgebra.blocks(outer, other.outer),
        core == null && other.core == null
            ? null
            : SparseAlgebra.blocks(coreOrIdentity(), other.coreOrIdentity()),
        () -> {
          Sparse a = gram.get(), b = other.gram.get();
          return a == null || b == null ? null : SparseAlgebra.blocks(a, b);
        });
  }

  public Sparse coreOrIdentity() {
    return core != null ? core : Sparse.identity(outer.rows);
  }
}
