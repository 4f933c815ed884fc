package dev.riesz.solve.internal.l1;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.l1.LeastL1;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.descent.Verdicts;
import dev.riesz.solve.internal.loop.Abort;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.space.Components;
import dev.riesz.space.internal.Spaces;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes the corrections of least weighted ℓ1 norm for one run, as arrays of components. Each is
 * a linear programme on the rows of J, which {@link LeastL1} solves by the simplex method from the
 * basis of the one before.
 */
public final class L1Steps<X, Y> {
  /**
   * A correction below this fraction of x only polishes the last digits, and should not add
   * nonzeros.
   */
  static final double POLISH = 1e-8;

  final Components<X> in;
  final Components<Y> out;

  /** The weight of each component in the ℓ1 norm. */
  final double[] costs;

  private int[] basis = new int[0];
  private @Nullable Iterate<X, Y> rowsAt;
  private double[][] rows = new double[0][];

  public L1Steps(SolverLoop<X, Y> loop) {
    this.in = Spaces.components(loop.domain, "the l1 norm");
    this.out = Spaces.components(loop.codomain, "a least-l1 step");
    this.costs =
        loop.problem.l1Weights().map(w -> Vectors.product(in.weights(), w)).orElseGet(in::weights);
  }

  /** The weighted ℓ1 norm. A zero adds nothing, even if its weight is infinite. */
  double norm(double[] x) {
    double sum = 0;
    for (int j = 0; j < x.length; j++) {
      sum += x[j] == 0 ? 0 : costs[j] * Math.abs(x[j]);
    }
    return sum;
  }

  double[] point(Iterate<X, Y> at) {
    return in.toComponents(at.point());
  }

  /** ‖F‖∞. */
  double maxResidual(Iterate<X, Y> at) {
    return Vectors.maxAbs(out.toComponents(at.residual()));
  }

  /** x − t·w. */
  X pointMinus(double[] x, double t, double[] w) {
    return in.fromComponents(Vectors.combine(1, x, -t, w, new double[x.length]));
  }

  /**
   * The rows of J, from its matrix or from one product with the adjoint each. The last result is
   * kept.
   */
  @SuppressWarnings("ReferenceEquality")
  double[][] rows(Iterate<X, Y> at) {
    if (at != rowsAt) {
      LinearOperator<X, Y> j = at.derivative();
      IntFunction<double[]> row =
          i ->
              in.gram(
                  in.toComponents(
                      j.applyAdjoint(
                          out.fromComponents(out.gramInverse(Vectors.unit(out.dimension(), i))))));
      rows =
          j.matrix()
              .map(Matrix::toRows)
              .orElseGet(
                  () -> IntStream.range(0, out.dimension()).mapToObj(row).toArray(double[][]::new));
      rowsAt = at;
    }
    return rows;
  }

  /**
   * A correction, with the rank behind it.
   *
   * @param consistent whether it solves the linearised equation
   */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  record Correction(double[] w, boolean consistent, int rank) {}

  /** The least w with Jw = F, on all components or on the nonzeros of x. */
  Correction newton(Iterate<X, Y> at, boolean onSupport) {
    return newton(at, at, onSupport);
  }

  /** The same, with the derivative of another point. */
  Correction newton(Iterate<X, Y> at, Iterate<X, Y> linearised, boolean onSupport) {
    double[] x = point(at);
    return solve(
        linearised,
        onSupport
            ? Vectors.tabulate(x.length, j -> x[j] == 0 ? Double.POSITIVE_INFINITY : costs[j])
            : costs,
        out.toComponents(at.residual()));
  }

  /** The w for which x − w is the least solution of the linearised equation. */
  Correction towardsLeast(Iterate<X, Y> at) {
    double[] x = point(at), f = out.toComponents(at.residual());
    double[][] j = rows(at);
    Correction least =
        solve(at, costs, Vectors.tabulate(f.length, i -> Vectors.dot(j[i], x) - f[i]));
    return new Correction(
        Vectors.combine(1, x, -1, least.w(), x), least.consistent(), least.rank());
  }

  /**
   * The w of least weighted norm with Jw = r. If the warm start fails to give a certified optimum,
   * it starts again from nothing.
   */
  private Correction solve(Iterate<X, Y> at, double[] weights, double[] r) {
    LeastL1 programme = new LeastL1(rows(at), weights);
    LeastL1.Vertex vertex = programme.solve(r, basis);
    if (!vertex.certified()) {
      vertex = programme.solve(r, new int[0]);
    }
    if (!vertex.certified()) {
      throw new Abort(
          StopReason.STALLED,
          "the least-l1 step failed its dual certificate at |F| = %.6g, as the columns of the"
              + " derivative are nearly dependent. Try fewer, coarser unknowns",
          at.norm());
    }
    basis = vertex.basis();
    return new Correction(vertex.w(), vertex.consistent(), programme.rank());
  }

  /**
   * The judge's verdict on a point. Where the point is only within the tolerance of a root, the
   * judge corrects all its components; the sparse point is then returned in place of that one.
   */
  Termination<X, Y> verdict(SolverLoop<X, Y> loop, Iterate<X, Y> at) {
    Termination<X, Y> stop = new Verdicts<>(loop).conclude(at);
    double[] x = point(at), judged = point(stop.pointOr(at));
    if (IntStream.range(0, x.length).allMatch(j -> x[j] != 0 || judged[j] == 0)) {
      return stop;
    }
    double distance = loop.domain.norm(loop.domain.subtract(at.point(), stop.pointOr(at).point()));
    return Vectors.maxAbs(ErrorLevel.of(at, at.derivative()).multiples(at.residual())) * EPS
            <= Math.max(POLISH, loop.settings.tolerance())
        ? new Termination<>(
            stop.reason(),
            stop.message(),
            at,
            stop.error().stream().map(e -> e + distance).findAny())
        : Termination.of(
            StopReason.STALLED,
            "|F| = %.1e is above the rounding of some equation: the sizes of the unknowns are too"
                + " far apart for this solver",
            at.norm());
  }
}
