package dev.riesz.function.internal.collocation;

import dev.riesz.autodiff.Real;
import dev.riesz.function.Mesh;
import dev.riesz.function.Unknown;
import dev.riesz.function.Values;
import dev.riesz.function.internal.collocation.Quadrature.Panel;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a formula sees at one point, during one pass over the rows. */
final class Reader implements Values {
  private static final double[] ONE = {1};

  private final Pass pass;
  private final Layout layout;
  private final @Nullable Site site;

  /** Whether this is the point of the row itself, and not one within an integral. */
  private final boolean isRow;

  Reader(Pass pass, @Nullable Site site, boolean isRow) {
    this.pass = pass;
    this.layout = pass.layout;
    this.site = site;
    this.isRow = isRow;
  }

  private Site site() {
    if (site == null) {
      throw new IllegalArgumentException(
          "a condition has no point of its own, so it reads a function by at(u, point)");
    }
    return site;
  }

  @Override
  public double x() {
    return site().x();
  }

  @Override
  public Real of(Unknown unknown) {
    int u = layout.description.indexOf(unknown);
    if (!layout.isFunction(u)) {
      return pass.read(new Reading(u, 0, layout.offset(u, 0), ONE, 1, false));
    }
    return isRow ? read(u, unknown.primes(), site(), true) : at(unknown, x());
  }

  Real read(int u, int derivative, Site at, boolean local) {
    double factor = local && derivative > 0 && derivative == layout.order(u) ? pass.viscosity : 1;
    for (int d = 0; d < derivative; d++) {
      factor *= 2 / layout.mesh.length(at.piece());
    }
    return pass.read(
        new Reading(
            u, derivative, layout.offset(u, at.piece()), at.basis(derivative), factor, local));
  }

  @Override
  public Real at(Unknown function, double point) {
    return at(function, function.primes(), point);
  }

  /** Beyond the mesh of an unbounded interval, a function has its value at the end. */
  private Real at(Unknown function, int derivative, double point) {
    Description description = layout.description;
    int u = description.indexOf(function);
    if (!layout.isFunction(u)) {
      throw new IllegalArgumentException(function + " is a number, which has no value at a point");
    }
    double last = layout.mesh.breakAt(layout.mesh.pieces());
    if (!description.holds(point)) {
      pass.noteOutside(function, point);
      return Real.of(Double.NaN);
    }
    boolean here = site != null && point == site.x();
    return read(
        u, derivative, here ? site() : Site.at(layout.mesh, Math.min(point, last)), here && isRow);
  }

  @Override
  public Real at(Unknown function, Real point) {
    Real value = at(function, point.value());
    double slope = pass.untracked(() -> at(function, function.primes() + 1, point.value()));
    return value.plus(point.chain(0, slope));
  }

  @Override
  public Real integral(double from, double to, Function<Values, Real> integrand) {
    double a = withinMesh(from), b = withinMesh(to);
    if (!(a != b && Double.isFinite(b - a))) {
      return Real.of(a == b ? 0 : Double.NaN);
    }
    double low = Math.min(a, b), high = Math.max(a, b);
    double diagonal = site == null ? Double.NaN : site.x();
    Quadrature.Integrand plain =
        (panel, k) -> pass.untracked(() -> integrand.apply(within(panel, k)));
    Real sum = Real.of(0);
    for (Panel panel :
        pass.rule(low, high, () -> Quadrature.rule(layout.mesh, low, high, diagonal, plain))) {
      Real part = Real.of(0);
      for (int k = 0; k < panel.nodes().length; k++) {
        part = part.plus(integrand.apply(within(panel, k)).times(panel.weights()[k]));
      }
      sum = sum.plus(part);
    }
    return a < b ? sum : sum.negate();
  }

  private double withinMesh(double limit) {
    if (Double.isInfinite(limit) && limit != layout.description.to) {
      throw new IllegalArgumentException(
          "an integral can reach infinity only if the equation's interval does");
    }
    return Double.isInfinite(limit) ? layout.mesh.breakAt(layout.mesh.pieces()) : limit;
  }

  private Values within(Panel panel, int node) {
    Mesh mesh = layout.mesh;
    double s = panel.nodes()[node];
    return new Reader(
        pass, panel.piece() < 0 ? Site.at(mesh, s) : Site.node(mesh, panel.piece(), node), false);
  }
}
