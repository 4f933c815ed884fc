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

/**
 * Compares a derivative with the change of its map, in norm and then component by component.
 *
 * <p>It runs the test of {@link TaylorRemainders} along a few directions v from each family of
 * {@link Directions}, and explains a failure. A row is one component of F, and an image is a vector
 * F′(x)v.
 */
final class TaylorLaw<X, Y> {
  static final String CLAIM = "F(x + hv) - F(x) - h F'(x)v = O(h^2)";

  /** This many images set the scale of the tolerance, since one may be small by chance. */
  private static final int SCALE_IMAGES = 3;

  /**
   * A direction costs dozens of evaluations of F, so it stands for this many trials of other laws.
   */
  private static final int TRIALS_PER_DIRECTION = 4;

  /** Caps the tolerance, as a share of the norm of an image, in a space that magnifies rounding. */
  private static final double MOST_TOLERANCE = 1e-3;

  /** Rows are screened with this many steps, which give three extrapolated errors to compare. */
  private static final int ROW_STEPS = 4;

  /**
   * The longest of those steps. Truncation would spoil a much longer one, and rounding a much
   * shorter.
   */
  private static final double ROW_FIRST_STEP = 0x1p-15;

  /** The ratio of those steps. It is no integer, so that their rounding errors are unrelated. */
  private static final double ROW_STEP_RATIO = 2.7;

  /** The error of a row is systematic if its three estimates agree to this share of it. */
  private static final double ROW_SPREAD = 1e-5;

  /** A single row may be off by this multiple of the accuracy, relative to its own scale. */
  private static final double ROW_MARGIN = 10;

  /** Where F is constant near x, steps up to this long look for the size of its terms. */
  private static final double LONG_STEP = 16;

  /**
   * Takes the place of {@link Hints#UNEXPLAINED} for an error from long steps, which is less exact.
   */
  private static final double COARSE_FIT = 0.05;

  /** An error is said to be in one row if that row has this share of its norm. */
  private static final double SINGLE_ROW_SHARE = 0.999;

  private final CheckRun run;
  private final CheckedMap<X, Y> map;
  private final CheckedSpace<Y> out;
  private final double accuracy;
  private final double valueScale;

  TaylorLaw(CheckRun run, CheckedMap<X, Y> map) {
    this.run = run;
    this.map = map;
    this.out = map.out;
    this.accuracy = Math.max(run.accuracy, out.rounding);
    this.valueScale = out.roundingScale(map.value);
  }

  void check() {
    Set<TaylorRemainders.Verdict> seen = EnumSet.noneOf(TaylorRemainders.Verdict.class);
    List<Directions<X>> families = Directions.at(run, map.in, map.x);
    for (Directions<X> family : families) {
      for (int trial = Math.min(map.in.trials(), out.trials()) / TRIALS_PER_DIRECTION + 1;
          trial > 0;
          trial--) {
        seen.add(checkAlong(family));
      }
    }
    seen.remove(TaylorRemainders.Verdict.BLOCKED);
    if (seen.isEmpty()) {
      map.rethrow();
      run.expect(
          false,
          CLAIM,
          "F is undefined or not finite at every point tried near x: check at an interior point");
    }
    if (seen.equals(EnumSet.of(TaylorRemainders.Verdict.FLAT))) {
      checkConstant(families.get(0).source().get());
    }
  }

  /**
   * Tests one direction of a family. If F has no values along it, its variants are tried in turn.
   */
  private TaylorRemainders.Verdict checkAlong(Directions<X> family) {

    List<Y> images =
        Stream.generate(family.source()).limit(SCALE_IMAGES).map(map.derivative::apply).toList();
    double tolerance = 0;
    for (Y image : images) {
      tolerance =
          Math.max(
              tolerance,
              Math.min(
                  accuracy * out.roundingScale(image),
                  Math.max(accuracy, MOST_TOLERANCE) * out.norm(image)));
    }
    for (Supplier<X> variant : Directions.variants(map.in, map.x, family.source().get())) {
      X v = variant.get();
      TaylorRemainders.Outcome<Y> outcome =
          new TaylorRemainders<>(map, v, out::norm, valueScale, tolerance)
              .judge(family.naturalStep(), accuracy);
      if (outcome.verdict() == TaylorRemainders.Verdict.DISAGREES) {
        run.bound(
            CLAIM,
            out.norm(outcome.error()),
            tolerance,
            () -> explain(v, outcome, OptionalInt.empty()));
      }
      if (outcome.verdict() == TaylorRemainders.Verdict.AGREES
          && out.space.components().isPresent()) {
        checkSmallRows(out.space.components().get(), family, v, outcome.h(), images);
      }
      if (outcome.verdict() != TaylorRemainders.Verdict.BLOCKED) {
        return outcome.verdict();
      }
    }
    return TaylorRemainders.Verdict.BLOCKED;
  }

