package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Compares a derivative with the change of its map, in norm and then component by component. */
final class TaylorLaw<X, Y> {
  static final String CLAIM = "F(x + hv) - F(x) - h F'(x)v = O(h^2)";

  private final CheckRun run;
  private final CheckedMap<X, Y> site;
  private final CheckedSpace<Y> out;
  private final double accuracy;
  private final double valueSize;

  TaylorLaw(CheckRun run, CheckedMap<X, Y> site) {
    this.run = run;
    this.site = site;
    this.out = site.out;
    this.accuracy = Math.max(run.accuracy, out.rounding);
    this.valueSize = out.size(site.value);
  }

  void check() {
    Set<TaylorRemainders.Verdict> seen = EnumSet.noneOf(TaylorRemainders.Verdict.class);
    List<Directions<X>> families = Directions.at(run, site.in, site.x);
    for (Directions<X> family : families) {
      for (int trial = Math.min(site.in.trials(), out.trials()) / 4 + 1; trial > 0; trial--) {
        seen.add(along(family));
      }
    }
    seen.remove(TaylorRemainders.Verdict.BLOCKED);
    if (seen.isEmpty()) {
      site.rethrow();
      run.expect(
          false,
          CLAIM,
          "F is undefined or not finite at every point tried near x: check at an interior point");
    }
    if (seen.equals(EnumSet.of(TaylorRemainders.Verdict.FLAT))) {
      flat(families.get(0).source().get());
    }
  }

  private TaylorRemainders.Verdict along(Directions<X> family) {
    // One image may be small by chance, so several set the scale.
    List<Y> images = Stream.generate(family.source()).limit(3).map(site.derivative::apply).toList();
    double tolerance = 0;
    for (Y image : images) {
      tolerance =
          Math.max(
              tolerance,
              Math.min(accuracy * out.size(image), Math.max(accuracy, 1e-3) * out.norm(image)));
    }
    for (Supplier<X> variant : Directions.variants(site.in, site.x, family.source().get())) {
      X v = variant.get();
      TaylorRemainders.Outcome<Y> outcome =
          new TaylorRemainders<>(site, v, out::norm, valueSize, tolerance)
              .descend(family.natural(), accuracy);
      if (outcome.verdict() == TaylorRemainders.Verdict.DISAGREES) {
        run.bound(
            CLAIM,
            out.norm(outcome.error()),
            tolerance,
            () -> explain(v, outcome, OptionalInt.empty()));
      }
      if (outcome.verdict() == TaylorRemainders.Verdict.AGREES
          && out.space.components().isPresent()) {
        smallRows(out.space.components().get(), family, v, outcome.h(), images);
      }
      if (outcome.verdict() != TaylorRemainders.Verdict.BLOCKED) {
        return outcome.verdict();
      }
    }
    return TaylorRemainders.Verdict.BLOCKED;
  }

  /**
   * A wrong row that is far smaller than the others does not show in the norm. Each row is held to
   * its own scale, but only where its error is too steady to be the noise of a finite difference.
   */
  private void smallRows(
      Components<Y> rows, Directions<X> family, X v, double agreed, List<Y> images) {
    List<CheckedMap.Step<Y>> steps = new ArrayList<>();
    for (int k = 0; k < 4; k++) {
      site.step(v, Math.min(agreed, 0x1p-15) / Math.pow(2.7, k)).ifPresent(steps::add);
    }
    if (steps.size() < 4) {
      return;
    }
    double[][] errors = new double[3][];
    Arrays.setAll(errors, k -> rows.toComponents(site.extrapolate(steps.get(k), steps.get(k + 1))));
    double[] raw = rows.toComponents(steps.get(0).error());
    double[] change = rows.toComponents(steps.get(3).change());
    double[] value = rows.toComponents(site.value);
    List<double[]> slopes = images.stream().map(rows::toComponents).toList();
    IntToDoubleFunction allowed =
        i -> {
          double scale = Math.abs(value[i]) + Math.abs(raw[i] - errors[0][i]) / steps.get(0).h();
          for (double[] slope : slopes) {
            scale += Math.abs(slope[i]);
          }
          return 10 * accuracy * scale;
        };
    double[] excess =
        Vectors.tabulate(
            value.length,
            i -> {
              double size = Math.abs(errors[0][i]);
              double spread =
                  Math.abs(errors[0][i] - errors[1][i]) + Math.abs(errors[0][i] - errors[2][i]);
              return change[i] != 0 && spread < 1e-5 * size ? size / allowed.applyAsDouble(i) : 0;
            });
    int row = Hints.largest(excess);
    if (excess[row] > 1) {
      ToDoubleFunction<Y> entry = y -> Math.abs(rows.toComponents(y)[row]);
      double tolerance = allowed.applyAsDouble(row);
      TaylorRemainders.Outcome<Y> outcome =
          new TaylorRemainders<>(site, v, entry, Math.abs(value[row]), tolerance)
              .descend(family.natural(), accuracy);
      if (outcome.verdict() == TaylorRemainders.Verdict.DISAGREES) {
        run.bound(
            CLAIM,
            entry.applyAsDouble(outcome.error()),
            tolerance,
            () -> explain(v, outcome, OptionalInt.of(row)));
      }
    }
  }

