package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.space.Components;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * On a fine mesh, differences magnify a rough direction so much that they hide every other term.
 * They vanish on a constant, in any number of dimensions. So this moves the components alike, as
 * far as their sizes allow, and judges each row by itself.
 */
final class SmoothTaylorLaw<X, Y> {
  private static final int LEAST_SIZE = 32;
  private static final int STEPS = 20;

  private final CheckRun run;
  private final CheckedMap<X, Y> site;
  private final Components<X> in;
  private final Components<Y> out;

  /**
   * For each row, its error where that is best known, the doubt in it, and the least error that any
   * step allows.
   */
  private final double[] error;

  private final double[] doubt;
  private final double[] least;

  private SmoothTaylorLaw(CheckRun run, CheckedMap<X, Y> site) {
    this.run = run;
    this.site = site;
    this.in = site.in.space.components().orElseThrow();
    this.out = site.out.space.components().orElseThrow();
    this.error = new double[out.dimension()];
    this.doubt = Vectors.filled(error.length, Double.POSITIVE_INFINITY);
    this.least = doubt.clone();
  }

  static <X, Y> void check(CheckRun run, CheckedMap<X, Y> site) {
    if (site.in.drawsByDefault()
        && Stream.of(site.in, site.out)
            .allMatch(
                side -> side.space.components().isPresent() && side.dimension >= LEAST_SIZE)) {
      new SmoothTaylorLaw<>(run, site).check();
    }
  }

  private void check() {
    double[] x = in.toComponents(site.x),
        sizes = Arrays.stream(x).map(Math::abs).filter(s -> s > 0).sorted().toArray();
    double level = sizes.length == 0 ? 1 : sizes[sizes.length / 5];
    double[] v = Vectors.map(x, entry -> entry == 0 ? level : Math.min(level, Math.abs(entry)));
    double[] rough = terms(v),
        claimed = out.toComponents(site.derivative.apply(in.fromComponents(v)));
    follow(
        in.fromComponents(v),
        Math.max(Vectors.maxAbs(terms(x)), Vectors.maxAbs(out.toComponents(site.value))) / 4,
        rough);
    // The entries of a finite difference are off at random. No more is allowed for that than the
    // lowest mode of a mesh could bear.
    double share = run.accuracy * Math.min(1e-2, 5e4 / x.length / x.length);
    IntToDoubleFunction allowed =
        i ->
            10 * doubt[i]
                + 100 * run.accuracy * Math.abs(claimed[i])
                + (share + 8 * EPS) * rough[i];
    int[] wrong =
        IntStream.range(0, error.length)
            .filter(
                i ->
                    Math.abs(error[i]) > allowed.applyAsDouble(i)
                        && least[i] > Math.abs(error[i]) / 4)
            .toArray();
    long
        turns =
            IntStream.range(1, wrong.length)
                .filter(k -> error[wrong[k]] * error[wrong[k - 1]] < 0)
                .count(),
        gross =
            IntStream.of(wrong)
                .filter(i -> Math.abs(error[i]) > run.accuracy / 10 * rough[i])
                .count();
    if (wrong.length >= Math.max(LEAST_SIZE / 2, error.length / 50)
        && (turns < wrong.length / 8 || gross > wrong.length / 2)) {
      int row = wrong[wrong.length / 2];
      run.bound(
          TaylorLaw.CLAIM,
          error[row],
          allowed.applyAsDouble(row),
          format(
              "along a smooth direction, %d components of F are off, such as %d, where the"
                  + " derivative gives the slope %.6g and F has %.6g: is a term without differences"
                  + " wrong or missing?",
              wrong.length, row, claimed[row] / level, (claimed[row] + error[row]) / level));
    }
  }

  /** About |F′(x)|·|v|, from the images of v under random signs. */
  private double[] terms(double[] v) {
    double[] most = new double[error.length];
    for (int k = 0; k < 6; k++) {
      double[] image =
          out.toComponents(
              site.derivative.apply(
                  in.fromComponents(
                      Vectors.map(v, entry -> run.random.nextBoolean() ? entry : -entry))));
      Arrays.setAll(most, i -> Math.max(most[i], Math.abs(image[i])));
    }
    return most;
  }

  /** A transform spreads its rounding over all rows, so the largest value counts for each. */
  private void follow(X v, double value, double[] slopes) {
    CheckedMap.Step<Y> longer = null;
    double[] before = null;
    for (int k = 0; k < STEPS; k++) {
      double h = 0.3 / Math.pow(3.7, k);
      CheckedMap.Step<Y> step = site.step(v, h).orElse(null);
      double[] now =
          step == null || longer == null ? null : out.toComponents(site.extrapolate(longer, step));
      for (int i = 0; now != null && before != null && i < now.length; i++) {
        double rounding = 4 * EPS * (value / h + slopes[i]),
            spread = Math.abs(now[i] - before[i]) + rounding;
        least[i] = Math.min(least[i], Math.max(Math.abs(now[i]), Math.abs(before[i])) + rounding);
        if (spread < doubt[i]) {
          doubt[i] = spread;
          error[i] = now[i];
        }
      }
      longer = step;
      before = now;
    }
  }
}
