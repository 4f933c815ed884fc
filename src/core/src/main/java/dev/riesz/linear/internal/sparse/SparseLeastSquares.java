package dev.riesz.linear.internal.sparse;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.internal.factor.Factoriser;
import dev.riesz.space.internal.Metric;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Least squares with a sparse matrix of any shape and rank. A factorisation with a floor under its
 * damping always exists. Refinement takes the floor out again, and what rounding has left in the
 * null space is then removed. The normal equations are tried first, and the augmented system where
 * they stagnate.
 */
final class SparseLeastSquares {
  private static final double NORMAL_FLOOR = 1e-12;
  private static final double AUGMENTED_FLOOR = 1e-21;
  private static final int MOST_PASSES = 40;
  private static final int MOST_PURGES = 6;

  /** J·diag(units)·unit, whose norm is near 1. */
  private final Sparse a;

  private final double[] units;
  private final double unit;
  private final Sparse gram;
  private final UnaryOperator<double[]> gramInverse;
  private final UnaryOperator<double[]> weigh;
  private final DampedFactors factors;
  private final double forcing;
  private DampedFactors.@Nullable Damped latest;

  /**
   * How far the rounding of AᵀA exceeds ε in a Sobolev norm of the domain. The floors rise with it.
   */
  private final double roughness;

  private boolean augmented;
  private boolean exact = true;

  /**
   * @param gram the Gram matrix of the unknowns, measured in their units
   * @param weigh the codomain's Gram map
   */
  SparseLeastSquares(
      Sparse j,
      double[] units,
      double unit,
      Sparse gram,
      UnaryOperator<double[]> gramInverse,
      Metric codomain,
      UnaryOperator<double[]> weigh,
      Factoriser factoriser,
      double forcing) {
    this.units = Vectors.times(unit, units);
    this.unit = unit;
    this.a = j.scaled(null, this.units);
    this.gram = gram;
    this.gramInverse = gramInverse;
    this.weigh = weigh;
    this.forcing = forcing;
    this.factors = new DampedFactors(a, codomain, gram, factoriser);
    this.roughness =
        gram.isDiagonal() || codomain.core() != null
            ? 1
            : Math.max(
                1,
                Math.pow(
                        Vectors.maxAbs(SparseAlgebra.product(codomain.outer(), a).columnNorms()), 2)
                    * Vectors.maxAbs(gramInverse.apply(Vectors.filled(a.columns, 1))));
  }

  /**
   * The outcome of refinement: x, the residual b − Ax, and whether a better factorisation should be
   * tried.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Refined(double[] x, double[] residual, boolean exact, boolean enough) {}

  /** (J*J + εI)⁻¹J*b, or null if nothing can be factored. */
  synchronized double @Nullable [] solve(double[] b, double damping) {
    double size = Vectors.powerOfTwoNear(Vectors.maxAbs(b)), epsilon = damping * unit * unit;
    Refined found =
        climb(
            epsilon,
            factor ->
                refine(factor, Vectors.times(1 / size, b), new double[a.columns], epsilon, 0));
    if (found == null) {
      return null;
    }
    double[] x =
        forcing < 1 && epsilon < floor()
            ? purged(Objects.requireNonNull(latest), found.x())
            : found.x();
    return Vectors.times(size, Vectors.product(x, units));
  }

  /** J(J*J + εI)⁻¹c for the functional Gc, or null. */
  synchronized double @Nullable [] solveAdjoint(double[] functional, double damping) {
    double[] given = Vectors.product(functional, units);
    double size = Vectors.powerOfTwoNear(Vectors.maxAbs(given)), epsilon = damping * unit * unit;
    double[] c = Vectors.times(1 / size, given);
    Refined found =
        climb(
            epsilon,
            factor ->
                refine(
                    factor,
                    new double[a.rows],
                    epsilon < floor() ? gram.times(purged(factor, gramInverse.apply(c))) : c,
                    epsilon,
                    0));
    return found == null ? null : Vectors.times(-size, found.residual());
  }

  private double floor() {
    return roughness * (augmented ? AUGMENTED_FLOOR : NORMAL_FLOOR);
  }

