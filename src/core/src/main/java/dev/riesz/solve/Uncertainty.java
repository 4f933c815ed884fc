package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.Entries;
import dev.riesz.operator.internal.Entrywise;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.model.CovarianceFactor;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;

/**
 * The covariance s²(J*J)⁻¹ of a fit's components, from its linearisation. It assumes independent
 * errors whose variances are inverse to the codomain's weights. Under a {@link Loss} it is Huber's
 * estimate, with s² = Σwψ²/(m − rank)/mean(ψ′)² for ψ = ρ′/2.
 *
 * <p>A direction counts as undetermined if J, with columns of unit norm, changes along it by no
 * more than its own error: that of rounding, of finite differences, or of an integration.
 *
 * <p>A component that the data cannot determine has an infinite standard error. One that equal
 * bounds fix has 0. One that has ended on a bound has NaN, and the others are given with it held,
 * unless it can leave the bound with no change in F, to first order, while all components keep
 * within their bounds. Such a bound holds nothing back: the component is undetermined, and so are
 * those that make up for it. In a fit of (a/b)·t, a bound on a alone determines neither a nor b.
 * The search for such changes is of limited length. Where hundreds of bounds block each other in a
 * fit of deficient rank it may not finish, and the components that it leaves open are held.
 */
public final class Uncertainty {

  private final int[] chosen;
  private final double[] estimate;

  private final HilbertSpace<?> domain;
  private final HilbertSpace<?> codomain;

  /** All the components of the estimate, chosen or not. */
  private final double[] point;

  /** 1 for each component that moves with the data, and 0 for each that is fixed or held. */
  private final double[] free;

  /** 1 for each component on a lower bound, −1 on an upper bound, and 0 on neither or both. */
  private final double[] inward;

  /** (J*J)⁺ᵢⱼ is the dot product of its rows i and j. */
  private final CovarianceFactor factor;

  private final List<Integer> undetermined;
  private final List<Integer> onBounds;
  private final long degreesOfFreedom;
  private final double deviation;

  /** Whether s was given, and not estimated from the residual. */
  private final boolean known;

  private Uncertainty(Uncertainty other, double deviation) {
    this.chosen = other.chosen;
    this.estimate = other.estimate;
    this.domain = other.domain;
    this.codomain = other.codomain;
    this.point = other.point;
    this.free = other.free;
    this.inward = other.inward;
    this.factor = other.factor;
    this.undetermined = other.undetermined;
    this.onBounds = other.onBounds;
    this.degreesOfFreedom = other.degreesOfFreedom;
    this.deviation = deviation;
    this.known = true;
  }

  private <X, Y> Uncertainty(Problem<X, Y> problem, X point, int[] chosen) {
    Bounds<X> box = Bounds.of(problem);
    FrechetDifferentiable<X, Y> f = Bounds.restrict(problem.function(), box);
    Components<X> in = Spaces.components(f.domain(), "an uncertainty");
    long equations =
        f.codomain() instanceof Entrywise<?> entries
            ? entries.size()
            : Spaces.coordinates(f.codomain(), "an uncertainty").dimension();
    require(
        f.isDefinedAt(Spaces.requireFinite(f.domain(), point, "the point")),
        "the point lies outside the bounds, or where F is not defined");
    Iterate<X, Y> at = new Iterate<>(f, point, null);
    Spaces.requireFinite(f.codomain(), at.residual(), "F at the point");
    double[] x = in.toComponents(point);
    int n = x.length;

    for (int j : chosen) {
      require(j >= 0 && j < n, "a component must be from 0 to %d, but is %d", n - 1, j);
    }
    IntPredicate fixed = j -> box != null && box.lower[j] == box.upper[j];
    double[] inward =
        Vectors.tabulate(
            n,
            j ->
                box == null || fixed.test(j)
                    ? 0
                    : x[j] == box.lower[j] ? 1 : x[j] == box.upper[j] ? -1 : 0);
    double accuracy = Approximate.Accuracy.of(f).derivative();
    double[] free = free(at.derivative(), accuracy, fixed, inward, chosen);
    CovarianceFactor covariance = CovarianceFactor.of(at.derivative(), accuracy, free, chosen);
    IntPredicate hidden = k -> free[chosen[k]] != 0 && covariance.isHidden(k);
    this.chosen = chosen;
    this.domain = f.domain();
    this.codomain = f.codomain();
    this.point = x;
    this.free = free;
    this.inward = inward;
    this.factor = covariance;
    this.estimate = Vectors.tabulate(chosen.length, k -> x[chosen[k]]);
    this.undetermined = IntStream.range(0, chosen.length).filter(hidden).boxed().toList();
    this.onBounds =
        IntStream.range(0, chosen.length)
            .filter(k -> inward[chosen[k]] != 0 && !hidden.test(k))
            .boxed()
            .toList();
    this.degreesOfFreedom = equations - covariance.rank();
    this.deviation =
        degreesOfFreedom == 0
            ? Double.NaN
            : residualScale(f.codomain(), at.residual(), problem.loss().orElse(null))
                / Math.sqrt((double) degreesOfFreedom);
    this.known = false;
  }

