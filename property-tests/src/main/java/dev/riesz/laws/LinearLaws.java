package dev.riesz.laws;

import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The laws of a linear operator A and its adjoint A*. They are tried in stages, since a later law
 * means nothing if an earlier one is broken. The first stage also estimates the norms of A and A*,
 * on which the tolerances of all later laws depend.
 */
final class LinearLaws<X, Y> {
  /** Linearity is also tried on multiples this large, which reveal clipping. */
  private static final double LARGE_MULTIPLE = 1e6;

  /** Linearity is also tried on multiples this small, which reveal a threshold. */
  private static final double SMALL_MULTIPLE = 1e-6;

  /**
   * The adjoint identity gets at least one trial for each pairing of the two kinds of {@link
   * Draws}.
   */
  private static final int LEAST_ADJOINT_TRIALS = 4;

  /** The matrix gets one trial for each kind of {@link Draws}. */
  private static final int MATRIX_TRIALS = 2;

  final Action<X, Y> forward;
  final Action<Y, X> backward;
  private final CheckRun run;
  private final LinearOperator<X, Y> a;
  private final CheckedSpace<X> in;
  private final CheckedSpace<Y> out;
  private final int trials;

  LinearLaws(CheckRun run, LinearOperator<X, Y> a, CheckedSpace<X> in, CheckedSpace<Y> out) {
    this.run = run;
    this.a = a;
    this.in = in;
    this.out = out;
    this.forward = new Action<>("apply", in, out, a::apply);
    this.backward = new Action<>("applyAdjoint", out, in, a::applyAdjoint);
    this.trials = Math.min(in.trials(), out.trials());
  }

  /** Tries all laws, and returns whether the operator is linear with a true adjoint. */
  boolean check() {
    return checkLinear() && checkInPlaceMatrixAndAdjoint();
  }

  /** Tries the laws that follow {@link #checkLinear}, and returns whether the adjoint is true. */
  boolean checkInPlaceMatrixAndAdjoint() {
    run.law(
        Law.IN_PLACE,
        () -> {
          inPlace(forward, a::applyInto);
          inPlace(backward, a::applyAdjointInto);
        });
    run.law(Law.MATRIX, () -> a.matrix().ifPresent(this::matrix));
    return checkAdjoint();
  }

  /** Tries the laws without which nothing else about the operator can be measured. */
  boolean checkLinear() {
    return run.law(
            Law.FINITE,
            () -> {
              out.expectFinite(a.apply(in.draw()), "the result of apply");
              in.expectFinite(a.applyAdjoint(out.draw()), "the result of applyAdjoint");
            })
        && run.law(Law.ARGUMENTS_UNCHANGED, () -> both(this::argumentUnchanged))
        && run.law(
            Law.FINITE,
            () -> {
              forward.estimateNorm(a::applyAdjoint);
              backward.estimateNorm(a::apply);
            })
        && run.law(Law.RESULTS_KEPT, () -> both(this::resultKept))
        && run.law(Law.LINEARITY, () -> both(this::linearity));
  }

  /**
   * Tries the adjoint identity, and that {@code adjoint()} swaps the two maps. Returns whether both
   * hold.
   */
  boolean checkAdjoint() {
    return run.law(
        Law.ADJOINT,
        () -> {
          adjointIdentity();
          LinearOperator<Y, X> view = a.adjoint();
          agrees(backward, view::apply, "adjoint().apply");
          agrees(forward, view::applyAdjoint, "adjoint().applyAdjoint");
        });
  }

  private void both(Consumer<Action<?, ?>> law) {
    law.accept(forward);
    law.accept(backward);
  }

  /** The error to allow in the image y of x: rounding, and the stated accuracy. */
  private <U, V> double slack(Action<U, V> map, U x, V y) {
    return map.slack(x, y)
        + run.accuracy * Math.max(map.out.roundingScale(y), map.norm() * map.in.norm(x));
  }

  private <U, V> void argumentUnchanged(Action<U, V> map) {
    U x = map.in.draw();
    CheckedSpace.Watch watch = map.in.watch(x);
    map.apply(x);
    watch.unchanged(
        map.name + " leaves its argument unchanged", map.name + " writes into its argument");
  }

  private <U, V> void resultKept(Action<U, V> map) {
    U x = map.in.draw();
    V y = map.apply(x);
    CheckedSpace.Watch watch = map.out.watch(y);
    map.apply(map.in.draw());
    watch.unchanged(
        "a result outlasts the next call", map.name + " reuses one buffer for its results");
    run.bound(
        map.name + " gives the same result again",
        map.out.distance(map.apply(x), y),
        slack(map, x, y),
        map.name + " keeps state between calls");
  }