  /**
   * Looks for a wrong row that is too small beside the others to show in the norm. Each row is
   * compared with its own scale, but only if its error is the same at several steps, and so is not
   * noise. The worst row then gets the full remainder test.
   *
   * @param agreedStep the step at which the derivative agreed in norm
   */
  private void checkSmallRows(
      Components<Y> rows, Directions<X> family, X v, double agreedStep, List<Y> images) {
    List<CheckedMap.Step<Y>> steps = new ArrayList<>();
    for (int k = 0; k < ROW_STEPS; k++) {
      map.step(v, Math.min(agreedStep, ROW_FIRST_STEP) / Math.pow(ROW_STEP_RATIO, k))
          .ifPresent(steps::add);
    }
    if (steps.size() < ROW_STEPS) {
      return;
    }
    double[][] errors = new double[ROW_STEPS - 1][];
    Arrays.setAll(errors, k -> rows.toComponents(map.extrapolate(steps.get(k), steps.get(k + 1))));
    double[] unextrapolated = rows.toComponents(steps.get(0).error());
    double[] change = rows.toComponents(steps.get(ROW_STEPS - 1).change());
    double[] value = rows.toComponents(map.value);
    List<double[]> slopes = images.stream().map(rows::toComponents).toList();
    IntToDoubleFunction allowed =
        i -> {
          // The scale of a row adds its value, its curvature and its slopes.
          double scale =
              Math.abs(value[i]) + Math.abs(unextrapolated[i] - errors[0][i]) / steps.get(0).h();
          for (double[] slope : slopes) {
            scale += Math.abs(slope[i]);
          }
          return ROW_MARGIN * accuracy * scale;
        };
    double[] excess =
        Vectors.tabulate(
            value.length,
            i -> {
              double size = Math.abs(errors[0][i]);
              double spread =
                  Math.abs(errors[0][i] - errors[1][i]) + Math.abs(errors[0][i] - errors[2][i]);
              return change[i] != 0 && spread < ROW_SPREAD * size
                  ? size / allowed.applyAsDouble(i)
                  : 0;
            });
    int row = Hints.largest(excess);
    if (excess[row] > 1) {
      ToDoubleFunction<Y> entry = y -> Math.abs(rows.toComponents(y)[row]);
      double tolerance = allowed.applyAsDouble(row);
      TaylorRemainders.Outcome<Y> outcome =
          new TaylorRemainders<>(map, v, entry, Math.abs(value[row]), tolerance)
              .judge(family.naturalStep(), accuracy);
      if (outcome.verdict() == TaylorRemainders.Verdict.DISAGREES) {
        run.bound(
            CLAIM,
            entry.applyAsDouble(outcome.error()),
            tolerance,
            () -> explain(v, outcome, OptionalInt.of(row)));
      }
    }
  }

  /** Checks, where F did not change at any step, that the predicted change is within rounding. */
  private void checkConstant(X v) {
    double scale = valueScale;
    for (double h : new double[] {1, -1, LONG_STEP, -LONG_STEP}) {
      scale = Math.max(scale, map.step(v, h).map(step -> out.norm(step.change())).orElse(0.0));
    }
    run.bound(
        CLAIM,
        out.norm(map.derivative.apply(v)),
        out.rounding * scale / TaylorRemainders.FIRST_STEP,
        "F is constant near x, but the derivative is not zero");
  }

  /**
   * Names the likely cause of an error: a kink, a constant factor, or certain rows and columns.
   *
   * @param knownRow the row that failed, or empty if the norm did
   */
  private String explain(X v, TaylorRemainders.Outcome<Y> outcome, OptionalInt knownRow) {
    Y claimed = map.derivative.apply(v);
    Y measured = out.space.add(claimed, outcome.error());
    double h = outcome.h();
    // The error of a wrong derivative changes sign with v. That at a kink does not.
    Optional<Y> mirrored = errorAlong(map.in.space.scale(-1, v), h);
    if (knownRow.isEmpty()
        && mirrored.isPresent()
        && out.norm(out.space.add(mirrored.get(), outcome.error()))
            > out.norm(outcome.error()) / 2) {
      return "F has a kink at x: its slopes along v and -v do not match";
    }
    List<String> findings = new ArrayList<>();
    // Any two numbers differ by a factor, so for a scalar F of several unknowns that says nothing.
    if (knownRow.isEmpty() && (out.dimension != 1 || map.in.dimension == 1)) {
      Hints.fit(
              out.space,
              claimed,
              measured,
              h == TaylorRemainders.FIRST_STEP ? COARSE_FIT : Hints.UNEXPLAINED)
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
                  knownRow.isPresent()
                      || Math.abs(error[row]) > SINGLE_ROW_SHARE * Vectors.norm(error);
              if (alone || findings.isEmpty()) {
                List<Integer> columns =
                    Hints.faultyComponents(
                        map.in.space,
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

  /** The error in F′(x)v, extrapolated from the steps 4h and h, if F has a value at both. */
  private Optional<Y> errorAlong(X v, double h) {
    return map.step(v, 4 * h)
        .flatMap(coarse -> map.step(v, h).map(fine -> map.extrapolate(coarse, fine)));
  }
}
