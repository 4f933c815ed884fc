package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Deadline;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The bordered matrices A and B at the ends of an arc. A + s(B − A) is singular where −1/s is an
 * eigenvalue of A⁻¹(B − A), so each eigenvalue below −1 shows a singular point between the ends.
 * Unlike the sign of the determinant, this sees an even number of them too. It needs only solves,
 * and no unit changes the eigenvalues.
 *
 * @param far the derivative J at the second point
 * @param reach the multiple of the way to that point over which the pencil is extended
 */
record Pencil<X, Y>(
    Plane<X> plane, Node<X, Y> near, LinearOperator<Pair<X, double[]>, Y> far, double reach) {
  /** Arnoldi's steps. The eigenvalues that matter are the outermost, which converge first. */
  private static final int MOST_STEPS = 12;

  /**
   * The steps after which a small matrix ends the search, and all that are made without a factor.
   */
  private static final int FEW_STEPS = 3;

  /**
   * A Hessenberg matrix below this norm hides no eigenvalue beyond 1, whose share of a random start
   * would have grown several hundred times in the few steps.
   */
  private static final double HARMLESS = 0.25;

  /** A new direction of this relative length is rounding, and the Krylov space is complete. */
  private static final double BREAKDOWN = 1e-8;

  /** Passes of inverse iteration. Each gains the ratio of the distances of the two nodes. */
  private static final int INVERSE_PASSES = 4;

  Pencil(Plane<X> plane, Node<X, Y> near, Node<X, Y> far) {
    this(plane, near, far.bordered().jacobian(), 1);
  }

  private Units<X> units() {
    return near.bordered().balance();
  }

  private Pair<X, double[]> apply(Pair<X, double[]> v) {
    LinearOperator<Pair<X, double[]>, Y> a = near.bordered().jacobian();
    Deadline.check();
    return solve(a.codomain().combine(reach, far.apply(v), -reach, a.apply(v)));
  }

  private Pair<X, double[]> solve(Y r) {
    return plane.project(near.bordered().solve(r), near.tangent());
  }

  /** A start in the plane: a random one, or without components the way that the curve bends. */
  private Pair<X, double[]> start(SplittableRandom random) {
    Pair<X, double[]> drawn = units().unknowns.random(units().sizes, random);
    return apply(drawn == null ? near.tangent() : plane.project(drawn, near.tangent()));
  }

  /** The least share of the way at which the matrix seems to be singular, if there is one. */
  OptionalDouble firstSingularity() {
    HilbertSpace<Pair<X, double[]>> space = units().unknowns.space;
    int most = near.bordered().orientation() == 0 ? FEW_STEPS : MOST_STEPS;
    DMatrixRMaj hessenberg = new DMatrixRMaj(most + 1, most);
    List<Pair<X, double[]>> basis = new ArrayList<>();
    Pair<X, double[]> v = start(new SplittableRandom(1));
    double length = units().length(v), whole = 0;
    while (basis.size() < most && length > BREAKDOWN * whole && Double.isFinite(length)) {
      int k = basis.size();
      basis.add(space.scale(1 / length, v));
      v = apply(basis.get(k));
      whole = Math.hypot(whole, units().length(v));
      for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i <= k; i++) {
          double part = units().inner(basis.get(i), v);
          hessenberg.add(i, k, part);
          v = space.combine(1, v, -part, basis.get(i));
        }
      }
      length = units().length(v);
      hessenberg.set(k + 1, k, length);
      if (basis.size() == FEW_STEPS && whole < HARMLESS) {
        return OptionalDouble.empty();
      }
    }
    int size = basis.size();
    EigenDecomposition_F64<DMatrixRMaj> eigen = DecompositionFactory_DDRM.eig(false, false);
    if (size == 0
        || !Double.isFinite(whole)
        || !eigen.decompose(CommonOps_DDRM.extract(hessenberg, 0, size, 0, size))) {
      return OptionalDouble.empty();
    }
    return IntStream.range(0, size)
        .mapToDouble(k -> eigen.getEigenvalue(k).real)
        .filter(value -> value <= -1)
        .map(value -> -1 / value)
        .min();
  }

  /** A unit null vector of the matrix, where the near node is much the closer to a singularity. */
  Pair<X, double[]> nullVector(SplittableRandom random) {
    HilbertSpace<Pair<X, double[]>> space = units().unknowns.space;
    Pair<X, double[]> v = start(random);
    for (int pass = 0; pass < INVERSE_PASSES; pass++) {
      v = apply(space.scale(1 / units().length(v), v));
    }
    return space.scale(1 / units().length(v), v);
  }
}
