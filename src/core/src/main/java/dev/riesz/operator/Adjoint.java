package dev.riesz.operator;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.operator.internal.Assembled;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.HilbertSpace;
import org.jspecify.annotations.Nullable;

/**
 * A*, as a view of A.
 *
 * @param adjoint A, which is the adjoint of this operator
 * @param transposed the entries of A*, if they are sparse
 */
record Adjoint<X, Y>(LinearOperator<Y, X> adjoint, Lazy<Sparse> transposed)
    implements LinearOperator<X, Y>, Assembled {
  Adjoint(LinearOperator<Y, X> adjoint) {
    this(
        adjoint,
        new Lazy<>(
            () -> {
              Sparse entries = Entries.ofPart(adjoint);
              return entries == null
                  ? null
                  : SparseOperator.adjointOf(adjoint.domain(), adjoint.codomain(), entries);
            }));
  }

  @Override
  public @Nullable Sparse entries() {
    return transposed.orNull();
  }

  @Override
  public HilbertSpace<X> domain() {
    return adjoint.codomain();
  }

  @Override
  public HilbertSpace<Y> codomain() {
    return adjoint.domain();
  }

  @Override
  public Y apply(X x) {
    return adjoint.applyAdjoint(x);
  }

  @Override
  public X applyAdjoint(Y y) {
    return adjoint.apply(y);
  }

  @Override
  public Y applyInto(X x, Y target) {
    return adjoint.applyAdjointInto(x, target);
  }

  @Override
  public X applyAdjointInto(Y y, X target) {
    return adjoint.applyInto(y, target);
  }
}
