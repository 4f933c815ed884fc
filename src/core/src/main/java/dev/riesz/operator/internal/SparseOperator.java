package dev.riesz.operator.internal;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.OrthonormalSpace;
import dev.riesz.space.internal.Metric;
import dev.riesz.space.internal.Spaces;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A sparse matrix on {@link Components}. Between array spaces with diagonal Gram matrices the
 * adjoint is a sparse matrix too, and both products are made in place, with no copy.
 */
public final class SparseOperator<X, Y> implements LinearOperator<X, Y>, Assembled {
  private final Sparse entries;

  /** The same operator for any spaces, by way of copies of the components. */
  private final LinearOperator<X, Y> general;

  private final boolean inPlace;
  private final Lazy<Sparse> adjoint;

  public SparseOperator(HilbertSpace<X> domain, HilbertSpace<Y> codomain, Sparse entries) {
    this.entries = entries;
    this.general =
        LinearOperator.ofTranspose(domain, codomain, entries::times, entries::transposeTimes);
    this.inPlace = Spaces.isDiagonal(domain) && Spaces.isDiagonal(codomain);
    this.adjoint = new Lazy<>(() -> Objects.requireNonNull(adjointOf(domain, codomain, entries)));
  }

  /**
   * Returns G⁻¹MᵀH, the matrix of A*, from the matrix M of A and the Gram matrices G of the domain
   * and H of the codomain. Returns null unless G is diagonal and H is sparse, as it would then be
   * dense.
   */
  public static @Nullable Sparse adjointOf(
      HilbertSpace<?> domain, HilbertSpace<?> codomain, Sparse entries) {
    if (domain instanceof OrthonormalSpace && codomain instanceof OrthonormalSpace) {
      return entries.transpose();
    }
    Metric in = Spaces.metric(domain), out = Spaces.metric(codomain);
    Sparse weights = in != null && in.isDiagonal() ? in.gram().get() : null,
        gram = out == null ? null : out.gram().get();
    return weights == null || gram == null
        ? null
        : SparseAlgebra.product(entries.transpose(), gram)
            .scaledRows(Vectors.map(weights.values, w -> 1 / w));
  }

  @Override
  public HilbertSpace<X> domain() {
    return general.domain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return general.codomain();
  }

  @Override
  public Sparse entries() {
    return entries;
  }

  @Override
  public Y apply(X x) {
    return inPlace ? applyInto(x, codomain().zero()) : general.apply(x);
  }

  @Override
  public X applyAdjoint(Y y) {
    return general.applyAdjoint(codomain().requireMember(y, "the argument"));
  }

  @Override
  public Y applyInto(X x, Y target) {
    return inPlace
            && multiplyInPlace(
                entries,
                domain().requireMember(x, "the argument"),
                codomain().requireMember(target, "the target"))
        ? target
        : general.apply(x);
  }

  @Override
  public X applyAdjointInto(Y y, X target) {
    return inPlace
            && multiplyInPlace(
                adjoint.get(),
                codomain().requireMember(y, "the argument"),
                domain().requireMember(target, "the target"))
        ? target
        : general.applyAdjoint(y);
  }

  /** Writes the product into the target if the two are distinct arrays, and says whether it did. */
  private static boolean multiplyInPlace(Sparse matrix, Object argument, Object target) {
    if (argument instanceof double[] from && target instanceof double[] to && from != to) {
      matrix.times(from, to);
      return true;
    }
    return false;
  }
}
