package dev.riesz.linear.internal.sparse;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.space.internal.Metric;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Solves damped least-squares problems with a sparse matrix J of any shape and rank, without a
 * rank-revealing factorisation.
 *
 * <p>J is scaled to a matrix A of norm about 1, and is factored with a damping δ that is never
 * below a small floor, so that the factorisation exists whatever the rank. Iterative refinement
 * against the damping ε that was asked for then removes the effect of the floor (iterated Tikhonov
 * regularisation). It converges quickly for singular values well above √δ, and those well below act
 * as 0. Rounding errors in the null space are amplified by 1/δ, so where ε is below the floor, the
 * part of the solution there is removed at the end.
 *
 * <p>The normal equations are tried first. If refinement stagnates, the augmented system, which
 * allows a far lower floor, takes over for good, provided that it can be factored. {@link
 * DampedFactors} factors both.
 */
final class SparseLeastSquares {
  /**
   * The least damping of the normal equations. It must stand well above the rounding error of AᵀA
   * for refinement to converge, but a higher floor would hide more singular values.
   */
  private static final double NORMAL_FLOOR = 1e-12;

  /**
   * The least damping of the augmented system, where only its square root must stand above rounding
   * error. Singular values below about 10⁻¹⁰ therefore count as 0.
   */
  private static final double AUGMENTED_FLOOR = 1e-21;

  /** The limit on steps of refinement, which only slow but steady convergence reaches. */
  private static final int MOST_PASSES = 40;

  /** The limit on rounds of {@link #withoutNullPart}, each of which costs several solves. */
  private static final int MOST_NULL_ROUNDS = 6;

  /** The cap on the damping that is factored, which keeps the matrix finite. */
  private static final double MOST_DAMPING = 1e300;

  /** Refinement has converged once the gradient is this small relative to the residual. */
  private static final double CONVERGED = 2 * EPS;

  /**
   * The looser relative size that still counts as rounding error once refinement has stopped making
   * progress.
   */
  private static final double ATTAINABLE = 512 * EPS;

  /**
   * With the normal equations, refinement stagnates unless each correction is below this fraction
   * of the last. It is strict, because the augmented system can take over.
   */
  private static final double NORMAL_CONTRACTION = 0.2;

  /**
   * The same fraction for the augmented system. It is lenient, because no better method remains.
   */
  private static final double AUGMENTED_CONTRACTION = 0.7;

  /** A part in the null space below this fraction of ‖x‖ is no more than the rounding of x. */
  private static final double NEGLIGIBLE_NULL_PART = 4 * EPS;

  /**
   * The applications of the filter in each round of {@link #withoutNullPart}. Each costs a solve,
   * and shrinks the part along a singular value σ by δ/(σ² + δ).
   */
  private static final int FILTER_PASSES = 2;

  /**
   * The solve that cleans the filtered vector may stop at a residual this many times below the
   * negligible size.
   */
  private static final double RANGE_SOLVE_MARGIN = 8;

  /**
   * Once a round removes no more than this multiple of the negligible size, its own error is taken
   * to be negligible, and no further round is run.
   */
  private static final double LAST_ROUND_FACTOR = 1000;

  /**
   * The ratio of the two dampings from which the rank is counted. Near 1, rounding errors in the
   * determinants would spoil the count; if large, small singular values would count in part.
   */
  private static final double DAMPING_RATIO = 4;

  /** A = J·diag(toUnknownsOfJ), whose norm is near 1. */
  private final Sparse a;

  /**
   * The factor that turns each unknown of A into the unknown of J. It includes {@link
   * #inverseNorm}.
   */
  private final double[] toUnknownsOfJ;

  /** The common factor that brings the norm to about 1. Dampings scale with its square. */
  private final double inverseNorm;

  /** Multiplies by G as the space does. A Sobolev norm's assembled G loses twice the digits. */
  private final UnaryOperator<double[]> gramTimes;

  /** The norm of each unit vector, √Gⱼⱼ. */
  private final double[] unitNorms;

  private final UnaryOperator<double[]> gramInverse;
  private final UnaryOperator<double[]> codomainGram;
  private final DampedFactors factors;
  private final double forcing;
  private DampedFactors.@Nullable Damped latest;

