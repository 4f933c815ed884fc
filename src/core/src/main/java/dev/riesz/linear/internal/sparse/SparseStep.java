package dev.riesz.linear.internal.sparse;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factorisation;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.linear.internal.NonFiniteOperator;
import dev.riesz.linear.internal.krylov.KrylovResult;
import dev.riesz.linear.internal.krylov.Lsmr;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.SparseOperator;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.internal.Metric;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The sparse route. A regular square matrix is factored as it is, and all else goes to {@link
 * SparseLeastSquares}. What neither can factor, LSMR solves.
 */
public final class SparseStep<X, Y> implements LinearStep<X, Y> {
  private final LinearOperator<X, Y> a;
  private final Components<X> in;
  private final Components<Y> out;
  private final Sparse entries;
  private final double forcing;
  private final Factoriser factoriser;
  private final @Nullable Metric domain;
  private final @Nullable Metric codomain;

  /** The unit of each coordinate, or null. */
  private final double @Nullable [] scale;

  private final Lazy<Optional<double[]>> columns;
  private final Lazy<Double> norm;
  private final Lazy<Factorisation> regular;
  private final Lazy<SparseLeastSquares> general;
  private volatile boolean exact = true;

  public SparseStep(LinearOperator<X, Y> a, Factoriser factoriser, double forcing) {
    this.a = a;
    this.factoriser = factoriser;
    this.forcing = forcing;
    this.scale = null;
    this.in = Spaces.components(a.domain(), "the sparse route");
    this.out = Spaces.components(a.codomain(), "the sparse route");
    Sparse j = NonFiniteOperator.requireFinite(Entries.of(a));
    this.entries = j;
    this.domain = Spaces.metric(a.domain());
    this.codomain = Spaces.metric(a.codomain());
    this.columns = new Lazy<>(this::measureColumns);
    this.norm =
        new Lazy<>(
            () -> columns.get().map(Vectors::maxAbs).orElseGet(() -> KrylovResult.roughNorm(a)));
    this.regular = new Lazy<>(() -> j.rows == j.columns ? factoriser.regular(j, null) : null);
    this.general = new Lazy<>(this::general);
  }

  private SparseStep(SparseStep<X, Y> plain, double[] scale) {
    this.a = plain.a;
    this.factoriser = plain.factoriser;
    this.forcing = plain.forcing;
    this.scale = scale;
    this.in = plain.in;
    this.out = plain.out;
    this.entries = plain.entries;
    this.domain = plain.domain;
    this.codomain = plain.codomain;
    this.columns = plain.columns;
    this.norm = plain.norm;
    this.regular =
        Arrays.stream(scale).allMatch(s -> s > 0) ? plain.regular : new Lazy<>(() -> null);
    this.general = new Lazy<>(this::general);
  }

  /** Whether the factoriser's limits leave room for the first factorisation of this operator. */
  public static boolean admits(LinearOperator<?, ?> a, Sparse entries, Factoriser factoriser) {
    if (entries.rows == entries.columns) {
      return factoriser.admits(entries);
    }
    Metric domain = Spaces.metric(a.domain()), codomain = Spaces.metric(a.codomain());
    Sparse gram = domain == null ? null : domain.gram().get();
    return gram != null
        && codomain != null
        && new DampedFactors(entries, codomain, gram, factoriser).admits();
  }

  private Optional<double[]> measureColumns() {
    return domain == null
            || !domain.isDiagonal()
            || codomain == null
            || codomain.core() != null
            || a.domain().coordinates().isEmpty()
            || !hasPlainCoordinates(domain)
        ? Optional.empty()
        : Optional.of(
            Vectors.quotient(
                SparseAlgebra.product(codomain.outer(), entries).columnNorms(),
                domain.outer().values));
  }

  /** Whether the domain's coordinates are its components, each times a factor. */
  private boolean hasPlainCoordinates(Metric metric) {
    if (Spaces.isDiagonal(a.domain())) {
      return true;
    }
    X probe = Spaces.random(a.domain(), "the sparse route");
    double[] found = a.domain().coordinates().orElseThrow().toCoordinates(probe),
        plain = metric.outer().times(in.toComponents(probe));
    return found.length == plain.length
        && IntStream.range(0, plain.length)
            .allMatch(j -> Math.abs(found[j] - plain[j]) <= 1e-12 * Math.abs(plain[j]));
  }