  /**
   * 0 for each component that is fixed or that stays on its bound, and 1 for the others.
   *
   * @param inward 1 on a lower bound, −1 on an upper bound, and 0 on neither or both
   */
  private static double[] free(
      LinearOperator<?, ?> derivative,
      double accuracy,
      IntPredicate fixed,
      double[] inward,
      int[] chosen) {
    int n = inward.length;
    double[] movable = Vectors.tabulate(n, j -> fixed.test(j) ? 0 : 1);
    if (Vectors.norm(inward) == 0) {
      return movable;
    }
    IntPredicate finite = CovarianceFactor.finiteColumns(derivative);
    for (int j = 0; j < n; j++) {
      if (inward[j] != 0 && !finite.test(j)) {
        movable[j] = 0;
      }
    }
    CovarianceFactor unbounded = CovarianceFactor.of(derivative, accuracy, movable, chosen);
    boolean[] leaves =
        unbounded.rank() == Arrays.stream(movable).sum()
            ? new boolean[n]
            : NullCone.leaving(unbounded.nullPart(), Vectors.product(movable, inward));
    return Vectors.tabulate(n, j -> inward[j] == 0 || leaves[j] ? movable[j] : 0);
  }

  /** s·√(m − rank) for m equations: ‖F‖, or Huber's ‖ψ‖/mean(ψ′) under a loss. */
  private static <Y> double residualScale(HilbertSpace<Y> space, Y residual, @Nullable Loss loss) {
    if (loss == null) {
      return space.norm(residual);
    }
    Entrywise<Y> entries = Entrywise.of(space, "a loss");
    return space.norm(entries.map(residual, loss::influence))
        / Math.max(0, entries.mean(residual, loss::curvature));
  }

  /** Returns the uncertainty of a least-squares solution of F(x) = 0, in O(mn²). */
  public static <X, Y> Uncertainty of(FrechetDifferentiable<X, Y> f, X point) {
    return of(Problem.of(f, point), point);
  }

  /** Returns the uncertainty of a solution of a problem, with its bounds and its loss. */
  public static <X, Y> Uncertainty of(Problem<X, Y> problem, X point) {
    return new Uncertainty(
        problem,
        point,
        IntStream.range(
                0, Spaces.components(problem.function().domain(), "an uncertainty").dimension())
            .toArray());
  }

  /**
   * Returns the uncertainty of some components, which the result counts from 0 in the order given.
   * All the others are still fitted. With a sparse derivative this costs a few factorisations and a
   * solve for each component, and no dense matrix. A point on a bound costs twice that, and more
   * solves if the derivative has a null space.
   */
  public static <X, Y> Uncertainty ofComponents(Problem<X, Y> problem, X point, int... components) {
    Checks.atLeast(components.length, 1, "the number of components");
    return new Uncertainty(problem, point, components.clone());
  }

  /**
   * Takes s as known and not from the residual: 1, where the weights are true inverse variances.
   */
  public Uncertainty withKnownDeviation(double s) {
    return new Uncertainty(this, Checks.positive(s, "the deviation"));
  }

  /** Returns s, the standard deviation of an error of weight 1; NaN with no degree of freedom. */
  public double deviation() {
    return deviation;
  }

  /** Returns the number of equations less the rank of J, or the largest int if that is less. */
  public int degreesOfFreedom() {
    return (int) Math.min(degreesOfFreedom, Integer.MAX_VALUE);
  }

  /**
   * Returns the components, counted from 0, that can change together, within their bounds, with no
   * change in F.
   */
  public List<Integer> undetermined() {
    return undetermined;
  }

  /** Returns the standard error of each component. */
  public double[] standardErrors() {
    return Vectors.tabulate(estimate.length, this::error);
  }

