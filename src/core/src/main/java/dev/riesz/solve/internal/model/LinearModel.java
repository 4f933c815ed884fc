package dev.riesz.solve.internal.model;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.internal.Magnitudes;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import dev.riesz.space.internal.Uncopied;
import java.util.BitSet;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The linear model F(x − s) ≈ F − Js at one iterate. It holds the factored derivative, the
 * Gauss–Newton correction p = J⁺F, the active bounds and the norm in which steps are measured. Step
 * rules ask it for damped steps and predicted gains, and the judge for estimates of rounding error.
 * A {@link Linearizer} builds it.
 */
public final class LinearModel<X, Y> {
  /** The rounding error of an evaluation, in units of ε times the size of its terms. */
  private static final double ULPS = ErrorLevel.MARGIN;

  /**
   * The estimate of rounding from the terms of F can be pessimistic, so it ends the descent only
   * once the correction is below this fraction of x.
   */
  private static final double SMALL_CORRECTION = 1e-6;

  public final Iterate<X, Y> at;

  /** J, without the components that bounds hold. */
  public final LinearOperator<X, Y> jacobian;

  public final LinearStep<X, Y> linear;
  public final StepNorm<X> metric;

  /** The Gauss–Newton correction p = J⁺F. */
  public final X correction;

  /** The ε in the correction (J*J + εI)⁻¹J*F. It is 0 for a true Gauss–Newton correction. */
  public final double damping;

  /** Jp, the part of F that a step can remove: its projection on the range of J. */
  public final Y removable;

  /** ‖Jp‖. It is 0 at a stationary point, and about ‖F‖ near a regular root. */
  public final double removableNorm;

  /**
   * ‖F‖ plus the size of the terms that cancel in F. The rounding error of F is proportional to it.
   */
  public final double scale;

  /**
   * The columns of J that agreed with the change of F over some step. All models of a linearizer
   * share it.
   */
  private final BitSet confirmed;

  private final HilbertSpace<X> domain;
  private final HilbertSpace<Y> codomain;

  /** The Levenberg–Marquardt step as a function of the damping. */
  private final DoubleFunction<X> dampedSteps;

  private final double @Nullable [] columns;
  private final @Nullable ActiveSet<X, Y> face;
  private @Nullable X gradient;
  private @Nullable ErrorLevel<X, Y> errorLevel;
  private @Nullable Sensitivities<X> sensitivities;
  private @Nullable Double costNoise;
  private @Nullable Boolean mixesComponents;

