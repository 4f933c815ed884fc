package dev.riesz.solve;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Checks;
import dev.riesz.internal.KernelChoice;
import dev.riesz.internal.Qr;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.SingularSystem;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import dev.riesz.space.EuclideanSpace;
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
 * <p>A component that the data cannot determine has an infinite standard error. One that equal
 * bounds fix has 0. One that has ended on a bound has NaN, and the others are given with it held.
 */
public final class Uncertainty {
  /** Applies to columns of unit norm, and lies just above the error of finite differences. */
  private static final double RANK_TOLERANCE = 1e-10;

  private final double[] estimate;

  /** (J*J)⁺ᵢⱼ is the dot product of rows i and j. */
  private final double[][] factor;

  private final List<Integer> undetermined;
  private final List<Integer> onBounds;
  private final int degreesOfFreedom;
  private final double deviation;
  private final boolean known;

  private Uncertainty(Uncertainty other, double deviation) {
    this.estimate = other.estimate;
    this.factor = other.factor;
    this.undetermined = other.undetermined;
    this.onBounds = other.onBounds;
    this.degreesOfFreedom = other.degreesOfFreedom;
    this.deviation = deviation;
    this.known = true;
  }

  private <X, Y> Uncertainty(Problem<X, Y> problem, X point) {
    Bounds<X> box = Bounds.of(problem);
    FrechetDifferentiable<X, Y> f = Bounds.restrict(problem.function(), box);
    Components<X> in = Spaces.components(f.domain(), "an uncertainty");
    Coordinates<Y> out = Spaces.coordinates(f.codomain(), "an uncertainty");
    require(
        f.isDefinedAt(Spaces.requireFinite(f.domain(), point, "the point")),
        "the point lies outside the bounds, or where F is not defined");
    Iterate<X, Y> at = new Iterate<>(f, point, null);
    Spaces.requireFinite(f.codomain(), at.residual(), "F at the point");
    double[] x = in.toComponents(point);
    int n = x.length;

    IntPredicate held = j -> box != null && (x[j] == box.lower[j] || x[j] == box.upper[j]);

    double[][] columns = new double[n][];
    double[] units = new double[n];
    for (int j = 0; j < n; j++) {
      double[] column =
          held.test(j)
              ? new double[out.dimension()]
              : out.toCoordinates(at.derivative().apply(in.fromComponents(Vectors.unit(n, j))));
      double norm = Checks.finite(Vectors.norm(column), "column " + j + " of the derivative");
      units[j] = norm < Double.MIN_NORMAL ? 0 : 1 / norm;
      columns[j] = Vectors.times(units[j], column);
    }
    double[][] reduced = out.dimension() > 2 * n ? triangle(columns) : columns;
    var system =
        SingularSystem.of(
            LinearOperator.ofMatrix(
                EuclideanSpace.of(n),
                EuclideanSpace.of(reduced[0].length),
                Matrix.ofColumns(reduced)));
    double[] sigma = system.values();
    int rank = (int) Arrays.stream(sigma).filter(s -> s > RANK_TOLERANCE * sigma[0]).count();
    double[] seen = new double[n];
    this.factor = new double[n][rank];
    for (int k = 0; k < rank; k++) {
      double[] v = system.right(k);
      for (int j = 0; j < n; j++) {
        factor[j][k] = units[j] * v[j] / sigma[k];
        seen[j] += v[j] * v[j];
      }
    }
    this.estimate = x;
    this.undetermined =
        IntStream.range(0, n).filter(j -> !held.test(j) && seen[j] < 1 - 1e-10).boxed().toList();
    this.onBounds =
        IntStream.range(0, n)
            .filter(j -> box != null && held.test(j) && box.lower[j] < box.upper[j])
            .boxed()
            .toList();
    this.degreesOfFreedom = out.dimension() - rank;
    this.deviation =
        degreesOfFreedom == 0
            ? Double.NaN
            : spread(f.codomain(), at.residual(), problem.loss().orElse(null))
                / Math.sqrt(degreesOfFreedom);
    this.known = false;
  }

  /** The R of a QR factorisation, which has the same singular values and right vectors. */
  private static double[][] triangle(double[][] columns) {
    int n = columns.length;
    Qr qr = KernelChoice.forSize(columns[0].length, n).pivotedQr(columns, EPS * EPS);
    double[][] r = new double[n][];
    for (int j = 0; j < n; j++) {
      r[qr.source(j)] = Arrays.copyOf(Arrays.copyOf(qr.r()[j], Math.min(j + 1, qr.rank())), n);
    }
    return r;
  }

  private static <Y> double spread(HilbertSpace<Y> space, Y residual, @Nullable Loss loss) {
    if (loss == null) {
      return space.norm(residual);
    }
    Components<Y> entries = Spaces.components(space, "a loss");
    double[] r = entries.toComponents(residual);
    double curvature = Arrays.stream(r).map(loss::curvature).average().orElseThrow();
    return space.norm(entries.fromComponents(Vectors.map(r, loss::influence)))
        / Math.max(0, curvature);
  }

  /** Returns the uncertainty of a least-squares solution of F(x) = 0, in O(mn²). */
  public static <X, Y> Uncertainty of(FrechetDifferentiable<X, Y> f, X point) {
    return of(Problem.of(f, point), point);
  }

  /** Returns the uncertainty of a solution of a problem, with its bounds and its loss. */
  public static <X, Y> Uncertainty of(Problem<X, Y> problem, X point) {
    return new Uncertainty(problem, point);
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

  /** Returns the number of equations less the rank of J. */
  public int degreesOfFreedom() {
    return degreesOfFreedom;
  }

  /** Returns the components, counted from 0, that can change together with no change in F. */
  public List<Integer> undetermined() {
    return undetermined;
  }

  /** Returns the standard error of each component. */
  public double[] standardErrors() {
    return Vectors.tabulate(estimate.length, this::error);
  }

  private double error(int j) {
    if (undetermined.contains(j)) {
      return Double.POSITIVE_INFINITY;
    }
    return onBounds.contains(j) ? Double.NaN : deviation * Vectors.norm(factor[j]);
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
                            ? deviation * Vectors.dot(factor[i], factor[j]) * deviation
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
    require(level > 0 && level < 1, "the level must be between 0 and 1, but is %s", level);
    double quantile =
        known || degreesOfFreedom == 0
            ? Math.sqrt(2) * Erf.erfInv(level)
            : new TDistribution(null, degreesOfFreedom)
                .inverseCumulativeProbability((1 + level) / 2);
    return new double[] {
      estimate[component] - quantile * error(component),
      estimate[component] + quantile * error(component)
    };
  }

  @Override
  public String toString() {
    StringJoiner lines = new StringJoiner("\n");
    for (int j = 0; j < estimate.length; j++) {
      lines.add(
          format("x[%d] = %.9g", j, estimate[j])
              + (undetermined.contains(j)
                  ? ", which the data cannot determine"
                  : onBounds.contains(j) ? ", on a bound" : format(" +/- %.3g", error(j))));
    }
    return lines
        .add(format("s = %.6g with %d degrees of freedom", deviation, degreesOfFreedom))
        .toString();
  }
}
