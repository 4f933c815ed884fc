package dev.riesz.operator.internal;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * Products with |A|, the matrix of the absolute values of an operator's entries on {@link
 * Components}, as componentwise bounds on rounding errors need. They are exact where the operator
 * has a dense or a sparse matrix.
 *
 * <p>Otherwise they are estimated from a few products with A, in which each vⱼ is multiplied by a
 * random factor of either sign and of magnitude ½ to 1½. That gives about the 2-norm of the terms
 * Aᵢⱼvⱼ of row i, where |A|·v is their 1-norm. So for a row of n terms the estimate can be about √n
 * times too low, and it is not a bound.
 */
public final class Magnitudes {
  /**
   * The number of random products. In any one, the terms of a row may cancel by chance, but the
   * largest of this many is rarely below a tenth of their 2-norm.
   */
  private static final int SAMPLES = 4;

  private static volatile BiFunction<Matrix, double[], double[]> ofMatrix =
      (matrix, v) -> {
        throw new IllegalStateException("Matrix registers its product before any instance exists");
      };

  private Magnitudes() {}

  /**
   * Installs |A|·v for a {@link Matrix}, on which a method that this package could call would be
   * API.
   */
  public static void register(BiFunction<Matrix, double[], double[]> product) {
    ofMatrix = product;
  }

  /**
   * Returns whether the domain and the codomain of a map both have {@link Components}. The other
   * methods require that, since without components a derivative has no entries.
   */
  public static boolean exist(FrechetDifferentiable<?, ?> f) {
    return f.domain().components().isPresent() && f.codomain().components().isPresent();
  }

  /** |A|·v for v ≥ 0. Where A has a matrix, a zero in v leaves out its column, finite or not. */
  public static <X, Y> double[] times(LinearOperator<X, Y> a, double[] v) {
    Matrix matrix = a.matrix().orElse(null);
    if (matrix != null) {
      return ofMatrix.apply(matrix, v);
    }
    Sparse known = Entries.sparse(a);
    Components<X> in = a.domain().components().orElseThrow();
    Components<Y> out = a.codomain().components().orElseThrow();
    return known != null
        ? known.absoluteTimes(v)
        : sampled(v, s -> out.toComponents(a.apply(in.fromComponents(s))));
  }

  /** |A|ᵀ·w for w ≥ 0. */
  public static <X, Y> double[] transposeTimes(LinearOperator<X, Y> a, double[] w) {
    Matrix matrix = a.matrix().orElse(null);
    if (matrix != null) {
      return ofMatrix.apply(matrix.transpose(), w);
    }
    Sparse known = Entries.sparse(a);
    Components<X> in = a.domain().components().orElseThrow();
    Components<Y> out = a.codomain().components().orElseThrow();
    return known != null
        ? known.absoluteTransposeTimes(w)
        : sampled(
            w,
            s -> in.gram(in.toComponents(a.applyAdjoint(out.fromComponents(out.gramInverse(s))))));
  }

  /** Returns the largest magnitude of each entry over products with v times random factors. */
  private static double[] sampled(double[] v, UnaryOperator<double[]> product) {
    SplittableRandom random = new SplittableRandom(1);
    double[] most = Vectors.abs(product.apply(Vectors.randomlyScaled(v, random)));
    for (int k = 1; k < SAMPLES; k++) {
      double[] image = product.apply(Vectors.randomlyScaled(v, random));
      Arrays.setAll(most, i -> Math.max(most[i], Math.abs(image[i])));
    }
    return most;
  }
}