  private @Nullable Refined climb(double damping, Function<DampedFactors.Damped, Refined> method) {
    DampedFactors.Damped factor = factor(damping);
    Refined found = factor == null ? null : method.apply(factor);
    if (!augmented && (found == null || !found.enough())) {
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

  private DampedFactors.@Nullable Damped factor(double damping) {
    double wanted = Math.min(Math.max(damping, floor()), 1e300);
    if (latest == null || latest.damping() != wanted) {
      latest = null; // lets the last one go first
      latest = augmented ? factors.augmented(wanted) : factors.normal(wanted);
    }
    return latest;
  }

  private double norm(double[] r) {
    return Math.sqrt(Math.abs(Vectors.dot(r, weigh.apply(r))));
  }

  private double length(double[] x) {
    return Math.sqrt(Math.abs(Vectors.dot(x, gram.times(x))));
  }

  /**
   * Minimises ‖Ax − b‖² + εxᵀGx − 2cᵀx. It ends by the test of LSQR, on a residual that is updated
   * and so keeps its rounding.
   */
  private Refined refine(
      DampedFactors.Damped factor, double[] b, double[] c, double damping, double negligible) {
    double[] x = factor.solve().apply(factors.reduce(b), c);
    if (forcing >= 1) {
      return new Refined(x, b, false, true);
    }
    double[] step = x, r = b.clone();
    double size = norm(b), first = Double.NaN, before = Double.POSITIVE_INFINITY;
    for (int pass = 0; ; pass++) {
      Deadline.checkInSolve();
      double[] image = a.times(step), force = gram.times(x);
      Vectors.combine(1, r, -1, image, r);
      Vectors.combine(1, c, -damping, force, force);
      double[] gradient = a.transposeTimes(weigh.apply(r));
      Vectors.combine(1, gradient, 1, force, gradient);
      double slope = Math.sqrt(Math.abs(Vectors.dot(gradient, gramInverse.apply(gradient)))),
          left = norm(r) + damping * length(x),
          change = Math.hypot(norm(image), Math.sqrt(damping) * length(step));
      first = pass == 0 ? change : first;
      if (slope <= 2 * EPS * left || left <= Math.max(negligible, EPS * size)) {
        return new Refined(x, r, true, true);
      }
      if (!(change < (augmented ? 0.7 : 0.2) * before) || pass == MOST_PASSES) {
        boolean level = slope <= 512 * EPS * (left + length(step));
        return new Refined(x, r, level, level || change <= forcing * first);
      }
      before = change;
      step = factor.solve().apply(factors.reduce(r), force);
      x = Vectors.combine(1, x, 1, step, new double[x.length]);
    }
  }

  /**
   * x without its part in the null space. ε(A*A + εI)⁻¹ keeps that part and shrinks all others, and
   * a solve removes what it leaves of those.
   */
  private double[] purged(DampedFactors.Damped factor, double[] given) {
    double[] x = given, none = factors.reduce(new double[a.rows]);
    double before = Double.POSITIVE_INFINITY;
    for (int round = 0; round < MOST_PURGES; round++) {
      double[] z = x;
      double negligible = 4 * EPS * length(x);
      for (int pass = 0; pass < 2; pass++) {
        double[] pull = Vectors.times(factor.damping(), gram.times(z));
        z = factor.solve().apply(none, pull);
        if (pass == 0 && length(z) > negligible) {
          // The factor's rounding would carry κ²ε of x into the null space.
          Vectors.combine(1, pull, -factor.damping(), gram.times(z), pull);
          z =
              Vectors.combine(
                  1,
                  z,
                  1,
                  factor.solve().apply(factors.reduce(Vectors.times(-1, a.times(z))), pull),
                  z);
        }
        if (!(length(z) > negligible)) {
          return x;
        }
      }
      Refined range = refine(factor, a.times(z), new double[z.length], 0, negligible / 8);
      Vectors.combine(1, z, -1, range.x(), z);
      double size = length(z);
      if (!(size < before / 2) || !(range.exact() || norm(range.residual()) <= 512 * EPS * size)) {
        return x;
      }
      before = size;
      x = Vectors.combine(1, x, -1, z, z);
      if (size <= 1000 * negligible) {
        break;
      }
    }
    return x;
  }

  synchronized boolean isExact() {
    return exact;
  }

  /** Each null direction puts one factor ε into det(A*A + εI), so two dampings count them. */
  synchronized OptionalInt rank() {
    double[] probe = a.times(new SplittableRandom(1).doubles(a.columns, -1, 1).toArray());
    if (climb(0, factor -> refine(factor, probe, new double[a.columns], 0, 0)) == null) {
      return OptionalInt.empty();
    }
    double low = Objects.requireNonNull(latest).logDeterminant().getAsDouble();
    DampedFactors.Damped high = factor(4 * floor());
    return high == null
        ? OptionalInt.empty()
        : OptionalInt.of(
            a.columns
                - (int) Math.round((high.logDeterminant().getAsDouble() - low) / Math.log(4)));
  }
}
