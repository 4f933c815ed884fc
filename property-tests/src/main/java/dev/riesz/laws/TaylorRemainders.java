package dev.riesz.laws;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.space.HilbertSpace;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The Taylor remainder test of a derivative along one direction v, with ever shorter steps h.
 *
 * <p>Let e(h) = (F(x + hv) − F(x))/h − F′(x)v, where F′ is the derivative under test. Richardson
 * extrapolation of two successive steps removes the term in h, and gives an <i>estimate</i> of the
 * error in F′(x)v. Truncation spoils the estimates at long steps and rounding at short ones, and
 * the scale of neither is known.
 *
 * <p>So the derivative is right if any estimate is within the tolerance. It is wrong if three
 * successive estimates agree on a larger error, which is a <i>plateau</i>, and no other step gives
 * a much smaller one. The last condition is needed because an asymptote of F, or a term that is
 * lost to rounding, also makes a plateau.
 */
final class TaylorRemainders<X, Y> {
  /** The first step, unless F changes too little over it to be measured. */
  static final double FIRST_STEP = 0x1p-6;

  /**
   * The ratio of successive steps. It is no integer, so that their rounding errors are unrelated.
   */
  static final double RATIO = 3.7;

  /** The steps go down to this at least, where they move only the last few bits of x. */
  private static final double LAST_STEP = 0x1p-48;

  /** Bounds the number of steps, which goes beyond the last step while F is saturated. */
  private static final int MOST_STEPS = 120;

  /** The three estimates of a plateau may differ by this share of their size. */
  private static final double PLATEAU_SPREAD = 0.02;

  /**
   * The steps also go down to this share of the natural step, to resolve the smallest component.
   */
  private static final double LAST_NATURAL_SHARE = 0x1p-8;

  /** Below this share of the natural step, an unchanged F may be due to rounding alone. */
  private static final double RESOLVED_NATURAL_SHARE = 0x1p-20;

  /**
   * The first step should change F by this share of its value, so that shorter ones still rise
   * above rounding.
   */
  private static final double MEASURABLE_CHANGE = 1e-6;

  /** A first step that changes F too little is lengthened by this factor at a time. */
  private static final double GROWTH = 16;

  /** Ends the lengthening of the first step where F is constant. */
  private static final double LONGEST_STEP = 0x1p80;

  /** The relative rounding error assumed in a value of F. A difference of two has twice as much. */
  private static final double VALUE_ROUNDING = 4 * EPS;

  /**
   * Where the step is far beyond the scale of a bounded F, the change of F does not depend on it,
   * so the difference quotient grows by RATIO at each step. Where F is linear it does not grow.
   * Growth by more than this factor counts as the first case, in which F is called saturated.
   */
  private static final double SATURATED_GROWTH = 2;

  /** An estimate refutes a plateau if it is smaller by this factor. */
  private static final double REFUTING_FACTOR = 4;

  /** One quantity is negligible beside another that is this many times larger. */
  private static final double DOMINANCE = 10;

  /** The multiple of the accuracy that is allowed where the true derivative vanishes. */
  private static final double ACCURACY_MARGIN = 10;

  /** A plateau takes three estimates, and so this many steps at which F has a value. */
  private static final int LEAST_DEFINED_STEPS = 4;

  /**
   * Central differences are tried if the first step is predicted to change F by at most this share
   * of its value.
   */
  private static final double ROUNDED_CHANGE = 1e-8;

  /** The step of the first central difference, near the longest that {@link CheckedMap} allows. */
  private static final double LONG_STEP = 0.25;

  /** The step of the second central difference, which shows the truncation error of the first. */
  private static final double SHORTER_STEP = 0.11;

  /** The error that a central difference shows must exceed its uncertainty by this factor. */
  private static final double UNCERTAINTY_MARGIN = 5;

  /** F counts as linear if that uncertainty is below this share of its slope. */
  private static final double STRAIGHTNESS = 0.02;