  /** F did not move, so the claimed change must be one that rounding could have swallowed. */
  private void flat(X v) {
    double scale = valueSize;
    for (double h : new double[] {1, -1, 16, -16}) {
      scale = Math.max(scale, site.step(v, h).map(step -> out.norm(step.change())).orElse(0.0));
    }
    run.bound(
        CLAIM,
        out.norm(site.derivative.apply(v)),
        out.rounding * scale / TaylorRemainders.FIRST_STEP,
        "F is constant near x, but the derivative is not zero");
  }

  private String explain(X v, TaylorRemainders.Outcome<Y> outcome, OptionalInt knownRow) {
    Y claimed = site.derivative.apply(v);
    Y measured = out.space.add(claimed, outcome.error());
    double h = outcome.h();
    Optional<Y> mirrored = errorAlong(site.in.space.scale(-1, v), h);
    if (knownRow.isEmpty()
        && mirrored.isPresent()
        && out.norm(out.space.add(mirrored.get(), outcome.error()))
            > out.norm(outcome.error()) / 2) {
      return "F has a kink at x: its slopes along v and -v do not match";
    }
    List<String> findings = new ArrayList<>();
    if (knownRow.isEmpty() && (out.dimension != 1 || site.in.dimension == 1)) {
      Hints.fit(out.space, claimed, measured, h == TaylorRemainders.FIRST_STEP ? 0.05 : 1e-3)
          .ifPresent(
              c ->
                  findings.add(
                      "in F'(x)v, " + Hints.factor(c, "a factor lost in the chain rule?")));
    }
    out.space
        .components()
        .ifPresent(
            rows -> {
              double[] error = rows.toComponents(outcome.error());
              int row = knownRow.orElse(Hints.largest(error));
              boolean alone =
                  knownRow.isPresent() || Math.abs(error[row]) > 0.999 * Vectors.norm(error);
              if (alone || findings.isEmpty()) {
                List<Integer> columns =
                    Hints.culprits(
                        site.in.space,
                        v,
                        u ->
                            errorAlong(u, h)
                                .map(e -> rows.toComponents(e)[row])
                                .orElse(Double.NaN));
                findings.add(
                    format(
                        "the error %s in component %d of F%s, where the derivative gives the slope"
                            + " %.6g and F has %.6g",
                        alone ? "is" : "is largest",
                        row,
                        columns.isEmpty()
                            ? ""
                            : " with respect to " + Hints.name(columns) + " of x",
                        rows.toComponents(claimed)[row],
                        rows.toComponents(measured)[row]));
              }
            });
    return findings.isEmpty()
        ? "the remainder falls like h, so a term of the derivative is wrong or missing"
        : Hints.join(findings);
  }

  private Optional<Y> errorAlong(X v, double h) {
    return site.step(v, 4 * h)
        .flatMap(coarse -> site.step(v, h).map(fine -> site.extrapolate(coarse, fine)));
  }
}
