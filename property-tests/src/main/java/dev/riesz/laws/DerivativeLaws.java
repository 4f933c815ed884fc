package dev.riesz.laws;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The laws of a differentiable map at one point. */
final class DerivativeLaws<X, Y> {
  /**
   * The relative error allowed by default. It lets finite differences pass, even with a poor step.
   */
  static final double DEFAULT_ACCURACY = 1e-6;

  /** The adjoint is tested again in scaled units only up to this many unknowns. */
  private static final int MOST_PARAMETERS = 100;

  /** That test is made only if the components of x differ in size by this factor. */
  private static final double UNLIKE_SIZES = 1e3;

  /**
   * The search for a second point starts with this step, which {@link CheckedMap} allows along a
   * direction in proportion to x.
   */
  private static final double LONGEST_STEP = 0.25;

  /** That search ends at this step, which rounding would swallow. */
  private static final double SHORTEST_STEP = 1e-16;

  /** The ratio of its steps. It is large, since any point with another value serves. */
  private static final double STEP_RATIO = 16;

  private final CheckRun run;
  private final FrechetDifferentiable<X, Y> f;
  private final CheckedSpace<X> in;
  private final CheckedSpace<Y> out;
  private final X x;

  DerivativeLaws(
      CheckRun run,
      FrechetDifferentiable<X, Y> f,
      X point,
      CheckedSpace<X> in,
      CheckedSpace<Y> out) {
    this.run = run;
    this.f = f;
    this.in = in;
    this.out = out;
    in.expectFinite(point, "the point");
    this.x = in.copy(point);
  }

  void check() {
    if (!run.law(Law.FINITE, this::finite)
        || !run.law(Law.ARGUMENTS_UNCHANGED, this::pointUnchanged)) {
      return;
    }
    CheckedMap<X, Y> map = new CheckedMap<>(f, x, in, out);
    LinearLaws<X, Y> linear = new LinearLaws<>(run, map.derivative, in, out);
    boolean sound =
        run.law(
                Law.SPACES,
                () -> {
                  run.expectEqual(map.derivative.domain(), f::domain, "F'(x) has the domain of F");
                  run.expectEqual(
                      map.derivative.codomain(), f::codomain, "F'(x) has the codomain of F");
                })
            && run.about("A = F'(x)", linear::checkLinear);
    if (!sound) {
      return;
    }
    if (run.about("A = F'(x)", linear::checkInPlaceMatrixAndAdjoint)) {
      run.about("A = F'(x) on steps in proportion to x", () -> adjointInProportion(map.derivative));
    }
    X other = secondPoint(map);
    if (run.law(Law.RESULTS_KEPT, () -> valueKept(map, other))
        && run.law(Law.DERIVATIVE_KEPT, () -> derivativeKept(other))) {
      run.law(Law.LINEARIZATION, () -> linearization(map, other));
      run.law(
          Law.TAYLOR,
          () -> {
            new TaylorLaw<>(run, map).check();
            SmoothTaylorLaw.check(run, map);
          });
    }
  }

  private void finite() {
    run.expect(
        f.isDefinedAt(in.copy(x)), "F is defined at the point", "isDefinedAt is false there");
    out.expectFinite(f.apply(in.copy(x)), "F(x)");
  }

  private void pointUnchanged() {
    CheckedSpace.Watch watch = in.watch(x);
    BiConsumer<String, Runnable> call =
        (name, operation) -> {
          operation.run();
          watch.unchanged(name + " leaves the point unchanged", name + " writes into the point");
        };
    call.accept("isDefinedAt", () -> f.isDefinedAt(x));
    call.accept("apply", () -> f.apply(x));
    call.accept("derivative", () -> f.derivative(x).apply(in.draw()));
    call.accept("linearize", () -> f.linearize(x).derivative().get().applyAdjoint(out.draw()));
  }

