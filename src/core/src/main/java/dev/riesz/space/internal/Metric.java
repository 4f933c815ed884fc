package dev.riesz.space.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The Gram matrix of a space, for which (x, y) = xᵀGy on {@link Components}, in the form G =
 * BᵀS⁻¹B, with sparse B and S, which is what the sparse route needs of an inner product. Weights
 * and Sobolev norms have S = I. The dual of a Sobolev norm has a dense G, but its S is the sparse
 * Gram matrix of that norm.
 *
 * @param outer B, the outer factor of the product
 * @param core S, the matrix whose inverse stands in the middle, or null for the identity, where G =
 *     BᵀB
 * @param gram gives G, or null if it is dense
 */
public record Metric(Sparse outer, @Nullable Sparse core, Supplier<@Nullable Sparse> gram) {

  private static final List<Function<HilbertSpace<?>, @Nullable Metric>> DECLARED =
      new CopyOnWriteArrayList<>();

  /**
   * Adds a way to ask one of the library's own spaces for its metric. Those spaces are public
   * classes, on which a method that this package could call would be part of the API.
   */
  public static void register(Function<HilbertSpace<?>, @Nullable Metric> metrics) {
    DECLARED.add(metrics);
  }

  /** The metric that a space declares itself, or null. {@link Spaces#metric} knows more. */
  static @Nullable Metric declaredBy(HilbertSpace<?> space) {
    for (var metrics : DECLARED) {
      Metric known = metrics.apply(space);
      if (known != null) {
        return known;
      }
    }
    return null;
  }

  public static Metric ofWeights(double[] weights) {
    double[] sqrtWeights = new double[weights.length];
    for (int i = 0; i < sqrtWeights.length; i++) {
      sqrtWeights[i] = Math.sqrt(weights[i]);
    }
    return new Metric(
        Sparse.diagonal(sqrtWeights), /* core= */ null, () -> Sparse.diagonal(weights));
  }

  /** The metric of a sparse G with no sparse factor at hand, written as GᵀG⁻¹G. */
  public static Metric ofGram(Sparse gram) {
    return new Metric(gram, gram, () -> gram);
  }

  /** Whether G = B² for a diagonal B, whose values are then the square roots of the weights. */
  public boolean isDiagonal() {
    return core == null && outer.isDiagonal();
  }

  /** The metric of the product of two spaces. */
  Metric with(Metric other) {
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
