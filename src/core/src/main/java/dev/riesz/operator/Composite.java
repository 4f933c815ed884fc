package dev.riesz.operator;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.operator.internal.Assembled;
import dev.riesz.operator.internal.Entries;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import dev.riesz.space.ProductSpace;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The base of the linear operators that are made of others. Products go through the parts. If every
 * part has sparse entries, those of the whole are assembled on first request, so that it can be
 * factored.
 */
abstract class Composite<X, Y> implements LinearOperator<X, Y>, Assembled {
  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final Lazy<Sparse> entries;

  Composite(HilbertSpace<X> domain, HilbertSpace<Y> codomain, Lazy.Source<Sparse> entries) {
    this.domain = domain;
    this.codomain = codomain;
    this.entries = new Lazy<>(entries);
  }

  /** Combines the entries of two parts, or returns null if either has none to offer. */
  static @Nullable Sparse join(
      LinearOperator<?, ?> a,
      LinearOperator<?, ?> b,
      BiFunction<Sparse, Sparse, @Nullable Sparse> how) {
    Sparse first = Entries.ofPart(a), second = first == null ? null : Entries.ofPart(b);
    return first == null || second == null ? null : how.apply(first, second);
  }

  @Override
  public final HilbertSpace<X> domain() {
    return domain;
  }

  @Override
  public final HilbertSpace<Y> codomain() {
    return codomain;
  }

  @Override
  public final @Nullable Sparse entries() {
    return entries.orNull();
  }

  /** A + B. */
  static final class Sum<X, Y> extends Composite<X, Y> {
    private final LinearOperator<X, Y> a;
    private final LinearOperator<X, Y> b;
    private final Scratch<X> domainScratch;
    private final Scratch<Y> codomainScratch;

    Sum(LinearOperator<X, Y> a, LinearOperator<X, Y> b) {
      super(a.domain(), a.codomain(), () -> join(a, b, SparseAlgebra::sum));
      this.a = a;
      this.b = b;
      this.domainScratch = new Scratch<>(a.domain());
      this.codomainScratch = new Scratch<>(a.codomain());
    }

    @Override
    public Y apply(X x) {
      return applyInto(domain().requireMember(x, "the argument"), codomain().zero());
    }

    @Override
    public X applyAdjoint(Y y) {
      return applyAdjointInto(codomain().requireMember(y, "the argument"), domain().zero());
    }

    @Override
    public Y applyInto(X x, Y target) {
      Y second = b.applyInto(x, codomainScratch.take()),
          first = a.applyInto(x, target),
          sum = codomain().combineInto(1, first, 1, second, first);
      codomainScratch.give(second);
      return sum;
    }

    @Override
    public X applyAdjointInto(Y y, X target) {
      X second = b.applyAdjointInto(y, domainScratch.take()),
          first = a.applyAdjointInto(y, target),
          sum = domain().combineInto(1, first, 1, second, first);
      domainScratch.give(second);
      return sum;
    }
  }

  /** c·A. */
  static final class Multiple<X, Y> extends Composite<X, Y> {
    private final double c;
    private final LinearOperator<X, Y> a;

    Multiple(double c, LinearOperator<X, Y> a) {
      super(
          a.domain(),
          a.codomain(),
          () -> {
            Sparse part = Entries.ofPart(a);
            return part == null ? null : part.times(c);
          });
      this.c = c;
      this.a = a;
    }

    @Override
    public Y apply(X x) {
      return codomain().scale(c, a.apply(x));
    }

    @Override
    public X applyAdjoint(Y y) {
      return domain().scale(c, a.applyAdjoint(y));
    }

    @Override
    public Y applyInto(X x, Y target) {
      Y y = a.applyInto(x, target);
      return codomain().combineInto(c, y, 0, y, y);
    }

    @Override
    public X applyAdjointInto(Y y, X target) {
      X x = a.applyAdjointInto(y, target);
      return domain().combineInto(c, x, 0, x, x);
    }

    @Override
    public Optional<LeastSquaresSolver<X, Y>> solver() {
      return a.solver()
          .filter(own -> c != 0)
          .map(own -> (b, damping) -> own.solve(codomain().scale(1 / c, b), damping / c / c));
    }
  }

  /** A·B. */
  static final class Product<W, X, Y> extends Composite<W, Y> {