  private @Nullable SparseLeastSquares general() {
    Sparse gram = domain == null ? null : domain.gram().get();
    if (domain == null || gram == null || codomain == null) {
      return null;
    }
    double size =
        scale == null
            ? norm.get()
            : Vectors.maxAbs(Vectors.product(scale, columns.get().orElseThrow()));
    double unit = size >= Double.MIN_NORMAL ? 1 / size : 1;
    if (!domain.isDiagonal()) {
      return new SparseLeastSquares(
          entries,
          Vectors.filled(entries.columns, 1),
          unit,
          gram,
          in::gramInverse,
          codomain,
          out::gram,
          factoriser,
          forcing);
    }
    double[] units =
        Vectors.quotient(
            scale != null ? scale : Vectors.filled(entries.columns, 1), domain.outer().values);
    return new SparseLeastSquares(
        entries,
        units,
        unit,
        Sparse.identity(entries.columns),
        g -> g,
        codomain,
        out::gram,
        factoriser,
        forcing);
  }

  @Override
  public DoubleFunction<X> solutions(Y b) {
    double[] data = out.toComponents(b);
    return damping -> {
      Factorisation square = damping == 0 ? regular.orNull() : null;
      if (square != null) {
        return in.fromComponents(refined(square::solve, entries::times, data));
      }
      SparseLeastSquares system = general.orNull();
      double[] x = system == null ? null : system.solve(data, damping);
      return x != null ? in.fromComponents(x) : inUnits(iterate(a.compose(units()), b, damping));
    };
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    double[] functional = in.gram(in.toComponents(c));
    return damping -> {
      Factorisation square = damping == 0 ? regular.orNull() : null;
      if (square != null) {
        return out.fromComponents(
            out.gramInverse(refined(square::solveTransposed, entries::transposeTimes, functional)));
      }
      SparseLeastSquares system = general.orNull();
      double[] y = system == null ? null : system.solveAdjoint(functional, damping);
      return y != null
          ? out.fromComponents(y)
          : iterate(a.compose(units()).adjoint(), inUnits(c), damping);
    };
  }

  /** One step of refinement makes up for pivots that were chosen for sparsity. */
  private static double[] refined(
      UnaryOperator<double[]> solve, UnaryOperator<double[]> times, double[] b) {
    double[] x = solve.apply(b), rest = times.apply(x);
    return Vectors.combine(1, x, 1, solve.apply(Vectors.combine(1, b, -1, rest, rest)), x);
  }

  private LinearOperator<X, X> units() {
    return scale == null ? Operators.identity(a.domain()) : Operators.diagonal(a.domain(), scale);
  }

  private X inUnits(X x) {
    return units().apply(x);
  }

  private <U, V> U iterate(LinearOperator<U, V> operator, V b, double damping) {
    KrylovResult<U> result =
        Lsmr.solve(operator, b, damping, Math.min(forcing, 1e-2), KrylovResult.MOST_ITERATIONS);
    if (!result.exact()) {
      exact = false;
    }
    return result.solution();
  }

  @Override
  public OptionalInt countRank() {
    if (rank().isPresent()) {
      return rank();
    }
    SparseLeastSquares system = general.orNull();
    return system != null
        ? system.rank()
        : new SparseStep<>(
                new SparseOperator<>(
                    EuclideanSpace.of(entries.columns), EuclideanSpace.of(entries.rows), entries),
                factoriser,
                forcing)
            .countRank();
  }

  @Override
  public Optional<double[]> columnNorms() {
    return columns.get();
  }

  @Override
  public double normEstimate() {
    return norm.get();
  }

  @Override
  public boolean isExact() {
    SparseLeastSquares system = general.isKnown() ? general.orNull() : null;
    return exact && (system == null || system.isExact());
  }

  @Override
  public LinearStep<X, Y> scaled(double[] s) {
    return new SparseStep<>(this, s);
  }

  @Override
  public OptionalInt rank() {
    return forcing < 1 && regular.orNull() != null
        ? OptionalInt.of(entries.rows)
        : OptionalInt.empty();
  }

  @Override
  public Optional<Y> onRange(Y b) {
    return rank().isPresent() ? Optional.of(a.codomain().scale(1, b)) : Optional.empty();
  }

  @Override
  public Optional<X> onAdjointRange(X x) {
    return rank().isPresent() ? Optional.of(a.domain().scale(1, x)) : Optional.empty();
  }
}