  /**
   * Where parameters differ greatly in size, so do the columns of F′(x), and the large ones hide an
   * error of the adjoint in the small. In units of each parameter's size they count alike.
   */
  private boolean adjointInProportion(LinearOperator<X, Y> j) {
    if (in.space.components().isEmpty() || !in.drawsByDefault() || in.dimension > MOST_PARAMETERS) {
      return true;
    }
    Components<X> c = in.space.components().get();
    double[] sizes = Vectors.map(c.toComponents(x), Math::abs);
    double smallest = Arrays.stream(sizes).min().orElseThrow();
    if (smallest == 0 || Vectors.maxAbs(sizes) < UNLIKE_SIZES * smallest) {
      return true;
    }
    EuclideanSpace units = EuclideanSpace.of(sizes.length);
    LinearOperator<double[], Y> scaled =
        LinearOperator.of(
            units,
            out.space,
            u -> j.apply(c.fromComponents(Vectors.product(u, sizes))),
            w -> Vectors.product(c.gram(c.toComponents(j.applyAdjoint(w))), sizes));
    LinearLaws<double[], Y> laws =
        new LinearLaws<>(
            run, scaled, new CheckedSpace<>(run, units, Generators.vectors(units)), out);
    return laws.checkLinear() && laws.checkAdjoint();
  }

  /** A point where F has another value, as far off as the region allows; x if there is none. */
  private X secondPoint(CheckedMap<X, Y> map) {
    for (Directions<X> family : Directions.at(run, in, x)) {
      List<Supplier<X>> variants = Directions.variants(in, x, family.source().get());
      for (double h = LONGEST_STEP; h > SHORTEST_STEP; h /= STEP_RATIO) {
        for (Supplier<X> v : variants) {
          X other = in.space.combine(1, x, h, v.get());
          if (map.valueAt(other).filter(y -> out.distance(y, map.value) > 0).isPresent()) {
            return other;
          }
        }
      }
    }
    return x;
  }

  private void valueKept(CheckedMap<X, Y> map, X other) {
    CheckedSpace.Watch watch = out.watch(f.apply(x));
    f.apply(other);
    watch.unchanged("a value outlasts the next call", "apply reuses one buffer for its results");
    run.bound(
        "F gives the same value again",
        out.distance(f.apply(x), map.value),
        valueSlack(map),
        "F keeps state between calls");
  }

  /**
   * The rounding error to allow in F(x). Near a root that is a small difference of terms which are
   * about as large as F′(x)x, so their size counts too.
   */
  private double valueSlack(CheckedMap<X, Y> map) {
    X v = Directions.at(run, in, x).get(0).source().get();
    return out.rounding
        * (out.roundingScale(map.value)
            + out.roundingScale(map.derivative.apply(x))
            + out.roundingScale(map.derivative.apply(v)));
  }

  private void derivativeKept(X other) {
    f.apply(x);
    LinearOperator<X, Y> j = f.derivative(x);
    Sample sample = new Sample(j);
    f.apply(other);
    sample.expect(
        j, "F'(x) outlasts a call of apply", "the derivative reads state that apply overwrites");
    sample.expect(
        f.derivative(x),
        "F'(x) does not depend on earlier calls",
        "derivative reuses work from the last call of apply, which was at another point");
    f.derivative(other).apply(sample.v);
    sample.expect(j, "F'(x) outlasts a call of derivative", "all derivatives share one buffer");
  }

  private void linearization(CheckedMap<X, Y> map, X other) {
    Sample sample = new Sample(f.derivative(x));
    Linearization<X, Y> both = f.linearize(x);
    f.linearize(other).derivative().get().apply(sample.v);
    run.bound(
        "linearize(x).value() = F(x)",
        out.distance(both.value(), map.value),
        valueSlack(map),
        "linearize computes another value, or a later call overwrites it");
    sample.expect(
        both.derivative().get(),
        "linearize(x).derivative() = F'(x)",
        "linearize computes another derivative, or a later call overwrites the work that it"
            + " shares");
  }

  /**
   * The images of two vectors under a derivative and its adjoint, kept to compare with later ones.
   */
  private final class Sample {
    final X v = Directions.at(run, in, x).get(0).source().get();
    final Y w = out.draw();
    final Y image;
    final X adjointImage;

    Sample(LinearOperator<X, Y> j) {
      image = out.copy(j.apply(v));
      adjointImage = in.copy(j.applyAdjoint(w));
    }

    void expect(LinearOperator<X, Y> j, String claim, String hint) {
      run.bound(claim, out.distance(j.apply(v), image), out.slack(image), hint);
      run.bound(claim, in.distance(j.applyAdjoint(w), adjointImage), in.slack(adjointImage), hint);
    }
  }
}
