package dev.riesz.linear;

import static dev.riesz.internal.Checks.require;

import dev.riesz.linear.internal.dense.DenseSteps;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The singular value decomposition Ax = Σ σᵢ(x, vᵢ)uᵢ, with uᵢ and vᵢ orthonormal in the spaces'
 * own inner products. It holds the terms above the default rank tolerance, largest first. At least
 * one of the two spaces needs coordinates.
 *
 * @param <X> the vectors of the domain
 * @param <Y> the vectors of the codomain
 */
public final class SingularSystem<X, Y> {
  private final LinearOperator<X, Y> a;
  private final DenseSteps.Triplets<X, Y> terms;

  private SingularSystem(LinearOperator<X, Y> a) {
    this.a = a;
    this.terms = DenseSteps.singularTriplets(a);
  }

  /** Computes the singular system, in O(mn·min(m, n)). */
  public static <X, Y> SingularSystem<X, Y> of(LinearOperator<X, Y> a) {
    return new SingularSystem<>(a);
  }

  /** Returns the number of terms, which is the numerical rank. */
  public int rank() {
    return terms.values().length;
  }

  /** Returns the singular values σᵢ. */
  public double[] values() {
    return terms.values().clone();
  }

  /** Returns uᵢ, counted from 0. */
  public Y left(int i) {
    return terms.left().apply(index(i));
  }

  /** Returns vᵢ, counted from 0. */
  public X right(int i) {
    return terms.right().apply(index(i));
  }

  private int index(int i) {
    require(
        i >= 0 && i < rank(),
        "the index must be from 0 to below the rank %d, but is %d",
        rank(),
        i);
    return i;
  }

  /** Returns the truncated SVD, b ↦ Σ (b, uᵢ)vᵢ/σᵢ over the first {@code count} terms. */
  public LinearOperator<Y, X> truncatedInverse(int count) {
    require(
        count >= 0 && count <= rank(),
        "the number of terms must be from 0 to the rank %d, but is %d",
        rank(),
        count);
    List<Y> u = IntStream.range(0, count).mapToObj(this::left).toList();
    List<X> v = IntStream.range(0, count).mapToObj(this::right).toList();
    return LinearOperator.of(
        a.codomain(),
        a.domain(),
        b -> expand(a.codomain(), u, a.domain(), v, b),
        c -> expand(a.domain(), v, a.codomain(), u, c));
  }

  /** Returns Σ (b, pᵢ)qᵢ/σᵢ, with pᵢ from {@code fromBasis} and qᵢ from {@code toBasis}. */
  private <U, V> V expand(
      HilbertSpace<U> from, List<U> fromBasis, HilbertSpace<V> to, List<V> toBasis, U b) {
    V sum = to.zero();
    for (int i = 0; i < fromBasis.size(); i++) {
      sum =
          to.combineInto(
              1, sum, from.inner(b, fromBasis.get(i)) / terms.values()[i], toBasis.get(i), sum);
    }
    return sum;
  }
}