  /**
   * Solves for the correction.
   *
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
    this.dampedSteps = linear.solutions(at.residual());
    this.correction = dampedSteps.apply(damping);
    this.removable = jacobian.apply(correction);
    this.removableNorm = codomain.norm(removable);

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
    double[] norms = linear.columnNorms().orElse(null);
    if (norms == null || linear.rank().isEmpty()) {
      return false;
    }
    int nonzero = 0;
    for (double norm : norms) {
      nonzero += norm > 0 ? 1 : 0;
    }
    return nonzero == linear.rank().getAsInt();
  }

  /**
   * This model with the columns of J scaled to unit norm, if a poor scaling may have lowered the
   * numerical rank; and otherwise this model. Where the orthonormal basis mixes components, its
   * columns do not belong to single unknowns, and are not scaled.
   *
   * @param cut singular values below this are damped; 0 for no damping
   */
  public LinearModel<X, Y> equilibrated(double cut) {
    double[] norms = linear.columnNorms().orElse(null);
    if (norms == null || (cut == 0 && (isOnto() || hasFullColumnRank())) || mixesComponents()) {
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

  /**
   * Whether the Gram matrix is not diagonal, as in H¹. Each orthonormal coordinate then carries the
   * rounding error of all components.
   */
  private boolean mixesComponents() {
    if (mixesComponents == null) {
      mixesComponents = domain.components().filter(c -> !Spaces.hasDiagonalGram(c)).isPresent();
    }
    return mixesComponents;
  }

  /**
   * Whether each nonzero column of J has agreed with the change of F over some step of this run.
   */
  public boolean isConfirmed() {
    double[] norms = linear.columnNorms().orElse(null);
    if (norms == null) {
      return false;
    }
    for (int j = 0; j < norms.length; j++) {
      if (norms[j] != 0 && !confirmed.get(j)) {
        return false;
      }
    }
    return true;
  }

  /** The first unknown that is free and has no effect on F, or −1. */
  public int firstZeroColumn() {
    return columns != null && linear.rank().orElse(0) == columns.length
        ? -1
        : sensitivities().firstZero();
  }

  /**
   * A sample of E*u for a unit vector u, where E is a random error as large as J in each column.
   * Times the relative error of J, it models the error of the gradient.
   */
  public X randomColumnError() {
    return linear
        .columnNorms()
        .map(
            norms ->
                domain
                    .coordinates()
                    .orElseThrow()
                    .fromCoordinates(Vectors.randomlyScaled(norms, new SplittableRandom(1))))
        .orElseGet(() -> sensitivities().randomColumnError());
  }

  private boolean isHeld(int j) {
    return face != null && face.holds(j);
  }

  public Sensitivities<X> sensitivities() {
    if (sensitivities == null) {
      sensitivities = new Sensitivities<>(this, this::isHeld);
    }
    return sensitivities;
  }

  /** The coordinates of x, for reading. */
  public double[] coordinates(X x) {
    return Uncopied.toCoordinates(domain.coordinates().orElseThrow(), x);
  }

  /** The step that minimises ‖F − Js‖² + ε‖s‖². */
  public X damped(double epsilon) {
    return dampedSteps.apply(epsilon);
  }

  /** J*F/‖F‖, the gradient of ‖F‖ in the domain's own inner product. */
  public X gradient() {
    if (gradient == null) {
      gradient = jacobian.applyAdjoint(unitResidual());
    }
    return gradient;
  }

  /** x − t·s, projected on the bounds. */
  public X pointMinus(double t, X s) {
    return face == null ? domain.combine(1, at.point(), -t, s) : face.pointMinus(t, s);
  }

  /** The t at which x − t·s meets a bound. */
  public double stepToBound(X s) {
    return face == null ? Double.POSITIVE_INFINITY : face.stepToBound(s);
  }

  /** Whether x has yet to land on a bound that holds it. */
  public boolean isOffFace() {
    return face != null && face.isOffFace();
  }

  /**
   * Whether solving again finds no more than twice as much of F to remove. An iterative solver may
   * have become more accurate since it gave the correction.
   */
  public boolean isRepeatable() {
    return linear.isExact()
        || codomain.norm(jacobian.apply(solve(at.residual()))) <= 2 * removableNorm;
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

  /** Whether ‖F‖ is so small that rounding x to working precision could account for it. */
  public boolean isResidualAtRoundingLevel() {
    return at.norm() <= EPS * scale;
  }

  /** The rounding error that a move away from x adds to {@link #noise}. */
  public double noiseOf(X move) {
    return ULPS
        * EPS
        * (columns != null && mixesComponents()
            ? Vectors.norm(columns) * domain.norm(move)
            : termsOf(move));
  }

  /** The size that Jv would have if the contributions of its columns did not cancel. */
  private double termsOf(X v) {
    return columns != null
        ? Vectors.norm(Vectors.product(columns, coordinates(v)))
        : linear.normEstimate() * domain.norm(v);
  }

  /**
   * The rounding error to expect in ‖F‖. It can be far below {@link #noise}, since the error of a
   * heavily weighted equation that holds enters ‖F‖ only to second order.
   */
  public double costNoise() {
    if (costNoise == null) {
      double byRows = ULPS * errorLevel().errorOfNorm() + noise() * (noise() / at.norm());
      costNoise = byRows < noise() ? byRows : noise();
    }
    return costNoise;
  }

  /** (F, v)/‖F‖². For v = Js, twice this is the gain of the step s to first order. */
  public double relativeInner(Y v) {
    double square = at.norm() * at.norm(),
        plain =
            Vectors.isSafeSquare(square) ? codomain.inner(at.residual(), v) / square : Double.NaN;
    return Double.isFinite(plain) ? plain : codomain.inner(unitResidual(), v) / at.norm();
  }

  private Y unitResidual() {
    return codomain.scale(1 / Math.max(at.norm(), Double.MIN_NORMAL), at.residual());
  }

  /** The relative reduction of ‖F‖² from here to a trial point. It is negative for a rise. */
  public double gain(Iterate<X, Y> trial) {
    double ratio = trial.norm() / at.norm();
    return (1 - ratio) * (1 + ratio);
  }

  /** Whether ‖F‖ at a trial point is no higher than here, but for rounding. */
  public boolean isNoWorse(Iterate<X, Y> trial) {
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

  /** Whether ‖p‖ is at most this fraction of ‖x‖. */
  public boolean normwiseBelow(double share) {
    return domain.norm(correction) <= share * domain.norm(at.point());
  }

  /** Whether the gain that the correction promises would be lost in the rounding of ‖F‖. */
  public boolean isGainLostInRounding() {
    double share = removableNorm / at.norm();
    return share * share <= ULPS * EPS
        || (share * removableNorm <= noise()
            && normwiseBelow(SMALL_CORRECTION)
            && share * removableNorm <= costNoise());
  }
}