  /** What the steps showed. */
  enum Verdict {
    /** F has no value along this direction. */
    BLOCKED,
    /** F does not change beyond rounding. */
    FLAT,
    /** No error stands out from curvature and rounding. */
    CONSISTENT,
    /** Some estimate is within the tolerance. */
    AGREES,
    /** The derivative is off by more than the tolerance. */
    DISAGREES
  }

  /** The verdict, the step that decided it, and the error of F′(x)v seen there. */
  record Outcome<Y>(Verdict verdict, double h, Y error) {}

  /**
   * Three successive estimates that agree.
   *
   * @param h the shortest of their steps
   * @param error the estimate at that step
   * @param height its norm
   * @param relativeSpread how far the three differ, rounding included, as a share of the height
   */
  private record Plateau<Y>(double h, Y error, double height, double relativeSpread) {}

  private final CheckedMap<X, Y> map;
  private final X v;
  private final Y claimed;
  private final ToDoubleFunction<Y> norm;
  private final double valueScale;
  private final double tolerance;

  /**
   * Prepares to measure the remainder in a seminorm: the norm of the codomain, or the size of one
   * component. In it F(x) has a rounding error of about ε·valueScale, where ε is the machine
   * precision, and F′(x)v may be off by the tolerance.
   */
  TaylorRemainders(
      CheckedMap<X, Y> map, X v, ToDoubleFunction<Y> norm, double valueScale, double tolerance) {
    this.map = map;
    this.v = v;
    this.claimed = map.derivative.apply(v);
    this.norm = norm;
    this.valueScale = valueScale;
    this.tolerance = tolerance;
  }

  /** Lengthens the first step while F changes too little beside its own value to be measured. */
  private double firstStep() {
    double slope = norm.applyAsDouble(claimed);
    double h = FIRST_STEP;
    while (h < LONGEST_STEP && h * slope < MEASURABLE_CHANGE * valueScale) {
      Optional<CheckedMap.Step<Y>> step = map.step(v, h);
      if (step.isEmpty() && h > FIRST_STEP) {
        return h / GROWTH;
      }
      if (step.isEmpty()
          || norm.applyAsDouble(step.get().change()) >= MEASURABLE_CHANGE * valueScale) {
        break;
      }
      h *= GROWTH;
    }
    return h;
  }

