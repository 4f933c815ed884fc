package dev.riesz.solve.internal.loop;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.Terms;
import dev.riesz.space.HilbertSpace;

/** The largest size that each unknown and each equation has had in a run, without weights. */
final class Peaks<X, Y> {
  private final FrechetDifferentiable<X, Y> f;
  double[] unknowns = new double[0];
  double[] equations = new double[0];

  Peaks(FrechetDifferentiable<X, Y> f) {
    this.f = f;
  }

  void add(Iterate<X, Y> at) {
    unknowns = raise(unknowns, f.domain(), at.point());
    equations = raise(equations, f.codomain(), at.weighted(null).residual());
  }

  private <V> double[] raise(double[] peaks, HilbertSpace<V> space, V v) {
    double[] now =
        Terms.areByRows(f)
            ? space.components().orElseThrow().toComponents(v)
            : new double[] {space.norm(v)};
    for (int i = 0; i < now.length; i++) {
      now[i] = Math.max(peaks.length == 0 ? 0 : peaks[i], Math.abs(now[i]));
    }
    return now;
  }
}
