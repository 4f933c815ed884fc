package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.BitSet;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** The linear model F − Js of the residual at x − s, with the norm in which steps are measured. */
public final class LinearModel<X, Y> {
  /** The rounding error of an evaluation, in units of ε times the size of its terms. */
  private static final double ULPS = 16;

  public final Iterate<X, Y> at;

  /** J, without the components that bounds hold. */
  public final LinearOperator<X, Y> jacobian;

  public final LinearStep<X, Y> linear;
  public final StepNorm<X> metric;

  /** The Gauss–Newton correction p = J⁺F. */
  public final X correction;

  /** The damping of the correction: 0, unless the model is a rough one. */
  public final double damping;

  /** Jp, the part of F that a step can remove, and its norm φ. */
  public final Y removable;

  public final double phi;

  /** The size of the terms that cancel in F: what F changes by if each unknown doubles. */
  public final double scale;

  /** The columns of J that values of F have borne out in this run. */
  public final BitSet confirmed;

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final DoubleFunction<X> path;
  private final Y unitResidual;
  private final double @Nullable [] columns;
  private final @Nullable ActiveSet<X, Y> face;
  private @Nullable X gradient;
  private @Nullable Terms<X, Y> terms;
  private double costNoise = Double.NaN;

  /**
   * @param columns the norms of all columns of the derivative, held or free, if they are known
   */
  LinearModel(
      Iterate<X, Y> at,
      @Nullable ActiveSet<X, Y> face,
      LinearOperator<X, Y> jacobian,
      LinearStep<X, Y> linear,
      StepNorm<X> metric,
      Optional<double[]> columns,
      BitSet confirmed,
      double damping) {
    this.damping = damping;
    this.confirmed = confirmed;
    this.face = face;
    this.jacobian = jacobian;
    this.at = at;
    this.linear = linear;
    this.metric = metric;
    this.domain = at.derivative().domain();
    this.codomain = at.derivative().codomain();
    this.path = linear.solutions(at.residual());
    this.correction = path.apply(damping);
    this.removable = jacobian.apply(correction);
    this.phi = codomain.norm(removable);
    this.unitResidual = codomain.scale(1 / Math.max(at.norm(), Double.MIN_NORMAL), at.residual());
    this.columns = columns.orElse(null);
    this.scale = at.norm() + termsOf(at.point());
  }

  /**
   * The norms of the free columns of J, if they are known. Where the basis mixes components, a
   * column that is mere rounding counts as zero.
   */
  public Optional<double[]> freeColumns() {
    return linear
        .columnNorms()
        .map(
            norms -> {
              double least = 8 * ULPS * EPS * Vectors.norm(norms);
              return mixesComponents() ? Vectors.map(norms, n -> n > least ? n : 0) : norms;
            });
  }

  /** Whether each basis vector carries the rounding of all components, as in H¹. */
  private boolean mixesComponents() {
    return domain instanceof ArraySpace && !Spaces.isDiagonal(domain);
  }

  public double[] coordinates(X x) {
    return domain.coordinates().orElseThrow().toCoordinates(x);
  }

  /** The step that minimises ‖F − Js‖² + ε‖s‖². */
  public X damped(double epsilon) {
    return path.apply(epsilon);
  }

  /** J*F/‖F‖, the gradient of ‖F‖ in the domain's own inner product. */
  public X gradient() {
    if (gradient == null) {
      gradient = jacobian.applyAdjoint(unitResidual);
    }
    return gradient;
  }

  /** x − t·s, projected on the bounds. */
  public X back(double t, X s) {
    return face == null ? domain.combine(1, at.point(), -t, s) : face.back(t, s);
  }

  /** The t at which x − t·s meets a bound. */
  public double reach(X s) {
    return face == null ? Double.POSITIVE_INFINITY : face.reach(s);
  }

  /** Whether x can move along this line. */
  public boolean isFree(X s) {
    return face == null || domain.norm(domain.subtract(back(1, s), back(-1, s))) > 0;
  }

  /** Whether x has yet to land on a bound that holds it. */
  public boolean isOffFace() {
    return face != null && face.isAhead();
  }

  /** Whether a bound holds any component. */
  @SuppressWarnings("ReferenceEquality")
  public boolean holdsAny() {
    return jacobian != at.derivative();
  }

  /** Whether a small correction proves that x is stationary. */
  public boolean isExact() {
    return linear.isExact() && (face == null || !face.isProvisional());
  }

  public Terms<X, Y> terms() {
    if (terms == null) {
      terms = Terms.areByRows(jacobian) ? Terms.of(at) : Terms.ofNorms(at, scale - at.norm());
    }
    return terms;
  }

  /** The norm of the rounding error to expect in F. */
  public double noise() {
    return ULPS * EPS * scale;
  }

  /** What a move away from x adds to that error. */
  public double noiseOf(X move) {
    return ULPS
        * EPS
        * (columns != null && mixesComponents()
            ? Vectors.norm(columns) * domain.norm(move)
            : termsOf(move));
  }

  private double termsOf(X v) {
    return columns != null
        ? Vectors.norm(Vectors.product(columns, coordinates(v)))
        : linear.normEstimate() * domain.norm(v);
  }

  /**
   * The rounding error to expect in ‖F‖. A heavy equation adds little to it while that equation
   * holds.
   */
  public double costNoise() {
    if (Double.isNaN(costNoise)) {
      double byRows = ULPS * EPS * terms().leverage() + noise() * (noise() / at.norm());
      costNoise = byRows < noise() ? byRows : noise();
    }
    return costNoise;
  }

  /** The cosine-like share (F, v)/‖F‖² of the residual that lies along v. */
  public double along(Y v) {
    return codomain.inner(unitResidual, v) / at.norm();
  }

  /** The share of ‖F‖² that a trial point has removed. */
  public double gain(Iterate<X, Y> trial) {
    double ratio = trial.norm() / at.norm();
    return (1 - ratio) * (1 + ratio);
  }

  /** Whether ‖F‖ at a trial point is no higher than here, but for rounding. */
  public boolean isLevel(Iterate<X, Y> trial) {
    return trial.norm() <= at.norm() || trial.norm() <= at.norm() + costNoise();
  }

  /** Whether the correction is below this share of x: of each parameter, or of the whole vector. */
  public boolean correctionBelow(double share) {
    if (!(domain instanceof EuclideanSpace) || linear.columnNorms().isEmpty()) {
      return normwiseBelow(share);
    }
    double[] p = coordinates(correction);
    double[] x = coordinates(at.point());
    for (int j = 0; j < x.length; j++) {
      if (!(Math.abs(p[j]) <= share * Math.abs(x[j]))) {
        return false;
      }
    }
    return true;
  }

  public boolean normwiseBelow(double share) {
    return domain.norm(correction) <= share * domain.norm(at.point());
  }

  /** Whether the gain that the correction promises would be lost in the rounding of ‖F‖. */
  public boolean unresolved() {
    double share = phi / at.norm();
    return share * share <= ULPS * EPS
        || (share * phi <= noise() && normwiseBelow(1e-6) && share * phi <= costNoise());
  }
}