  /**
   * Shortens the step until an estimate is within the tolerance or the steps run out, and keeps the
   * most level plateau that nothing refutes.
   *
   * @param naturalStep see {@link Directions}
   * @param accuracy the relative error allowed in the derivative
   */
  Outcome<Y> judge(double naturalStep, double accuracy) {
    HilbertSpace<Y> space = map.out.space;
    double slope = norm.applyAsDouble(claimed);
    double lastStep = Math.min(LAST_STEP, naturalStep * LAST_NATURAL_SHARE);
    CheckedMap.@Nullable Step<Y> previous = null;
    @Nullable Y previousError = null;
    @Nullable Plateau<Y> plateau = null;
    double previousSpread = Double.POSITIVE_INFINITY;
    // The least bound on the error that two successive estimates have given.
    double leastErrorBound = Double.POSITIVE_INFINITY;
    // The difference quotient at the longest step that changed F; 0 until there is one.
    double firstSlope = 0;
    boolean saturated = false;
    int definedSteps = 0;
    double h = firstStep();
    for (int k = 0;
        k < MOST_STEPS && (h >= lastStep || (saturated && plateau == null));
        k++, h /= RATIO) {
      CheckedMap.@Nullable Step<Y> step = map.step(v, h).orElse(null);
      definedSteps += step == null ? 0 : 1;
      double change = step == null ? 0 : norm.applyAsDouble(step.change());
      double rounding = VALUE_ROUNDING * (valueScale + change) / h;
      if (step == null || change <= 2 * VALUE_ROUNDING * valueScale) {
        // F has no value here, or has not changed. If the derivative predicts no change either,
        // that refutes the plateau, unless the step is so short that rounding hides any change.
        if (step != null
            && plateau != null
            && h >= naturalStep * RESOLVED_NATURAL_SHARE
            && norm.applyAsDouble(step.error()) + rounding < plateau.height() / REFUTING_FACTOR) {
          plateau = null;
        }
        previous = null;
        previousError = null;
        saturated = false;
        continue;
      }
      firstSlope = firstSlope == 0 ? change / h : firstSlope;
      if (previous != null) {
        saturated =
            change / h > SATURATED_GROWTH * norm.applyAsDouble(previous.change()) / previous.h();
        Y error = map.extrapolate(previous, step);
        double size = norm.applyAsDouble(error);
        if (size + rounding <= tolerance) {
          return new Outcome<>(Verdict.AGREES, h, error);
        }
        double spread = Double.POSITIVE_INFINITY;
        if (previousError != null) {
          spread = norm.applyAsDouble(space.subtract(error, previousError));
          double errorBound = Math.max(size, norm.applyAsDouble(previousError)) + rounding;
          if (plateau != null && errorBound < plateau.height() / REFUTING_FACTOR) {
            plateau = null;
          }
          double relativeSpread = (Math.max(spread, previousSpread) + rounding) / size;
          boolean refuted =
              leastErrorBound < size / REFUTING_FACTOR && leastErrorBound < slope / DOMINANCE;
          // The derivative under test may itself be a finite difference. Where the true one
          // vanishes, that is off by its own step times the curvature, which is no fault.
          boolean stationary =
              size <= ACCURACY_MARGIN * accuracy * firstSlope
                  && norm.applyAsDouble(space.add(error, claimed)) < size / DOMINANCE;
          if (relativeSpread < PLATEAU_SPREAD
              && size > tolerance
              && !saturated
              && !refuted
              && !stationary
              && (plateau == null || relativeSpread < plateau.relativeSpread())) {
            plateau = new Plateau<>(h, error, size, relativeSpread);
          }
          leastErrorBound = Math.min(leastErrorBound, errorBound);
        }
        previousSpread = spread;
        previousError = error;
      }
      previous = step;
    }
    Verdict otherwise =
        definedSteps < LEAST_DEFINED_STEPS
            ? Verdict.BLOCKED
            : firstSlope == 0 ? Verdict.FLAT : Verdict.CONSISTENT;
    return plateau != null
        ? new Outcome<>(Verdict.DISAGREES, plateau.h(), plateau.error())
        : byCentralDifferences().orElse(new Outcome<>(otherwise, FIRST_STEP, claimed));
  }

  /**
   * Looks for an error by central differences over long steps. Where F(x) is large beside its
   * change, only such steps rise above rounding. They can be trusted if two of different lengths
   * agree, so that F is nearly linear over them.
   */
  private Optional<Outcome<Y>> byCentralDifferences() {
    HilbertSpace<Y> space = map.out.space;
    double slope = norm.applyAsDouble(claimed);
    List<Y> errors =
        FIRST_STEP * slope > ROUNDED_CHANGE * valueScale
            ? List.of()
            : DoubleStream.of(LONG_STEP, -LONG_STEP, SHORTER_STEP, -SHORTER_STEP)
                .mapToObj(h -> map.step(v, h))
                .flatMap(Optional::stream)
                .map(CheckedMap.Step::error)
                .toList();
    if (errors.size() < 4) {
      return Optional.empty();
    }
    Y centralError = space.combine(0.5, errors.get(0), 0.5, errors.get(1));
    double uncertainty =
        norm.applyAsDouble(
                space.subtract(centralError, space.combine(0.5, errors.get(2), 0.5, errors.get(3))))
            + VALUE_ROUNDING * valueScale;
    boolean wrong =
        norm.applyAsDouble(centralError) > tolerance + UNCERTAINTY_MARGIN * uncertainty
            && uncertainty < STRAIGHTNESS * norm.applyAsDouble(space.add(claimed, centralError));
    return wrong
        ? Optional.of(new Outcome<>(Verdict.DISAGREES, FIRST_STEP, centralError))
        : Optional.empty();
  }
}