  /**
   * The factor by which the floors are raised where the domain's Gram matrix G is not diagonal, as
   * in a Sobolev norm. The damping term δG must dominate the rounding error of AᵀA even where G is
   * smallest, so this estimates the largest entry of AᵀA times ‖G⁻¹‖. It is 1 if the codomain's
   * {@link Metric} has a core S, where the normal equations are never formed.
   */
  private final double floorFactor;

  /** Whether the augmented system has taken over from the normal equations. */
  private boolean augmented;

  private boolean exact = true;

  /**
   * Scales the matrix. Nothing is factored before the first solve.
   *
   * @param columnFactors the scale of each column of J
   * @param inverseNorm about the reciprocal of the norm of J·diag(columnFactors)
   * @param gram the Gram matrix G of the unknowns, once each is divided by its entry of {@code
   *     columnFactors}
   * @param codomainGram multiplies by the codomain's Gram matrix
   * @param forcing the relative accuracy that is good enough; from {@link LinearStep#ROUGH_FORCING}
   *     up, solutions are not refined
   */
  SparseLeastSquares(
      Sparse j,
      double[] columnFactors,
      double inverseNorm,
      Sparse gram,
      UnaryOperator<double[]> gramTimes,
      UnaryOperator<double[]> gramInverse,
      Metric codomain,
      UnaryOperator<double[]> codomainGram,
      Factoriser factoriser,
      double forcing) {
    this.toUnknownsOfJ = Vectors.times(inverseNorm, columnFactors);
    this.inverseNorm = inverseNorm;
    this.a = j.scaledColumns(toUnknownsOfJ);
    this.gramTimes = gramTimes;
    this.unitNorms = Vectors.tabulate(gram.rows, i -> Math.sqrt(gram.get(i, i)));
    this.gramInverse = gramInverse;
    this.codomainGram = codomainGram;
    this.forcing = forcing;
    this.factors = new DampedFactors(a, codomain, gram, factoriser);
    if (gram.isDiagonal() || codomain.core() != null) {
      this.floorFactor = 1;
    } else {
      double largestColumn =
          Vectors.maxAbs(SparseAlgebra.product(codomain.outer(), a).columnNorms());
      double gramInverseNorm = Vectors.maxAbs(gramInverse.apply(Vectors.filled(a.columns, 1)));
      this.floorFactor = Math.max(1, Math.pow(largestColumn, 2) * gramInverseNorm);
    }
  }

  /**
   * The outcome of iterative refinement.
   *
   * @param residual b − Ax; or b itself, at {@link LinearStep#ROUGH_FORCING}, where nothing is
   *     refined
   * @param exact whether it reached rounding level
   * @param acceptable whether it is accurate enough that no better factorisation need be tried
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Refined(double[] x, double[] residual, boolean exact, boolean acceptable) {}

  /** Returns (J*J + εI)⁻¹J*b, or null if nothing can be factored. */
  synchronized double @Nullable [] solve(double[] b, double damping) {
    double size = Vectors.powerOfTwoNear(Vectors.maxAbs(b)),
        epsilon = damping * inverseNorm * inverseNorm;
    Refined found =
        solveOrEscalate(
            epsilon,
            factor ->
                refine(
                    factor,
                    Vectors.times(1 / size, b),
                    new double[a.columns],
                    epsilon,
                    /* negligible= */ 0));
    if (found == null) {
      return null;
    }
    double[] x =
        forcing < LinearStep.ROUGH_FORCING && epsilon < dampingFloor()
            ? withoutNullPart(Objects.requireNonNull(latest), found.x())
            : found.x();
    return Vectors.times(size, Vectors.product(x, toUnknownsOfJ));
  }