  /**
   * Returns the standard error of each component of g at the estimate, to first order. It is
   * infinite for one that changes along a direction that the data cannot determine, and finite for
   * a determined combination, such as ab in a fit of abt. Where J is so ill conditioned that such a
   * direction cannot be told from a weakly determined one, it is infinite for every function of the
   * undetermined components. Parameters on a bound are held, so it is NaN for a component that
   * depends on such parameters alone. It is NaN too where g or its derivative is not finite. The
   * cost is O(n²) for each component.
   *
   * @param g a function on the fit's domain. After {@link #ofComponents} it may depend on no other
   *     free components than those chosen.
   */
  public <X, Z> double[] standardErrors(FrechetDifferentiable<X, Z> g) {
    return propagate(g).errors;
  }

  /** The components of a function at the estimate, and their standard errors. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Propagated(double[] values, double[] errors) {}

  private <X, Z> Propagated propagate(FrechetDifferentiable<X, Z> g) {
    String purpose = "the uncertainty of a function";
    Spaces.requireEqual(g.domain(), domain, purpose);
    Components<Z> out = Spaces.components(g.codomain(), purpose);
    X x = Spaces.components(g.domain(), purpose).fromComponents(point);
    require(g.isDefinedAt(x), "the function is not defined at the estimate");
    Linearization<X, Z> at = g.linearize(x);
    double[] values = out.toComponents(at.value());
    Rows derivative = rows(at.derivative().get());

    int[] place = new int[point.length];
    Arrays.fill(place, -1);
    for (int k = 0; k < chosen.length; k++) {
      place[chosen[k]] = k;
    }
    boolean[] onlyHeld = new boolean[values.length];
    double[] errors =
        factor.propagate(
            values.length,
            Approximate.Accuracy.of(g).derivative(),
            (i, gradient) -> {
              Arrays.fill(gradient, 0);
              boolean held = false, moves = false;
              for (int e = 0, count = derivative.count(i); e < count; e++) {
                int j = derivative.column(i, e);
                double slope = derivative.entry(i, e);
                if (slope == 0 || free[j] == 0) {
                  held |= slope != 0 && inward[j] != 0;
                } else if (place[j] >= 0) {
                  gradient[place[j]] = slope;
                  moves = true;
                } else {
                  throw new IllegalArgumentException(
                      format(
                          "the function depends on component %d, which was not among those given to"
                              + " Uncertainty.ofComponents",
                          j));
                }
              }
              onlyHeld[i] = held && !moves;
            });
    for (int i = 0; i < errors.length; i++) {
      if (onlyHeld[i] || !Double.isFinite(values[i])) {
        errors[i] = Double.NaN;
      } else if (Double.isFinite(errors[i])) {
        errors[i] *= deviation;
      }
    }
    return new Propagated(values, errors);
  }

  /** The stored entries of each row of a dense or a sparse matrix, without a copy. */
  private interface Rows {
    int count(int row);

    int column(int row, int k);

    double entry(int row, int k);
  }

  private static Rows rows(LinearOperator<?, ?> a) {
    Matrix dense = a.matrix().orElse(null);
    if (dense != null) {
      return new Rows() {
        @Override
        public int count(int row) {
          return dense.columnCount();
        }

        @Override
        public int column(int row, int k) {
          return k;
        }

        @Override
        public double entry(int row, int k) {
          return dense.get(row, k);
        }
      };
    }
    Sparse sparse = Entries.of(a);
    return new Rows() {
      @Override
      public int count(int row) {
        return sparse.starts[row + 1] - sparse.starts[row];
      }

      @Override
      public int column(int row, int k) {
        return sparse.indices[sparse.starts[row] + k];
      }

      @Override
      public double entry(int row, int k) {
        return sparse.values[sparse.starts[row] + k];
      }
    };
  }

  private double error(int j) {
    if (undetermined.contains(j)) {
      return Double.POSITIVE_INFINITY;
    }
    return onBounds.contains(j) ? Double.NaN : deviation * Vectors.norm(factor.rows()[j]);
  }

  /**
   * Returns the covariance matrix. It is NaN between components without a finite standard error.
   */
  public double[][] covariance() {
    double[] errors = standardErrors();
    double[][] rows = new double[errors.length][];
    Arrays.setAll(
        rows,
        i ->
            Vectors.tabulate(
                errors.length,
                j ->
                    i == j
                        ? errors[i] * errors[i]
                        : Double.isFinite(errors[i] + errors[j])
                            ? deviation
                                * Vectors.dot(factor.rows()[i], factor.rows()[j])
                                * deviation
                            : Double.NaN));
    return rows;
  }

