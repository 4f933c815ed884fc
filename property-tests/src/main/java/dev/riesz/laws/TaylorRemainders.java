package dev.riesz.laws;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows the Taylor remainder along one direction through ever shorter steps.
 *
 * <p>The remainder over h tends to the error of the derivative. Curvature hides that limit at long
 * steps and rounding at short ones, and the scale of neither is known. So the derivative is right
 * if some step agrees with it. It is wrong if the remainder over h settles on a plateau, and no
 * other step does much better: a plateau can also be an asymptote of F, or a term lost to rounding.
 */
final class TaylorRemainders<X, Y> {
  static final double FIRST_STEP = 0x1p-6;

  /** Not an integer, so that rounding errors of successive steps are unrelated. */
  private static final double RATIO = 3.7;

  private static final double LAST_STEP = 0x1p-48;
  private static final int MOST_STEPS = 120;

  /** How far the errors of three steps may differ on a plateau. */
  private static final double LEVEL = 0.02;

  /** What the steps showed. */
  enum Verdict {
    /** F has no value along this direction. */
    BLOCKED,
    /** F does not change beyond rounding. */
    FLAT,
    /** No error stands out from curvature and rounding. */
    CONSISTENT,
    AGREES,
    DISAGREES
  }

  /** The verdict, the step that decided it, and the error of F′(x)v seen there. */
  record Outcome<Y>(Verdict verdict, double h, Y error) {}

  private final CheckedMap<X, Y> site;
  private final X v;
  private final Y claimed;
  private final ToDoubleFunction<Y> norm;
  private final double valueSize;
  private final double tolerance;

  /**
   * Prepares to measure the remainder in a seminorm, in which F(x) has a rounding error of about
   * ε·valueSize and the derivative may be off by the tolerance.
   */
  TaylorRemainders(
      CheckedMap<X, Y> site, X v, ToDoubleFunction<Y> norm, double valueSize, double tolerance) {
    this.site = site;
    this.v = v;
    this.claimed = site.derivative.apply(v);
    this.norm = norm;
    this.valueSize = valueSize;
    this.tolerance = tolerance;
  }

  /** Lengthens the first step while F changes too little beside its own value to be measured. */
  private double firstStep() {
    double slope = norm.applyAsDouble(claimed);
    double h = FIRST_STEP;
    while (h < 0x1p80 && h * slope < 1e-6 * valueSize) {
      Optional<CheckedMap.Step<Y>> step = site.step(v, h);
      if (step.isEmpty() && h > FIRST_STEP) {
        return h / 16;
      }
      if (step.isEmpty() || norm.applyAsDouble(step.get().change()) >= 1e-6 * valueSize) {
        break;
      }
      h *= 16;
    }
    return h;
  }

  Outcome<Y> descend(double natural, double accuracy) {
    HilbertSpace<Y> space = site.out.space;
    double slope = norm.applyAsDouble(claimed);
    double last = Math.min(LAST_STEP, natural * 0x1p-8);
    CheckedMap.@Nullable Step<Y> previous = null;
    @Nullable Y previousError = null;
    @Nullable Outcome<Y> plateau = null;
    double height = 0;
    double unevenness = 0;
    double previousSpread = Double.POSITIVE_INFINITY;
    double best = Double.POSITIVE_INFINITY;
    double firstSlope = 0;
    boolean saturated = false;
    int defined = 0;
    double h = firstStep();
    for (int k = 0;
        k < MOST_STEPS && (h >= last || (saturated && plateau == null));
        k++, h /= RATIO) {
      CheckedMap.@Nullable Step<Y> step = site.step(v, h).orElse(null);
      defined += step == null ? 0 : 1;
      double change = step == null ? 0 : norm.applyAsDouble(step.change());
      double rounding = 4 * EPS * (valueSize + change) / h;
      if (step == null || change <= 8 * EPS * valueSize) {
        // F is truly flat here, as claimed, unless the step is so short that rounding swallows it.
        if (step != null
            && h >= natural * 0x1p-20
            && norm.applyAsDouble(step.error()) + rounding < height / 4) {
          plateau = null;
        }
        previous = null;
        previousError = null;
        saturated = false;
        continue;
      }
      firstSlope = firstSlope == 0 ? change / h : firstSlope;
      if (previous != null) {
        // Far beyond its scale a bounded F changes alike at every step, so its slope still grows.
        saturated = change / h > 2 * norm.applyAsDouble(previous.change()) / previous.h();
        Y error = site.extrapolate(previous, step);
        double size = norm.applyAsDouble(error);
        if (size + rounding <= tolerance) {
          return new Outcome<>(Verdict.AGREES, h, error);
        }
        double spread = Double.POSITIVE_INFINITY;
        if (previousError != null) {
          spread = norm.applyAsDouble(space.subtract(error, previousError));
          double miss = Math.max(size, norm.applyAsDouble(previousError)) + rounding;
          plateau = miss < height / 4 ? null : plateau;
          double uneven = (Math.max(spread, previousSpread) + rounding) / size;
          boolean refuted = best < size / 4 && best < slope / 10;
          // Where F′ vanishes, a finite difference is off by its step times the curvature.
          boolean stationary =
              size <= 10 * accuracy * firstSlope
                  && norm.applyAsDouble(space.add(error, claimed)) < size / 10;
          if (uneven < LEVEL
              && size > tolerance
              && !saturated
              && !refuted
              && !stationary
              && (plateau == null || uneven < unevenness)) {
            plateau = new Outcome<>(Verdict.DISAGREES, h, error);
            height = size;
            unevenness = uneven;
          }
          best = Math.min(best, miss);
        }
        previousSpread = spread;
        previousError = error;
      }
      previous = step;
    }
    Verdict otherwise =
        defined < 4 ? Verdict.BLOCKED : firstSlope == 0 ? Verdict.FLAT : Verdict.CONSISTENT;
    return plateau != null
        ? plateau
        : overTheWholeReach().orElse(new Outcome<>(otherwise, FIRST_STEP, claimed));
  }

  /**
   * Beside a large value only the longest steps rise above rounding. They show an error if F is
   * straight over them.
   */
  private Optional<Outcome<Y>> overTheWholeReach() {
    HilbertSpace<Y> space = site.out.space;
    double slope = norm.applyAsDouble(claimed);
    List<Y> errors =
        FIRST_STEP * slope > 1e-8 * valueSize
            ? List.of()
            : DoubleStream.of(0.25, -0.25, 0.11, -0.11)
                .mapToObj(h -> site.step(v, h))
                .flatMap(Optional::stream)
                .map(CheckedMap.Step::error)
                .toList();
    if (errors.size() < 4) {
      return Optional.empty();
    }
    Y wide = space.combine(0.5, errors.get(0), 0.5, errors.get(1));
    double doubt =
        norm.applyAsDouble(
                space.subtract(wide, space.combine(0.5, errors.get(2), 0.5, errors.get(3))))
            + 4 * EPS * valueSize;
    boolean wrong =
        norm.applyAsDouble(wide) > tolerance + 5 * doubt
            && doubt < 0.02 * norm.applyAsDouble(space.add(claimed, wide));
    return wrong
        ? Optional.of(new Outcome<>(Verdict.DISAGREES, FIRST_STEP, wide))
        : Optional.empty();
  }
}