  /**
   * Returns J(J*J + εI)⁻¹c, or null if nothing can be factored. Below the floor, the part of c in
   * the null space is removed first, since the solve would amplify it by 1/δ.
   *
   * @param functional the product of the domain's Gram matrix with c
   */
  synchronized double @Nullable [] solveAdjoint(double[] functional, double damping) {
    double[] given = Vectors.product(functional, toUnknownsOfJ);
    double size = Vectors.powerOfTwoNear(Vectors.maxAbs(given)),
        epsilon = damping * inverseNorm * inverseNorm;
    double[] c = Vectors.times(1 / size, given);
    Refined found =
        solveOrEscalate(
            epsilon,
            factor ->
                refine(
                    factor,
                    new double[a.rows],
                    epsilon < dampingFloor()
                        ? gramTimes.apply(withoutNullPart(factor, gramInverse.apply(c)))
                        : c,
                    epsilon,
                    /* negligible= */ 0));
    if (found == null) {
      return null;
    }
    // With no data the residual is −Ax, but an unrefined solution has not computed it.
    return forcing >= LinearStep.ROUGH_FORCING
        ? Vectors.times(size, a.times(found.x()))
        : Vectors.times(-size, found.residual());
  }

  private double dampingFloor() {
    return floorFactor * (augmented ? AUGMENTED_FLOOR : NORMAL_FLOOR);
  }

  /**
   * Runs a solve with the current kind of factorisation. If that is the normal equations and they
   * fail or stagnate, it changes to the augmented system, provided that can be factored. Returns
   * null if neither can.
   */
  private @Nullable Refined solveOrEscalate(
      double damping, Function<DampedFactors.Damped, Refined> method) {
    DampedFactors.Damped factor = factor(damping);
    Refined found = factor == null ? null : method.apply(factor);
    if (!augmented && (found == null || !found.acceptable())) {
      augmented = true;
      DampedFactors.Damped better = factor(damping);
      if (better != null) {
        found = method.apply(better);
      } else {
        augmented = false;
        latest = factor;
      }
    }
    exact &= found == null || found.exact();
    return found;
  }

  /** Returns the factorisation for this damping, raised to the floor. The last one is kept. */
  private DampedFactors.@Nullable Damped factor(double damping) {
    double wanted = Math.min(Math.max(damping, dampingFloor()), MOST_DAMPING);
    if (latest == null || latest.damping() != wanted) {
      latest = null; // frees the old factors before the new ones are allocated
      latest = augmented ? factors.augmented(wanted) : factors.normal(wanted);
    }
    return latest;
  }

  private double codomainNorm(double[] r) {
    return Math.sqrt(Math.abs(Vectors.dot(r, codomainGram.apply(r))));
  }

  private double domainNorm(double[] x) {
    return Math.sqrt(Math.abs(Vectors.dot(x, gramTimes.apply(x))));
  }

  /**
   * Minimises ‖Ax − b‖² + εxᵀGx − 2cᵀx by iterative refinement, with a factorisation whose damping
   * may exceed ε. It stops by the tests of LSQR: when the gradient is rounding error relative to
   * the residual, or the residual relative to b. The residual is updated rather than recomputed, so
   * that fresh rounding errors do not keep those tests from being met.
   *
   * @param negligible a norm of the residual at which to stop in any case
   */
  private Refined refine(
      DampedFactors.Damped factor, double[] b, double[] c, double damping, double negligible) {
    double[] x = factor.solve().apply(factors.rightSide(b), c);
    if (forcing >= LinearStep.ROUGH_FORCING) {
      return new Refined(x, b, /* exact= */ false, /* acceptable= */ true);
    }
    double[] step = x, r = b.clone();
    double size = codomainNorm(b), firstChange = 0, previousChange = Double.POSITIVE_INFINITY;
    for (int pass = 0; ; pass++) {
      Deadline.checkInSolve();
      double[] image = a.times(step), linearTerm = gramTimes.apply(x);
      Vectors.combine(1, r, -1, image, r);
      Vectors.combine(1, c, -damping, linearTerm, linearTerm);
      double[] gradient = a.transposeTimes(codomainGram.apply(r));
      Vectors.combine(1, gradient, 1, linearTerm, gradient);
      double gradientNorm = Math.sqrt(Math.abs(Vectors.dot(gradient, gramInverse.apply(gradient)))),
          residualNorm = codomainNorm(r) + damping * domainNorm(x),
          change = Math.hypot(codomainNorm(image), Math.sqrt(damping) * domainNorm(step));
      firstChange = pass == 0 ? change : firstChange;
      if (gradientNorm <= CONVERGED * residualNorm
          || residualNorm <= Math.max(negligible, EPS * size)) {
        return new Refined(x, r, /* exact= */ true, /* acceptable= */ true);
      }
      double contraction = augmented ? AUGMENTED_CONTRACTION : NORMAL_CONTRACTION;
      if (!(change < contraction * previousChange) || pass == MOST_PASSES) {
        // The rounding of x is rough, so a Sobolev norm makes far more of it than EPS·‖x‖.
        double roundingOfX = EPS * damping * Vectors.norm(Vectors.product(unitNorms, x));
        boolean atRoundingLevel =
            gradientNorm <= ATTAINABLE * (residualNorm + domainNorm(step)) + roundingOfX;
        return new Refined(
            x, r, atRoundingLevel, atRoundingLevel || change <= forcing * firstChange);
      }
      previousChange = change;
      step = factor.solve().apply(factors.rightSide(r), linearTerm);
      x = Vectors.combine(1, x, 1, step, new double[x.length]);
    }
  }

