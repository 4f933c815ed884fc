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
 * The Taylor remainder test along a smooth direction, for a map that discretises a differential
 * operator.
 *
 * <p>On a fine mesh, difference quotients magnify a random direction so much that they hide an
 * error in any other term. They vanish on a constant, in any number of dimensions. So this test
 * moves all components of x by the same amount, as far as their sizes allow, and judges each row
 * (component of F) by itself. It fails only if many rows are off in a way that noise does not
 * explain.
 */
final class SmoothTaylorLaw<X, Y> {
  /** A space of fewer components is not taken for a fine mesh, and is left to {@link TaylorLaw}. */
  private static final int LEAST_SIZE = 32;

  /** The number of steps, which takes them down to about 10⁻¹¹. */
  private static final int STEPS = 20;

  /** The first step, near the longest that {@link CheckedMap} allows. */
  private static final double FIRST_STEP = 0.3;

  /**
   * The common move is the size that one in this many nonzero components falls short of. Those move
   * by their own size. A larger move would leave more of them out of line, and a smaller one is
   * nearer to rounding.
   */
  private static final int QUANTILE = 5;

  /** This many patterns of signs estimate the terms of a row, since in one they may cancel. */
  private static final int SIGN_SAMPLES = 6;

  /** The error of a row must exceed its uncertainty by this factor. */
  private static final double UNCERTAINTY_MARGIN = 10;

  /** A single row may be off by this multiple of the accuracy, relative to its slope. */
  private static final double ACCURACY_MARGIN = 100;

  /**
   * A Jacobian from finite differences has random errors in its entries. For those a row is allowed
   * at most this share of the accuracy, relative to its terms.
   */
  private static final double MOST_ENTRY_SHARE = 1e-2;

  /**
   * With n unknowns that share is also at most this over n². The second difference of the smoothest
   * mode is about 1/n² of its terms, so a fixed share would hide it on a fine mesh.
   */
  private static final double ENTRY_SHARE_SCALE = 5e4;

  /** The error of a row is dismissed if other steps bound it by a value this many times smaller. */
  private static final double REFUTING_FACTOR = 4;

  /** Fewer wrong rows than this may be chance. */
  private static final int LEAST_WRONG_ROWS = LEAST_SIZE / 2;

  /** On a large mesh, at least one row in this many must be wrong. */
  private static final int ROWS_PER_WRONG_ROW = 50;

  /**
   * Noise changes sign at every second row. Errors are systematic if they do so less than once in
   * this many.
   */
  private static final int ROWS_PER_SIGN_CHANGE = 8;

  /**
   * An error above the accuracy over this, relative to the terms of its row, counts whatever its
   * sign.
   */
  private static final double GROSS_DIVISOR = 10;

  private final CheckRun run;
  private final CheckedMap<X, Y> map;
  private final Components<X> in;
  private final Components<Y> out;

  /** For each row, the estimate of its error that has the least uncertainty. */
  private final double[] error;

  /** For each row, how far that estimate is from the one before it, plus rounding. */
  private final double[] uncertainty;

  /** For each row, the least bound on its error that two successive estimates give. */
  private final double[] leastErrorBound;

  private SmoothTaylorLaw(CheckRun run, CheckedMap<X, Y> map) {
    this.run = run;
    this.map = map;
    this.in = map.in.space.components().orElseThrow();
    this.out = map.out.space.components().orElseThrow();
    this.error = new double[out.dimension()];
    this.uncertainty = Vectors.filled(error.length, Double.POSITIVE_INFINITY);
    this.leastErrorBound = uncertainty.clone();
  }

  static <X, Y> void check(CheckRun run, CheckedMap<X, Y> map) {
    if (map.in.drawsByDefault()
        && Stream.of(map.in, map.out)
            .allMatch(
                side -> side.space.components().isPresent() && side.dimension >= LEAST_SIZE)) {
      new SmoothTaylorLaw<>(run, map).check();
    }
  }