    /**
     * The most multiplications, for each entry of the two factors, that forming their product may
     * take. Beyond that it is likely to be far denser than they are, and is left unassembled.
     */
    private static final int MOST_FILL = 64;

    private final LinearOperator<X, Y> a;
    private final LinearOperator<W, X> b;
    private final Scratch<X> middle;

    Product(LinearOperator<X, Y> a, LinearOperator<W, X> b) {
      super(b.domain(), a.codomain(), () -> join(a, b, Product::ifSparse));
      this.a = a;
      this.b = b;
      this.middle = new Scratch<>(a.domain());
    }

    private static @Nullable Sparse ifSparse(Sparse a, Sparse b) {
      long work = SparseAlgebra.productWork(a, b);
      return work <= MOST_FILL * ((long) a.size() + b.size()) && Entries.fitInHeap((double) work)
          ? SparseAlgebra.product(a, b)
          : null;
    }

    @Override
    public Y apply(W w) {
      return a.apply(b.apply(w));
    }

    @Override
    public W applyAdjoint(Y y) {
      return b.applyAdjoint(a.applyAdjoint(y));
    }

    @Override
    public Y applyInto(W w, Y target) {
      X x = b.applyInto(w, middle.take());
      Y y = a.applyInto(x, target);
      middle.give(x);
      return y;
    }

    @Override
    public W applyAdjointInto(Y y, W target) {
      X x = a.applyAdjointInto(y, middle.take());
      W w = b.applyAdjointInto(x, target);
      middle.give(x);
      return w;
    }
  }

  /** x ↦ (Ax, Bx). */
  static final class Stack<X, A, B> extends Composite<X, Pair<A, B>> {
    private final LinearOperator<X, A> top;
    private final LinearOperator<X, B> bottom;
    private final Scratch<X> domainScratch;

    Stack(LinearOperator<X, A> top, LinearOperator<X, B> bottom) {
      super(
          top.domain(),
          new ProductSpace<>(top.codomain(), bottom.codomain()),
          () -> join(top, bottom, (a, b) -> SparseAlgebra.stack(a, b)));
      this.top = top;
      this.bottom = bottom;
      this.domainScratch = new Scratch<>(top.domain());
    }

    @Override
    public Pair<A, B> apply(X x) {
      return applyInto(domain().requireMember(x, "the argument"), codomain().zero());
    }

    @Override
    public X applyAdjoint(Pair<A, B> y) {
      return applyAdjointInto(codomain().requireMember(y, "the argument"), domain().zero());
    }

    @Override
    public Pair<A, B> applyInto(X x, Pair<A, B> target) {
      return new Pair<>(top.applyInto(x, target.first()), bottom.applyInto(x, target.second()));
    }

    @Override
    public X applyAdjointInto(Pair<A, B> y, X target) {
      X second = bottom.applyAdjointInto(y.second(), domainScratch.take()),
          first = top.applyAdjointInto(y.first(), target),
          sum = domain().combineInto(1, first, 1, second, first);
      domainScratch.give(second);
      return sum;
    }
  }

  /** An operator that takes its products from another, and adds sparse entries or a solver. */
  static final class Annotated<X, Y> extends Composite<X, Y> {
    private final LinearOperator<X, Y> a;
    private final @Nullable LeastSquaresSolver<X, Y> solver;

    /** The operator with its own entries, and this solver. */
    Annotated(LinearOperator<X, Y> a, LeastSquaresSolver<X, Y> solver) {
      this(a, () -> Entries.sparse(a), solver);
    }

    Annotated(
        LinearOperator<X, Y> a,
        Lazy.Source<Sparse> entries,
        @Nullable LeastSquaresSolver<X, Y> solver) {
      super(a.domain(), a.codomain(), entries);
      this.a = a;
      this.solver = solver;
    }

    @Override
    public Y apply(X x) {
      return a.apply(x);
    }

    @Override
    public X applyAdjoint(Y y) {
      return a.applyAdjoint(y);
    }

    @Override
    public Y applyInto(X x, Y target) {
      return a.applyInto(x, target);
    }

    @Override
    public X applyAdjointInto(Y y, X target) {
      return a.applyAdjointInto(y, target);
    }

    @Override
    public Optional<Matrix> matrix() {
      return a.matrix();
    }

    @Override
    public Optional<LeastSquaresSolver<X, Y>> solver() {
      return Optional.ofNullable(solver);
    }
  }
}