  /**
   * Returns x without its part in the null space of A. The filter δ(A*A + δI)⁻¹ keeps that part and
   * shrinks all others, so it gives an estimate z of it. Subtracting A⁺Az removes what is left of
   * the others, and z is then taken from x. This repeats while z at least halves, and a z that
   * cannot be shown to lie in the null space is not subtracted.
   */
  private double[] withoutNullPart(DampedFactors.Damped factor, double[] given) {
    double[] x = given, zeroResidual = factors.rightSide(new double[a.rows]);
    double before = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_NULL_ROUNDS; round++) {
      double[] z = x;
      double negligible = NEGLIGIBLE_NULL_PART * domainNorm(x);
      for (int pass = 0; pass < FILTER_PASSES; pass++) {
        double[] dampedZ = Vectors.times(factor.damping(), gramTimes.apply(z));
        z = factor.solve().apply(zeroResidual, dampedZ);
        if (pass == 0 && domainNorm(z) > negligible) {
          // One step of refinement. Without it, the factorisation's rounding errors would move
          // about κ²·EPS of x into the null space, for the condition number κ.
          Vectors.combine(1, dampedZ, -factor.damping(), gramTimes.apply(z), dampedZ);
          double[] residual = factors.rightSide(Vectors.times(-1, a.times(z)));
          z = Vectors.combine(1, z, 1, factor.solve().apply(residual, dampedZ), z);
        }
        if (!(domainNorm(z) > negligible)) {
          return x;
        }
      }
      Refined range =
          refine(
              factor,
              a.times(z),
              new double[z.length],
              /* damping= */ 0,
              negligible / RANGE_SOLVE_MARGIN);
      Vectors.combine(1, z, -1, range.x(), z);
      double size = domainNorm(z);
      if (!(size < before / 2)
          || !(range.exact() || codomainNorm(range.residual()) <= ATTAINABLE * size)) {
        return x;
      }
      before = size;
      x = Vectors.combine(1, x, -1, z, z);
      if (size <= LAST_ROUND_FACTOR * negligible) {
        break;
      }
    }
    return x;
  }

  synchronized boolean isExact() {
    return exact;
  }

  /**
   * Returns the numerical rank, or nothing if A cannot be factored. Each null direction contributes
   * a factor δ to det(A*A + δI), while the other factors hardly depend on a small δ. The ratio of
   * the determinants at two dampings therefore counts the null directions.
   */
  synchronized OptionalInt computeRank() {
    // A trial solve finds out whether the normal equations resolve A, or the augmented system is
    // needed.
    double[] probe = a.times(new SplittableRandom(1).doubles(a.columns, -1, 1).toArray());
    if (solveOrEscalate(
            0,
            factor ->
                refine(factor, probe, new double[a.columns], /* damping= */ 0, /* negligible= */ 0))
        == null) {
      return OptionalInt.empty();
    }
    double low = Objects.requireNonNull(latest).logDeterminant().getAsDouble();
    DampedFactors.Damped high = factor(DAMPING_RATIO * dampingFloor());
    if (high == null) {
      return OptionalInt.empty();
    }
    double nullity = (high.logDeterminant().getAsDouble() - low) / Math.log(DAMPING_RATIO);
    return OptionalInt.of(a.columns - (int) Math.round(nullity));
  }
}
