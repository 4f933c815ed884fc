package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.space.Components;
import dev.riesz.space.internal.Spaces;
import dev.riesz.space.internal.Uncopied;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The error level νᵢ of each equation: the error to expect when Fᵢ is evaluated at x. It starts as
 * ε(|Fᵢ| + Σⱼ|Jᵢⱼ||xⱼ|), after Oettli and Prager, so |Fᵢ|/νᵢ does not depend on any unit. It may
 * later be raised to measured noise. An equation <em>holds</em> if |Fᵢ| is within {@link #MARGIN}
 * times νᵢ. Unless both spaces have components, all of F counts as one equation, and norms replace
 * absolute values.
 */
public final class ErrorLevel<X, Y> {
  /** An equation holds within this multiple of its level, since a formula rounds several times. */
  public static final double MARGIN = 16;

  private final Iterate<X, Y> at;
  private final LinearOperator<X, Y> jacobian;
  private final @Nullable Components<Y> rows;
  private final Function<X, double[]> terms;
  private final double[] levels;

  // A verdict asks for each of these several times. They are NaN until it does.
  private double norm = Double.NaN;
  private double errorOfNorm = Double.NaN;

  private ErrorLevel(
      Iterate<X, Y> at,
      LinearOperator<X, Y> jacobian,
      @Nullable Components<Y> rows,
      Function<X, double[]> terms,
      double[] levels) {
    this.at = at;
    this.jacobian = jacobian;
    this.rows = rows;
    this.terms = terms;
    this.levels = levels;
  }

  /** The levels by J at or near the point, where both spaces have components. */
  public static <X, Y> ErrorLevel<X, Y> of(Iterate<X, Y> at, LinearOperator<X, Y> j) {
    return of(
        at,
        j,
        j.codomain().components().orElseThrow(),
        v -> Magnitudes.times(j, Spaces.magnitudes(j.domain(), v)));
  }

  static <X, Y> ErrorLevel<X, Y> of(
      Iterate<X, Y> at,
      LinearOperator<X, Y> j,
      @Nullable Components<Y> rows,
      Function<X, double[]> terms) {
    ErrorLevel<X, Y> level = new ErrorLevel<>(at, j, rows, terms, terms.apply(at.point()));
    Vectors.combine(EPS, level.levels, EPS, level.sizes(at.residual()), level.levels);
    return level;
  }

  public Iterate<X, Y> at() {
    return at;
  }

  public LinearOperator<X, Y> jacobian() {
    return jacobian;
  }

  /** The components of the codomain, or null if F counts as one equation. */
  public @Nullable Components<Y> rows() {
    return rows;
  }

  /** Gives Σⱼ|Jᵢⱼ||vⱼ| for a vector v. */
  public Function<X, double[]> terms() {
    return terms;
  }

  /** The νᵢ, for reading. */
  public double[] levels() {
    return levels;
  }

  /** These levels, raised to the given ones where those are higher. */
  public ErrorLevel<X, Y> atLeast(double[] floor) {
    return new ErrorLevel<>(
        at,
        jacobian,
        rows,
        terms,
        Vectors.tabulate(floor.length, i -> Math.max(levels[i], floor[i])));
  }

  /** The size of a vector of the codomain in each equation. */
  public double[] sizes(Y v) {
    return rows == null
        ? new double[] {jacobian.codomain().norm(v)}
        : Vectors.abs(Uncopied.toComponents(rows, v));
  }

  /** The size of a vector in each equation, as a multiple of the level. Underflow counts as 0. */
  public double[] multiples(Y v) {
    double[] sizes = sizes(v);
    for (int i = 0; i < sizes.length; i++) {
      sizes[i] =
          sizes[i] < Double.MIN_NORMAL
              ? 0
              : sizes[i] / (Double.isFinite(levels[i]) ? levels[i] : 0);
    }
    return sizes;
  }

  /** Whether each equation holds, with this residual. */
  public boolean holds(Y residual) {
    return Vectors.maxAbs(multiples(residual)) <= MARGIN;
  }

  /**
   * Whether each equation that the solver has rescaled holds. Only then does the rescaling leave
   * the minimiser unchanged.
   */
  public boolean holdsWhereWeighted() {
    double[] found = at.isWeighted() ? multiples(at.residual()) : new double[0];
    return IntStream.range(0, found.length).allMatch(i -> at.weight(i) == 1 || found[i] <= MARGIN);
  }

  /** A vector of the codomain, with 0 in each equation where it is within a multiple of ν. */
  public Y beyond(double multiple, Y v) {
    double[] found = multiples(v);
    return rows == null
        ? v
        : rows.fromComponents(
            Vectors.product(rows.toComponents(v), Vectors.map(found, m -> m <= multiple ? 0 : 1)));
  }

  /** ‖ν‖, with the codomain's quadrature weights. */
  public double norm() {
    if (Double.isNaN(norm)) {
      norm = rows == null ? levels[0] : Vectors.norm(Uncopied.weighted(rows, levels));
    }
    return norm;
  }

  /**
   * The error of ‖F‖ to first order, Σνᵢ|Fᵢ|/‖F‖ in a Euclidean space. An equation with a large νᵢ
   * adds little to it while Fᵢ is small.
   */
  public double errorOfNorm() {
    if (rows == null) {
      return levels[0];
    }
    if (Double.isNaN(errorOfNorm)) {
      double[] unit = Vectors.times(1 / at.norm(), Uncopied.toComponents(rows, at.residual()));
      errorOfNorm = Vectors.dot(levels, Vectors.abs(Uncopied.gram(rows, unit)));
    }
    return errorOfNorm;
  }

  /** The relative amount by which two values of ‖F‖ may differ through the error of F alone. */
  public double relativeErrorOfNorm() {
    return MARGIN * errorOfNorm() / at.norm();
  }
}
