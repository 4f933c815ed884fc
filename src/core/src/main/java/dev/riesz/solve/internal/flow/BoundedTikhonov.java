package dev.riesz.solve.internal.flow;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Sparse;
import dev.riesz.internal.SparseAlgebra;
import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.Router;
import dev.riesz.linear.internal.StepOptions;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Operators;
import dev.riesz.operator.internal.Entries;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.Bounds;
import dev.riesz.space.ArraySpace;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.GramSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.WeightedSpace;
import dev.riesz.space.internal.Metric;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimises ‖Jy − b‖² + ε‖y − y₀‖² within bounds, by a primal-dual interior method. In a Sobolev
 * norm, cutting values off at a bound is no projection, and an active set moves by one node at a
 * time. Here the barrier only adds to the Gram matrix's diagonal, and the number of solves hardly
 * depends on the mesh.
 */
final class BoundedTikhonov<X, Y> {
  private static final int MOST_SOLVES = 60;

  private final Bounds<X> box;
  private final HilbertSpace<X> domain;
  private final Components<X> entries;
  private final Sparse gram;
  private final Router router;

  /** Returns null if the problem has no bounds. */
  static <X, Y> @Nullable BoundedTikhonov<X, Y> of(SolverLoop<X, Y> loop) {
    Bounds<X> box = Bounds.of(loop.problem);
    return box == null ? null : new BoundedTikhonov<>(box, loop.domain, loop.router);
  }

  private BoundedTikhonov(Bounds<X> box, HilbertSpace<X> domain, Router router) {
    this.box = box;
    this.domain = domain;
    this.router = router;
    this.entries = domain.components().orElseThrow();
    Metric metric = Spaces.metric(domain);
    Sparse known = metric == null ? null : metric.gram().get();
    EuclideanSpace plain = EuclideanSpace.of(entries.dimension());
    this.gram =
        known != null
            ? known
            : Entries.of(LinearOperator.of(plain, plain, entries::gram, entries::gram));
  }

  /** The point within the bounds that is nearest in the domain's norm. */
  X nearest(X point) {
    return gram.isDiagonal() ? box.clamp(point) : solve(null, point, 1, point);
  }

  /** The misfit ‖Jy − b‖². */
  record Misfit<X, Y>(LinearOperator<X, Y> j, Y b) {}

  /**
   * @param free the minimiser without the bounds
   */
  X solve(@Nullable Misfit<X, Y> misfit, X reference, double epsilon, X free) {
    double[] y = entries.toComponents(free);
    int n = y.length;
    double margin =
        0.1
            * Vectors.maxAbs(
                Vectors.combine(1, y, -1, entries.toComponents(box.clamp(free)), new double[n]));
    if (margin <= 64 * EPS * Vectors.maxAbs(y)) {
      return box.clamp(free);
    }
    // Side k bounds component k/2, from below if k is even.
    int[] sides =
        IntStream.range(0, 2 * n)
            .filter(k -> Double.isFinite(bound(k)) && box.lower[k / 2] < box.upper[k / 2])
            .toArray();
    Arrays.setAll(
        y,
        j -> {
          double room = Math.min(margin, (box.upper[j] - box.lower[j]) / 4);
          return Math.max(box.lower[j] + room, Math.min(box.upper[j] - room, y[j]));
        });
    X shift = domain.subtract(entries.fromComponents(y), free);
    double
        first =
            (epsilon * domain.inner(shift, shift)
                    + (misfit == null
                        ? 0
                        : Math.pow(misfit.j().codomain().norm(misfit.j().apply(shift)), 2)))
                / Math.max(1, sides.length),
        mu = first;
    double[] prices = Vectors.tabulate(sides.length, s -> first / slack(sides[s], y)),
        pull = gram.times(entries.toComponents(reference));
    for (int pass = 0;
        pass < MOST_SOLVES && (pass == 0 || (sides.length > 0 && mu > 1e-16 * first));
        pass++) {
      Deadline.checkInSolve();
      if (IntStream.of(sides).anyMatch(k -> slack(k, y) <= 4 * Math.ulp(bound(k)))) {
        break;
      }
      double[]
          stiffness =
              Vectors.tabulate(n, j -> box.lower[j] == box.upper[j] ? 1e12 * gram.get(j, j) : 0),
          force = Vectors.product(stiffness, y);
      for (int s = 0; s < sides.length; s++) {
        int k = sides[s];
        double gap = slack(k, y), spring = prices[s] / gap / epsilon;
        stiffness[k / 2] += spring;
        force[k / 2] += spring * y[k / 2] + sign(k) * mu / gap / epsilon;
      }
      double[] move = target(misfit, stiffness, Vectors.combine(1, force, 1, pull, force), epsilon),
          change = new double[sides.length];
      Vectors.combine(1, move, -1, y, move);
      double t = 1, dual = 1;
      for (int s = 0; s < sides.length; s++) {
        int k = sides[s];
        double gap = slack(k, y), widening = sign(k) * move[k / 2];
        change[s] = (mu - prices[s] * widening) / gap - prices[s];
        t = widening < 0 ? Math.min(t, -0.99 * gap / widening) : t;
        dual = change[s] < 0 ? Math.min(dual, -0.99 * prices[s] / change[s]) : dual;
      }
      Vectors.combine(1, y, t, move, y);
      Vectors.combine(1, prices, dual, change, prices);

      mu =
          IntStream.range(0, sides.length)
                  .mapToDouble(s -> prices[s] * slack(sides[s], y))
                  .average()
                  .orElse(0)
              * (Math.min(t, dual) > 0.7 ? 0.05 : 0.3);
    }
    IntStream.of(sides).filter(k -> slack(k, y) < 1e-7 * margin).forEach(k -> y[k / 2] = bound(k));
    return box.clamp(entries.fromComponents(y));
  }

  private double bound(int side) {
    return (side % 2 == 0 ? box.lower : box.upper)[side / 2];
  }

  private static double sign(int side) {
    return side % 2 == 0 ? 1 : -1;
  }

  private double slack(int side, double[] y) {
    return sign(side) * (y[side / 2] - bound(side));
  }

  /** The minimiser of ‖Jy − b‖² + ε(yᵀ(G + diag(stiffness))y − 2·forceᵀy). */
  private double[] target(
      @Nullable Misfit<X, Y> misfit, double[] stiffness, double[] force, double epsilon) {
    Sparse stiff = SparseAlgebra.sum(gram, Sparse.diagonal(stiffness));
    int[] rows = new int[stiff.size()];
    for (int i = 0; i < stiff.rows; i++) {
      Arrays.fill(rows, stiff.starts[i], stiff.starts[i + 1], i);
    }
    ArraySpace space =
        gram.isDiagonal()
            ? WeightedSpace.of(stiff.values)
            : GramSpace.ofEntries(stiff.rows, rows, stiff.indices, stiff.values);
    double[] centre = space.gramInverse(force);
    if (misfit == null) {
      return centre;
    }
    LinearOperator<double[], Y> j = misfit.j().compose(Operators.embedding(space, domain));
    return space.add(
        centre,
        new StepOptions<double[]>(router, OptionalDouble.empty(), 1e-10, null)
            .prepare(j)
            .solutions(j.codomain().subtract(misfit.b(), j.apply(centre)))
            .apply(epsilon));
  }
}