  private void check() {
    double[] x = in.toComponents(map.x),
        sizes = Arrays.stream(x).map(Math::abs).filter(s -> s > 0).sorted().toArray();
    double commonMove = sizes.length == 0 ? 1 : sizes[sizes.length / QUANTILE];
    double[] v =
        Vectors.map(x, entry -> entry == 0 ? commonMove : Math.min(commonMove, Math.abs(entry)));
    double[] termSizes = estimateTermSizes(v),
        claimed = out.toComponents(map.derivative.apply(in.fromComponents(v)));
    estimateErrors(
        in.fromComponents(v),
        Math.max(Vectors.maxAbs(estimateTermSizes(x)), Vectors.maxAbs(out.toComponents(map.value)))
            / 4,
        termSizes);

    double entryError =
        run.accuracy * Math.min(MOST_ENTRY_SHARE, ENTRY_SHARE_SCALE / x.length / x.length);
    IntToDoubleFunction allowed =
        i ->
            UNCERTAINTY_MARGIN * uncertainty[i]
                + ACCURACY_MARGIN * run.accuracy * Math.abs(claimed[i])
                + (entryError + 8 * EPS) * termSizes[i];
    int[] wrong =
        IntStream.range(0, error.length)
            .filter(
                i ->
                    Math.abs(error[i]) > allowed.applyAsDouble(i)
                        && leastErrorBound[i] > Math.abs(error[i]) / REFUTING_FACTOR)
            .toArray();
    long signChanges =
        IntStream.range(1, wrong.length)
            .filter(k -> error[wrong[k]] * error[wrong[k - 1]] < 0)
            .count();
    long gross =
        IntStream.of(wrong)
            .filter(i -> Math.abs(error[i]) > run.accuracy / GROSS_DIVISOR * termSizes[i])
            .count();
    boolean many = wrong.length >= Math.max(LEAST_WRONG_ROWS, error.length / ROWS_PER_WRONG_ROW);
    boolean systematic =
        signChanges < wrong.length / ROWS_PER_SIGN_CHANGE || gross > wrong.length / 2;
    if (many && systematic) {
      int row = wrong[wrong.length / 2];
      run.bound(
          TaylorLaw.CLAIM,
          error[row],
          allowed.applyAsDouble(row),
          format(
              "along a smooth direction, %d components of F are off, such as %d, where the"
                  + " derivative gives the slope %.6g and F has %.6g: is a term without differences"
                  + " wrong or missing?",
              wrong.length,
              row,
              claimed[row] / commonMove,
              (claimed[row] + error[row]) / commonMove));
    }
  }

  /**
   * Estimates the size of the terms that each row sums, |F′(x)|·|v| with absolute values taken
   * entry by entry, from the images of v under random signs.
   */
  private double[] estimateTermSizes(double[] v) {
    double[] most = new double[error.length];
    for (int k = 0; k < SIGN_SAMPLES; k++) {
      double[] image =
          out.toComponents(
              map.derivative.apply(
                  in.fromComponents(
                      Vectors.map(v, entry -> run.random.nextBoolean() ? entry : -entry))));
      Arrays.setAll(most, i -> Math.max(most[i], Math.abs(image[i])));
    }
    return most;
  }

  /**
   * Estimates the error of each row by Richardson extrapolation over ever shorter steps along v.
   *
   * @param value the scale of the rounding in F. It is the same for all rows, since a transform
   *     such as an FFT spreads the rounding of the largest over all.
   * @param slopes for each row, the scale of the rounding in F′(x)v
   */
  private void estimateErrors(X v, double value, double[] slopes) {
    CheckedMap.Step<Y> longer = null;
    double[] previousEstimate = null;
    for (int k = 0; k < STEPS; k++) {
      double h = FIRST_STEP / Math.pow(TaylorRemainders.RATIO, k);
      CheckedMap.Step<Y> step = map.step(v, h).orElse(null);
      double[] estimate =
          step == null || longer == null ? null : out.toComponents(map.extrapolate(longer, step));
      for (int i = 0; estimate != null && previousEstimate != null && i < estimate.length; i++) {
        double rounding = 4 * EPS * (value / h + slopes[i]),
            spread = Math.abs(estimate[i] - previousEstimate[i]) + rounding;
        leastErrorBound[i] =
            Math.min(
                leastErrorBound[i],
                Math.max(Math.abs(estimate[i]), Math.abs(previousEstimate[i])) + rounding);
        if (spread < uncertainty[i]) {
          uncertainty[i] = spread;
          error[i] = estimate[i];
        }
      }
      longer = step;
      previousEstimate = estimate;
    }
  }
}
