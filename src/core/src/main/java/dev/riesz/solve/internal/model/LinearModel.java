package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Lazy;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The linear model F − Js of the residual at x − s, with the norm in which steps are measured. */
public final class LinearModel<X, Y> {
  /** The rounding error of an evaluation, in units of ε times the size of its terms. */
  private static final double ULPS = ErrorLevel.MARGIN;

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
  private final BitSet confirmed;

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;
  private final DoubleFunction<X> path;
  private final Y unitResidual;
  private final double @Nullable [] columns;
  private final @Nullable ActiveSet<X, Y> face;
  private @Nullable X gradient;
  private @Nullable ErrorLevel<X, Y> errorLevel;
  private final Lazy<Sensitivities<X>> sensitivities =
      new Lazy<>(() -> new Sensitivities<>(this, this::isHeld));
  private final Lazy<Double> costNoise = new Lazy<>(this::findCostNoise);
  private final Lazy<Boolean> mixesComponents = new Lazy<>(this::findMixing);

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

  /** J⁺b, with the damping of the correction. */
  public X solve(Y b) {
    return linear.solutions(b).apply(damping);
  }

  /** Whether J is known to be onto. */
  public boolean isOnto() {
    return linear.rank().isPresent()
        && codomain
            .coordinates()
            .filter(c -> c.dimension() == linear.rank().getAsInt())
            .isPresent();
  }

  /** Whether the columns of J that are not zero are known to be independent. */
  public boolean hasFullColumnRank() {
    return linear.rank().isPresent()
        && linear
            .columnNorms()
            .filter(
                norms ->
                    Arrays.stream(norms).filter(n -> n > 0).count() == linear.rank().getAsInt())
            .isPresent();
  }

  /**
   * This model with columns of unit norm, if their units may have cut its rank. A basis that mixes
   * components has no units to take out.
   *
   * @param cut damps the singular values below it
   */
  public LinearModel<X, Y> equilibrated(double cut) {
    double[] norms = linear.columnNorms().orElse(null);
    if (norms == null || (cut == 0 && (isOnto() || hasFullColumnRank())) || mixesComponents.get()) {
      return this;
    }

    return new LinearModel<>(
        at,
        face,
        jacobian,
        linear.scaled(Vectors.map(norms, n -> n < Double.MIN_NORMAL ? 0 : 1 / n)),
        metric,
        Optional.ofNullable(columns),
        confirmed,
        cut * cut);
  }

  /** Whether each basis vector carries the rounding of all components, as in H¹. */
  private boolean findMixing() {
    return domain.components().filter(c -> !Spaces.hasDiagonalGram(c)).isPresent();
  }

  /** Whether the steps of this run have borne out each column of J that is not zero. */
  public boolean isConfirmed() {
    return linear
        .columnNorms()
        .filter(
            norms ->
                IntStream.range(0, norms.length).allMatch(j -> norms[j] == 0 || confirmed.get(j)))
        .isPresent();
  }

  /** The first unknown that is free and has no effect on F, or −1. */
  public int firstZeroColumn() {
    return columns != null && linear.rank().orElse(0) == columns.length
        ? -1
        : sensitivities().firstZero();
  }

  /** An error in each column of J, of the column's norm and a random sign, times a unit vector. */
  public X randomColumns() {
    return linear
        .columnNorms()
        .map(
            norms ->
                domain
                    .coordinates()
                    .orElseThrow()
                    .fromCoordinates(Vectors.scattered(norms, new SplittableRandom(1))))
        .orElseGet(() -> sensitivities().randomColumns());
  }

  private boolean isHeld(int j) {
    return face != null && face.holds(j);
  }

  public Sensitivities<X> sensitivities() {
    return sensitivities.get();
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

  /** Whether x has yet to land on a bound that holds it. */
  public boolean isOffFace() {
    return face != null && face.isAhead();
  }

  /**
   * Whether an inexact solve finds no more of F to remove now, though it may have sharpened since.
   */
  public boolean isRepeatable() {
    return linear.isExact() || codomain.norm(jacobian.apply(solve(at.residual()))) <= 2 * phi;
  }

  /** Whether a bound holds a component that the gradient would free. */
  public boolean isProvisional() {
    return face != null && face.isProvisional();
  }

  /** Whether a small correction proves that x is stationary. */
  public boolean isExact() {
    return linear.isExact() && !isProvisional();
  }

  public ErrorLevel<X, Y> errorLevel() {
    if (errorLevel == null) {
      errorLevel = errorLevelAt(at);
    }
    return errorLevel;
  }

  /** The error level at a point close by, for which this derivative still serves. */
  public ErrorLevel<X, Y> errorLevelAt(Iterate<X, Y> near) {
    return Magnitudes.exist(jacobian)
        ? ErrorLevel.of(near, at.derivative())
        : ErrorLevel.of(near, at.derivative(), null, v -> new double[] {termsOf(v)});
  }

  /** The norm of the rounding error to expect in F. */
  public double noise() {
    return ULPS * EPS * scale;
  }

  /** Whether ‖F‖ is no more than the rounding of x alone can make it. */
  public boolean isRounding() {
    return at.norm() <= EPS * scale;
  }

  /** What a move away from x adds to that error. */
  public double noiseOf(X move) {
    return ULPS
        * EPS
        * (columns != null && mixesComponents.get()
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
    return costNoise.get();
  }

  private double findCostNoise() {
    double byRows = ULPS * errorLevel().ofNorm() + noise() * (noise() / at.norm());
    return byRows < noise() ? byRows : noise();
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
    boolean parameters = domain.components().filter(Components::areParameters).isPresent();
    return (parameters && linear.columnNorms().isPresent())
        ? eachCorrectionBelow(share)
        : normwiseBelow(share);
  }

  /** Whether each component of the correction is below this share of its component of x. */
  public boolean eachCorrectionBelow(double share) {
    double[] p = Spaces.magnitudes(domain, correction), x = Spaces.magnitudes(domain, at.point());
    for (int j = 0; j < x.length; j++) {
      if (!(p[j] <= share * x[j])) {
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