  /**
   * Returns the lower and the upper end of a component's confidence interval, at a level such as
   * 0.95. It uses Student's t, or the normal distribution if s is known.
   */
  public double[] confidenceInterval(int component, double level) {
    require(
        component >= 0 && component < estimate.length,
        "the component must be from 0 to %d, but is %d",
        estimate.length - 1,
        component);
    double quantile = quantile(level);
    return new double[] {
      estimate[component] - quantile * error(component),
      estimate[component] + quantile * error(component)
    };
  }

  /**
   * Returns the confidence interval of each component of g, such as a fitted curve at some
   * abscissae, from {@link #standardErrors(FrechetDifferentiable)}. The level holds for each
   * component, not for all at once.
   */
  public <X, Z> Band confidenceBand(FrechetDifferentiable<X, Z> g, double level) {
    double quantile = quantile(level);
    Propagated at = propagate(g);
    return new Band(at.values, Vectors.times(quantile, at.errors));
  }

  /**
   * Returns the interval in which a new observation of each component of g will fall. Its weight is
   * that of g's codomain, so the fitted model itself serves as g in a weighted fit too.
   *
   * <p><b>Not for residuals that were divided by their σᵢ</b>, by hand or by {@code
   * Residuals.withSigma}. Such a fit looks unweighted, and the new observation would get σ = 1.
   * Give the weights 1/σ² to {@link #predictionBand(FrechetDifferentiable, double, double[])}.
   *
   * @throws IllegalArgumentException if the fit is weighted and g's codomain is not, which leaves
   *     the new errors unknown
   * @see #predictionBand(FrechetDifferentiable, double, double[])
   */
  public <X, Z> Band predictionBand(FrechetDifferentiable<X, Z> g, double level) {
    Components<Z> out = Spaces.components(g.codomain(), "a prediction band");
    require(
        Spaces.isDiagonal(g.codomain()) || Spaces.hasDiagonalGram(out),
        "the inner product of %s couples its components: give the weight of each new observation",
        g.codomain());
    require(
        isWeighted(g.codomain()) || !isWeighted(codomain),
        "the fit is weighted, so a prediction band needs the weight of each new observation");
    return predictionBand(g, level, out.gram(Vectors.filled(out.dimension(), 1)));
  }

  /**
   * Returns the interval in which a new observation of each component of g will fall, if its error
   * is normal with the variance s²/weight and independent of the data. Under a {@link Loss} it is
   * for an observation that is no outlier, and tends to be wide, since Huber's s also counts what
   * the loss costs in efficiency.
   *
   * @param weights on the scale of the fit's: 1/σᵢ² if those were, or if the residuals were divided
   *     by σᵢ
   */
  public <X, Z> Band predictionBand(FrechetDifferentiable<X, Z> g, double level, double[] weights) {
    double quantile = quantile(level);
    Checks.length(
        weights, Spaces.components(g.codomain(), "a prediction band").dimension(), "the weights");
    for (double weight : weights) {
      Checks.positive(weight, "the weight of a new observation");
    }
    Propagated at = propagate(g);
    return new Band(
        at.values,
        Vectors.tabulate(
            weights.length,
            i -> quantile * Math.hypot(at.errors[i], deviation / Math.sqrt(weights[i]))));
  }

  private static boolean isWeighted(HilbertSpace<?> space) {
    return space
        .components()
        .map(c -> Arrays.stream(c.gram(Vectors.filled(c.dimension(), 1))).anyMatch(w -> w != 1))
        .orElse(false);
  }

  /** The half-width of an interval, in standard errors. */
  private double quantile(double level) {
    require(level > 0 && level < 1, "the level must be between 0 and 1, but is %s", level);
    return known || degreesOfFreedom == 0
        ? Math.sqrt(2) * Erf.erfInv(level)
        : new TDistribution(null, (double) degreesOfFreedom)
            .inverseCumulativeProbability((1 + level) / 2);
  }

  @Override
  public String toString() {
    StringJoiner lines = new StringJoiner("\n");
    for (int j = 0; j < estimate.length; j++) {
      lines.add(
          format("x[%d] = %.9g", chosen[j], estimate[j])
              + (undetermined.contains(j)
                  ? ", which the data cannot determine"
                  : onBounds.contains(j) ? ", on a bound" : format(" +/- %.3g", error(j))));
    }
    return lines
        .add(format("s = %.6g with %d degrees of freedom", deviation, degreesOfFreedom))
        .toString();
  }
}
