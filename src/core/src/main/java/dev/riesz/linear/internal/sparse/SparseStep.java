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
 * The sparse route, which works on the operator's matrix J on components. Without damping, a
 * nonsingular square J is factored as it is, since J⁻¹b does not depend on the norms. Every other
 * problem goes to {@link SparseLeastSquares}. LSMR is the last resort, where a Gram matrix is not
 * sparse or the factors exceed the limits on work and memory.
 */
public final class SparseStep<X, Y> implements LinearStep<X, Y> {
  /**
   * The relative difference up to which two ways of computing a coordinate agree to rounding.
   * Another basis would differ in the leading digits.
   */
  private static final double COORDINATE_TOLERANCE = 1e-12;

  private final LinearOperator<X, Y> a;
  private final Components<X> in;
  private final Components<Y> out;
  private final Sparse entries;
  private final double forcing;
  private final Factoriser factoriser;

  /** The domain's Gram matrix in sparse form, or null if it has none. Likewise for the codomain. */
  private final @Nullable Metric domain;

  private final @Nullable Metric codomain;

  /** The column scales given to {@link #scaled}, or null for the domain's own norm. */
  private final double @Nullable [] scale;

  private final Lazy<Optional<double[]>> columnNorms;
  private final Lazy<Double> norm;

  /** The factorisation of J itself, absent unless J is square and nonsingular. */
  private final Lazy<Factorisation> nonsingular;

  /** The solver for all other cases, absent unless both spaces have sparse metrics. */
  private final Lazy<SparseLeastSquares> leastSquares;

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
    this.columnNorms = new Lazy<>(this::measureColumns);
    this.norm =
        new Lazy<>(
            () ->
                columnNorms.get().map(Vectors::maxAbs).orElseGet(() -> KrylovResult.roughNorm(a)));
    this.nonsingular = new Lazy<>(() -> j.rows == j.columns ? factoriser.regular(j, null) : null);
    this.leastSquares = new Lazy<>(this::leastSquares);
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
    this.columnNorms = plain.columnNorms;
    this.norm = plain.norm;
    // Scaling does not change J⁻¹b, unless a scale of 0 removes a column.
    this.nonsingular =
        Arrays.stream(scale).allMatch(s -> s > 0) ? plain.nonsingular : new Lazy<>(() -> null);
    this.leastSquares = new Lazy<>(this::leastSquares);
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

  /** Returns the norms of the images of the domain's basis, if the entries give them directly. */
  private Optional<double[]> measureColumns() {
    if (domain == null
        || !domain.isDiagonal()
        || codomain == null
        || codomain.core() != null
        || a.domain().coordinates().isEmpty()
        || !coordinatesAreScaledComponents(domain)) {
      return Optional.empty();
    }
    double[] norms = SparseAlgebra.product(codomain.outer(), entries).columnNorms();
    return Optional.of(Vectors.quotient(norms, domain.outer().values));
  }

  /**
   * Returns whether each coordinate of the domain is its component times the square root of its
   * weight. A user's space may have chosen another orthonormal basis, so one random vector is
   * tried.
   */
  private boolean coordinatesAreScaledComponents(Metric metric) {
    if (Spaces.isDiagonal(a.domain())) {
      return true;
    }
    X probe = Spaces.random(a.domain(), "the sparse route");
    double[] found = a.domain().coordinates().orElseThrow().toCoordinates(probe),
        plain = metric.outer().times(in.toComponents(probe));
    return found.length == plain.length
        && IntStream.range(0, plain.length)
            .allMatch(
                j -> Math.abs(found[j] - plain[j]) <= COORDINATE_TOLERANCE * Math.abs(plain[j]));
  }

  private @Nullable SparseLeastSquares leastSquares() {
    Sparse gram = domain == null ? null : domain.gram().get();
    if (domain == null || gram == null || codomain == null) {
      return null;
    }
    double size =
        scale == null
            ? norm.get()
            : Vectors.maxAbs(Vectors.product(scale, columnNorms.get().orElseThrow()));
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
    // A diagonal Gram matrix is absorbed into the column scales, which leaves the identity.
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
      Factorisation square = damping == 0 ? nonsingular.orNull() : null;
      if (square != null) {
        return in.fromComponents(refined(square::solve, entries::times, data));
      }
      SparseLeastSquares system = leastSquares.orNull();
      double[] x = system == null ? null : system.solve(data, damping);
      return x != null
          ? in.fromComponents(x)
          : applyScaling(iterate(a.compose(scaling()), b, damping));
    };
  }

  @Override
  public DoubleFunction<Y> adjointSolutions(X c) {
    double[] functional = in.gram(in.toComponents(c));
    return damping -> {
      Factorisation square = damping == 0 ? nonsingular.orNull() : null;
      if (square != null) {
        return out.fromComponents(
            out.gramInverse(refined(square::solveTransposed, entries::transposeTimes, functional)));
      }
      SparseLeastSquares system = leastSquares.orNull();
      double[] y = system == null ? null : system.solveAdjoint(functional, damping);
      return y != null
          ? out.fromComponents(y)
          : iterate(a.compose(scaling()).adjoint(), applyScaling(c), damping);
    };
  }

  /**
   * Solves with one step of iterative refinement, which makes up for pivots that were chosen for
   * sparsity rather than stability.
   */
  private static double[] refined(
      UnaryOperator<double[]> solve, UnaryOperator<double[]> times, double[] b) {
    double[] x = solve.apply(b), residual = times.apply(x);
    return Vectors.combine(1, x, 1, solve.apply(Vectors.combine(1, b, -1, residual, residual)), x);
  }

  private LinearOperator<X, X> scaling() {
    return scale == null ? Operators.identity(a.domain()) : Operators.diagonal(a.domain(), scale);
  }

  private X applyScaling(X x) {
    return scaling().apply(x);
  }

  private <U, V> U iterate(LinearOperator<U, V> operator, V b, double damping) {
    KrylovResult<U> result =
        Lsmr.solve(
            operator,
            b,
            damping,
            Math.min(forcing, KrylovResult.LOOSEST_FORCING),
            KrylovResult.MOST_ITERATIONS);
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
    SparseLeastSquares system = leastSquares.orNull();
    // The rank does not depend on the norms, so Euclidean ones replace any that are not sparse.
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
    return columnNorms.get();
  }

  @Override
  public double normEstimate() {
    return norm.get();
  }

  @Override
  public boolean isExact() {
    SparseLeastSquares system = leastSquares.isKnown() ? leastSquares.orNull() : null;
    return exact && (system == null || system.isExact());
  }

  @Override
  public LinearStep<X, Y> scaled(double[] s) {
    return new SparseStep<>(this, s);
  }

  @Override
  public OptionalInt rank() {
    // A rough step is not worth a factorisation of J that would serve only to find the rank.
    return forcing < 1 && nonsingular.orNull() != null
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