  private <U, V> void linearity(Action<U, V> map) {
    HilbertSpace<U> from = map.in.space;
    HilbertSpace<V> to = map.out.space;
    run.bound(
        map.name + "(0) = 0",
        to.norm(map.apply(from.zero())),
        0,
        map.name + " adds a constant: it is affine, not linear");
    for (int trial = 0; trial < trials; trial++) {
      List<U> v = map.in.draw(2);
      V first = map.apply(v.get(0));
      V second = map.apply(v.get(1));

      double scale = trial % 3 == 0 ? LARGE_MULTIPLE : trial % 3 == 1 ? SMALL_MULTIPLE : 1;
      // Every second p is negative, which reveals an absolute value.
      double p = scale * (trial % 2 == 0 ? -1 : 1) * Math.abs(run.scalar());
      double q = scale * run.scalar();
      run.bound(
          map.name + "(ax + by) = a " + map.name + "(x) + b " + map.name + "(y)",
          map.out.distance(
                  map.apply(from.combine(p, v.get(0), q, v.get(1))),
                  to.combine(p, first, q, second))
              / scale,
          2 * (slack(map, v.get(0), first) + slack(map, v.get(1), second)),
          map.name
              + " is not linear"
              + (scale == SMALL_MULTIPLE
                  ? " on small arguments: an absolute tolerance or a threshold?"
                  : ""));
    }
  }

  /**
   * The dot-product test, (Ax, y) = (x, A*y). All trials are made before any is judged, since the
   * tolerance depends on the largest |(Ax, y)|/(‖A‖‖x‖‖y‖) among them.
   */
  private void adjointIdentity() {
    record Trial<X, Y>(X x, Y y, double defect, double slack, double scale) {}
    List<Trial<X, Y>> tried = new ArrayList<>();
    double largestCosine = 0;
    for (int trial = 0; trial < Math.max(LEAST_ADJOINT_TRIALS, trials); trial++) {
      X x = in.draw();
      // Skipping a draw pairs each kind of x with each kind of y.
      Y y = trial % 2 == 0 ? out.draw() : List.of(out.draw(), out.draw()).get(1);
      Y image = forward.apply(x);
      X adjointImage = backward.apply(y);
      double left = out.space.inner(image, y);
      double ofInnerProducts = out.slack(image, y) + in.slack(x, adjointImage);
      double ofArguments =
          forward.rounding()
              * forward.norm()
              * (in.roundingScale(x) * out.norm(y) + in.norm(x) * out.roundingScale(y));
      double slack =
          ofInnerProducts
              + ofArguments
              + forward.noise(x, image) * out.norm(y)
              + backward.noise(y, adjointImage) * in.norm(x);
      double scale = Math.max(forward.norm() * in.norm(x) * out.norm(y), Double.MIN_NORMAL);
      largestCosine = Math.max(largestCosine, Math.abs(left) / scale);
      tried.add(new Trial<>(x, y, left - in.space.inner(x, adjointImage), slack, scale));
    }
    for (Trial<X, Y> t : tried) {
      // The accuracy refers to (Ax, y), which for long random vectors is far below |A||x||y|.
      run.bound(
          "(Ax, y) = (x, A*y)",
          t.defect(),
          t.slack() + run.accuracy * largestCosine * t.scale(),
          () -> new AdjointHints<>(a, in, out).explain(t.x(), t.y()));
    }
  }

  /** Checks on one vector that another way to compute a map gives the same result. */
  private <U, V> void agrees(Action<U, V> map, Function<U, V> other, String name) {
    U x = map.in.draw();
    V y = map.apply(x);
    run.bound(
        name + " = " + map.name,
        map.out.distance(other.apply(x), y),
        slack(map, x, y),
        name + " computes something else");
  }

  /** Checks the form of a map that writes into a target, also where the target is the argument. */
  private <U, V> void inPlace(Action<U, V> map, BiFunction<U, V, V> into) {
    String name = map.name + "Into";
    U x = map.in.draw();
    V expected = map.out.copy(map.apply(x));
    double slack = slack(map, x, expected);
    CheckedSpace.Watch watch = map.in.watch(x);
    // The target starts with contents as large as the result, so that they show if they are used.
    V stale = map.out.draw();
    double ratio = map.out.norm(expected) / map.out.norm(stale);
    V result =
        into.apply(
            x, ratio > 0 && Double.isFinite(ratio) ? map.out.space.scale(ratio, stale) : stale);
    watch.unchanged(name + " leaves its argument unchanged", name + " writes into its argument");
    run.bound(
        name + " = " + map.name,
        map.out.distance(result, expected),
        slack,
        name + " differs: does it add to the target's old contents?");
    map.out.overwrite(result);
    watch.unchanged("the result aliases only the target", name + " returns its argument");
    if (a.domain().equals(a.codomain())) {
      U argument = map.in.copy(x);
      @SuppressWarnings("unchecked") // equal spaces hold the same vectors
      V target = (V) argument;
      run.bound(
          name + " = " + map.name + " when the target is the argument",
          map.out.distance(into.apply(argument, target), expected),
          slack,
          name + " overwrites the target before it has read the aliased argument");
    }
  }

  private void matrix(Matrix matrix) {
    Components<X> from = Spaces.components(in.space, "an operator with a matrix");
    Components<Y> to = Spaces.components(out.space, "an operator with a matrix");
    for (int trial = 0; trial < MATRIX_TRIALS; trial++) {
      agrees(
          forward,
          x -> to.fromComponents(matrix.times(from.toComponents(x))),
          "the product with matrix()");
    }
  }
}
