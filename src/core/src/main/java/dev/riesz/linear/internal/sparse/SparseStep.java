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
import dev.riesz.space.Coordinates;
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
 * The sparse route, which factors the operator's matrix J.
 *
 * <p>J acts on {@link Components}: the entries of a vector as the user knows them, in which the
 * inner product is xᵀGy for a Gram matrix G. In {@link Coordinates}, the coefficients in an
 * orthonormal basis, the matrix need not be sparse. Only {@link #columnNorms} and {@link #scaled}
 * refer to those. Each space gives its G as a {@link Metric}, G = BᵀS⁻¹B, where B is called the
 * outer factor and S the core.
 *
 * <p>Without damping, a nonsingular square J is factored as it is, since J⁻¹b does not depend on
 * the norms. Every other problem goes to {@link SparseLeastSquares}. LSMR is the last resort, where
 * a space has no metric, the domain's G is dense, or the factors exceed the limits on work and
 * memory.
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

  /** The relative accuracy that is good enough; see {@link LinearStep#ROUGH_FORCING}. */
  private final double forcing;

  private final Factoriser factoriser;

  /**
   * The domain's Gram matrix as a product of sparse matrices, or null if no such form is known.
   * Likewise for the codomain.
   */
  private final @Nullable Metric domainMetric;

  private final @Nullable Metric codomainMetric;

  /** The column scales given to {@link #scaled}, or null for the domain's own norm. */
  private final double @Nullable [] scale;

  private final Lazy<Optional<double[]>> columnNorms;

  /** An estimate of ‖J‖ in the spaces' own norms, whatever the column scales. */
  private final Lazy<Double> unscaledNorm;

  /** The factorisation of J itself, absent unless J is square and nonsingular. */
  private final Lazy<Factorisation> nonsingular;

  /**
   * The solver for all other cases, absent unless both spaces have metrics and the domain's G is
   * sparse.
   */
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
    this.domainMetric = Spaces.metric(a.domain());
    this.codomainMetric = Spaces.metric(a.codomain());
    this.columnNorms = new Lazy<>(this::measureColumns);
    this.unscaledNorm =
        new Lazy<>(
            () ->
                columnNorms.get().map(Vectors::maxAbs).orElseGet(() -> KrylovResult.roughNorm(a)));
    // No magnitudes of the unknowns are given (null), so the factoriser infers them from J.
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
    this.domainMetric = plain.domainMetric;
    this.codomainMetric = plain.codomainMetric;
    this.columnNorms = plain.columnNorms;
    this.unscaledNorm = plain.unscaledNorm;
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
    Metric domainMetric = Spaces.metric(a.domain()), codomainMetric = Spaces.metric(a.codomain());
    Sparse gram = domainMetric == null ? null : domainMetric.gram().get();
    return gram != null
        && codomainMetric != null
        && new DampedFactors(entries, codomainMetric, gram, factoriser).admits();
  }

  /**
   * Returns the norms of the images of the domain's orthonormal basis, if the entries give them
   * directly. They do if that basis is eⱼ/√wⱼ, for a diagonal Gram matrix diag(w), and the
   * codomain's metric has S = I. The norms are then ‖BJeⱼ‖₂/√wⱼ, with the codomain's B.
   */
  private Optional<double[]> measureColumns() {
    if (domainMetric == null
        || !domainMetric.isDiagonal()
        || codomainMetric == null
        || codomainMetric.core() != null
        || a.domain().coordinates().isEmpty()
        || !coordinatesAreScaledComponents(domainMetric)) {
      return Optional.empty();
    }
    double[] norms = SparseAlgebra.product(codomainMetric.outer(), entries).columnNorms();
    return Optional.of(Vectors.quotient(norms, domainMetric.outer().values));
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
        expected = metric.outer().times(in.toComponents(probe));
    return found.length == expected.length
        && IntStream.range(0, expected.length)
            .allMatch(
                j ->
                    Math.abs(found[j] - expected[j])
                        <= COORDINATE_TOLERANCE * Math.abs(expected[j]));
  }

  /**
   * Sets up the least-squares problem in the unknowns z, where x = Dz for a diagonal D, or returns
   * null if the metrics do not allow it.
   *
   * <p>If the domain's Gram matrix is diag(w), then Dⱼ = sⱼ/√wⱼ for the column scales s (or 1), and
   * the problem is min ‖JDz − b‖² + εzᵀz. Otherwise D = I, and the damping term is εzᵀGz.
   */
  private @Nullable SparseLeastSquares leastSquares() {
    Sparse gram = domainMetric == null ? null : domainMetric.gram().get();
    if (domainMetric == null || gram == null || codomainMetric == null) {
      return null;
    }
    double scaledNorm =
        scale == null
            ? unscaledNorm.get()
            : Vectors.maxAbs(Vectors.product(scale, columnNorms.get().orElseThrow()));
    double inverseNorm = scaledNorm >= Double.MIN_NORMAL ? 1 / scaledNorm : 1;
    if (!domainMetric.isDiagonal()) {
      return new SparseLeastSquares(
          entries,
          Vectors.filled(entries.columns, 1),
          inverseNorm,
          gram,
          in::gram,
          in::gramInverse,
          codomainMetric,
          out::gram,
          factoriser,
          forcing);
    }

    // The diagonal of D. The outer factor of a diagonal metric holds the √wⱼ.
    double[] columnFactors =
        Vectors.quotient(
            scale != null ? scale : Vectors.filled(entries.columns, 1),
            domainMetric.outer().values);
    return new SparseLeastSquares(
        entries,
        columnFactors,
        inverseNorm,
        Sparse.identity(entries.columns),
        double[]::clone,
        g -> g,
        codomainMetric,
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

  /**
   * Returns {@link #rank} if that is known, and otherwise counts the null directions, which takes
   * further factorisations.
   */
  @Override
  public OptionalInt computeRank() {
    if (rank().isPresent()) {
      return rank();
    }
    SparseLeastSquares system = leastSquares.orNull();
    // The rank does not depend on the norms, so Euclidean ones replace any that are not sparse.
    return system != null
        ? system.computeRank()
        : new SparseStep<>(
                new SparseOperator<>(
                    EuclideanSpace.of(entries.columns), EuclideanSpace.of(entries.rows), entries),
                factoriser,
                forcing)
            .computeRank();
  }

  @Override
  public Optional<double[]> columnNorms() {
    return columnNorms.get();
  }

  /** Returns the estimate for the unscaled operator, even if this step is {@link #scaled}. */
  @Override
  public double normEstimate() {
    return unscaledNorm.get();
  }

  @Override
  public boolean isExact() {
    SparseLeastSquares system = leastSquares.isKnown() ? leastSquares.orNull() : null;
    return exact && (system == null || system.isExact());
  }

  /**
   * Returns the step with scaled columns. It requires {@link #columnNorms}, whose presence shows
   * that scaling a coordinate is the same as scaling a component.
   */
  @Override
  public LinearStep<X, Y> scaled(double[] s) {
    return new SparseStep<>(this, s);
  }

  /**
   * Returns the full rank of a square, nonsingular J, and nothing for any other. It also returns
   * nothing at {@link LinearStep#ROUGH_FORCING}: such a step is solved with damping, so J itself
   * would be factored only to find the rank.
   */
  @Override
  public OptionalInt rank() {
    return forcing < ROUGH_FORCING && nonsingular.orNull() != null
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
