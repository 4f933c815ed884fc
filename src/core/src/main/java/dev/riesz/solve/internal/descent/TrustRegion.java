package dev.riesz.solve.internal.descent;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Step;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Linearizer;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Levenberg–Marquardt steps, with the damping chosen so that each step has the length of a trust
 * radius. The radius follows the ratio of the actual gain to the predicted one, after Moré, "The
 * Levenberg–Marquardt algorithm: implementation and theory". Beyond that, a poor trial gets
 * second-order corrections, and {@link ParameterTrust} guards single parameters.
 */
public final class TrustRegion<X, Y> implements StepRule<X, Y> {
  /**
   * A backstop on the trials for one step. The predicted gain normally falls to rounding level long
   * before.
   */
  private static final int MOST_TRIALS = 200;

  /** The most second-order corrections of one trial. Each costs a solve and a value of F. */
  private static final int MOST_CORRECTIONS = 16;

  /**
   * Where a damped solve is expensive, the Gauss–Newton correction is shortened instead, down to
   * this fraction. Below it, the direction must change too.
   */
  private static final double SHORTEST = 1e-3;

  /**
   * F counts as linear over a step if the model's error is below this fraction of the predicted
   * change.
   */
  private static final double LINEAR = 0.03;

  /**
   * The same fraction on the matrix-free route, which finds no rank. Steps are expensive there, so
   * the test is more lenient.
   */
  private static final double LINEAR_MATRIX_FREE = 0.25;

  /**
   * A step may be this multiple of the radius, as in Moré's method. A closer fit would only cost
   * more solves.
   */
  private static final double LONGEST_FIT = 1.1;

  /** A damped step must be at least this multiple of the radius. */
  private static final double SHORTEST_FIT = 0.85;

  /** A backstop on the search for the damping, after which the step is taken as it is. */
  private static final int MOST_FITTING_PASSES = 30;

  /**
   * Interpolation keeps this fraction of the bracket away from its lower end, so that the bracket
   * shrinks.
   */
  private static final double BRACKET_MARGIN = 0.15;

  /** The same safeguard at the upper end. */
  private static final double BRACKET_LIMIT = 0.85;

  /**
   * Until the damping is bracketed, each extrapolation is bolder by this factor, since it may be
   * many decades away.
   */
  private static final int EXTRAPOLATION_GROWTH = 4;

  /**
   * A step is accepted if its actual gain exceeds this fraction of the predicted one (Moré's
   * value).
   */
  private static final double ACCEPTABLE_RATIO = 1e-4;

  /** Below this ratio of actual to predicted gain, the radius shrinks (Moré's value). */
  private static final double POOR_RATIO = 0.25;

  /** Above this ratio, the radius becomes twice the step (Moré's value). */
  private static final double GOOD_RATIO = 0.75;

  /** The factor on the radius where the trial has no value of F to interpolate. */
  private static final double UNDEFINED_SHRINK = 0.25;

  /**
   * The factor on the radius where a successful step is refused because it took a parameter too
   * far.
   */
  private static final double RESTRAINED_SHRINK = 0.5;

  /** Below this predicted gain a poor trial is put down to rounding and not to curvature. */
  private static final double LEAST_GAIN_TO_CORRECT = 1e-10;

  /**
   * Second-order corrections begin only below this ratio of actual to predicted gain, so good steps
   * cost nothing more.
   */
  private static final double FIRST_CORRECTION_RATIO = 0.5;

  /** Once begun, they go on until the ratio reaches this. */
  private static final double FURTHER_CORRECTION_RATIO = 0.8;

  /**
   * A second-order correction is evaluated only if it should add this fraction of the predicted
   * gain.
   */
  private static final double WORTHWHILE_CORRECTION = 0.3;

  /**
   * Each such correction may be at most this fraction of the one before. Slower convergence is not
   * worth its evaluations.
   */
  private static final double CORRECTION_CONTRACTION = 0.25;

  /**
   * The shortest fraction of a step whose projection on the bounds is tried. Each trial costs a
   * product with J.
   */
  private static final double SHORTEST_PROJECTION = 0.01;

  /**
   * The first radius as a fraction of x. A small one keeps the first steps from leaving the basin
   * of the start.
   */
  private static final double FIRST_RADIUS = 0.1;

  /** The least first radius as a fraction of the Cauchy step, so that a start near 0 can move. */
  private static final double LEAST_FIRST_RADIUS = 0.01;

  /** A smaller predicted gain could not be told from the rounding of ‖F‖². */
  private static final double LEAST_GAIN = 4 * EPS;

  private final SolverLoop<X, Y> loop;
  private final Linearizer<X, Y> linearizer;
  private final ParameterTrust<X, Y> trust;

  /** Whether the radius has been chosen since the last reset. */
  private boolean hasRadius;

  private double radius;

  /**
   * The damping of the last step: 0 for the full correction, and the least normal number for a
   * shortened one.
   */
  private double damping;

  /** Whether no step has been asked for yet. A reset does not change it. */
  private boolean first = true;

  public TrustRegion(SolverLoop<X, Y> loop, Linearizer<X, Y> linearizer) {
    this.loop = loop;
    this.linearizer = linearizer;
    this.trust = new ParameterTrust<>(loop, linearizer);
  }

  @Override
  public void reset() {
    hasRadius = false;
    damping = 0;
  }

  @Override
  public @Nullable Step<X, Y> step(LinearModel<X, Y> given) {
    LinearModel<X, Y> model = given;
    double fullLength = model.metric.norm(model.correction);
    // At the start of a run the full correction is tried first, and kept only if F is linear over
    // it. Otherwise the radius falls back to this one.
    OptionalDouble fallbackRadius = OptionalDouble.empty();
    double linear = model.linear.rank().isPresent() ? LINEAR : LINEAR_MATRIX_FREE;
    if (!hasRadius || Double.isNaN(radius)) { // a step that was not finite spoils the radius
      hasRadius = true;
      radius = model.linear.resistsDamping() ? fullLength : firstRadius(model, fullLength);
      if (LONGEST_FIT * radius < fullLength
          && loop.discrepancy.isEmpty()
          && (loop.iterations() == 0 || (first && model.linear.rank().isEmpty()))) {
        fallbackRadius = OptionalDouble.of(radius);
        radius = fullLength;
      }
    }
    first = false;
    for (int attempt = 0; attempt < MOST_TRIALS && radius > 0; attempt++) {
      X s = fitToRadius(model, fullLength);
      double length = model.metric.norm(s), reach = model.stepToBound(s);
      Move<X, Y> move = move(model, s, 1, damping == 0 ? model.removable : model.jacobian.apply(s));
      if (!(move.predicted() > LEAST_GAIN) && fallbackRadius.isEmpty()) {
        return null;
      }
      move = reach < 1 ? withinBounds(model, s, reach, move.image()) : move;
      double predicted = move.predicted();
      Iterate<X, Y> trial = predicted > LEAST_GAIN ? loop.trial(move.point()) : null;
      double modelError =
          trial == null
              ? Double.POSITIVE_INFINITY
              : loop.codomain.norm(trial.modelError(model.at, 1, move.image()));
      if (attempt == 0
          && fallbackRadius.isPresent()
          && !(modelError < linear * loop.codomain.norm(move.image()))) {
        radius = fallbackRadius.getAsDouble();
        fallbackRadius = OptionalDouble.empty();
        continue;
      }
      if (trial != null && reach >= 1) {
        linearizer.confirm(model, s, modelError);
        trial =
            predicted > LEAST_GAIN_TO_CORRECT
                ? withSecondOrderCorrections(model, s, move, trial)
                : trial;
      }
      double gain = trial == null ? Double.NEGATIVE_INFINITY : model.gain(trial);
      Iterate<X, Y> accepted = gain > ACCEPTABLE_RATIO * predicted ? trial : null;
      LinearModel<X, Y> restrained = trust.review(model, s, accepted);
      if (restrained != null) {
        radius = Math.min(radius, length) * (accepted == null ? 1 : RESTRAINED_SHRINK);
        model = restrained;
        fullLength = model.metric.norm(model.correction);
        continue;
      }
      if (gain < POOR_RATIO * predicted) {
        radius =
            Math.min(radius, length)
                * (trial == null ? UNDEFINED_SHRINK : LineSearch.shrink(move.firstOrder(), gain));
      } else if (damping == 0 || gain > GOOD_RATIO * predicted) {
        radius = 2 * length;
      }
      if (accepted != null) {
        linearizer.stepped(length, damping);
        return Step.of(model, accepted, length / fullLength, Step.Kind.DESCENT);
      }
    }
    return null;
  }

  @Override
  public @Nullable Step<X, Y> escape(LinearModel<X, Y> model) {
    Step<X, Y> step = trust.escape(model);
    if (step != null) {
      reset();
    }
    return step;
  }

  /**
   * A point to try.
   *
   * @param image J times the step to it, by which the model expects F to fall
   * @param firstOrder the gain to first order in the step
   * @param predicted the gain by the linear model
   */
  private record Move<X, Y>(X point, Y image, double firstOrder, double predicted) {}

  private Move<X, Y> move(LinearModel<X, Y> model, X s, double t, Y image) {
    double share = loop.codomain.norm(image) / model.at.norm();
    double firstOrder = 2 * model.relativeInner(image);
    return new Move<>(model.pointMinus(t, s), image, firstOrder, firstOrder - share * share);
  }

  /**
   * For a step that crosses a bound, the move of the largest predicted gain among the step cut at
   * the first bound and its projections on the box at a few lengths.
   */
  private Move<X, Y> withinBounds(LinearModel<X, Y> model, X s, double reach, Y image) {
    Move<X, Y> best = move(model, s, reach, loop.codomain.scale(reach, image));
    for (double t = 1; t > Math.max(reach, SHORTEST_PROJECTION); t /= 2) {
      Move<X, Y> projected =
          move(
              model,
              s,
              t,
              model.jacobian.apply(loop.domain.subtract(model.at.point(), model.pointMinus(t, s))));
      best = projected.predicted() > best.predicted() ? projected : best;
    }
    return best;
  }

  /**
   * Improves a poor trial by second-order corrections. This is geodesic acceleration (Transtrum and
   * Sethna), with the curvature taken from the trial itself: a further solve with the same factors
   * removes the error of the linear model there. It is repeated while it converges fast, which lets
   * steps follow a narrow curved valley.
   */
  private Iterate<X, Y> withSecondOrderCorrections(
      LinearModel<X, Y> model, X s, Move<X, Y> move, Iterate<X, Y> first) {
    Iterate<X, Y> trial = first;
    X correction = loop.domain.zero();
    Y image = move.image();
    double longest = model.metric.norm(s);
    for (int k = 0;
        k < MOST_CORRECTIONS
            && model.gain(trial)
                < (k == 0 ? FIRST_CORRECTION_RATIO : FURTHER_CORRECTION_RATIO) * move.predicted();
        k++) {
      X before = correction;
      correction =
          model
              .linear
              .solutions(trial.modelError(model.at, 1, image))
              .apply(damping > Double.MIN_NORMAL ? damping : 0);
      X change = loop.domain.subtract(correction, before);
      Y effect = model.jacobian.apply(change);
      double length = model.metric.norm(change);
      double expectedNormRatio =
          loop.codomain.norm(loop.codomain.subtract(trial.residual(), effect)) / model.at.norm();
      boolean promising =
          1 - expectedNormRatio * expectedNormRatio
              > Math.max(0, model.gain(trial)) + WORTHWHILE_CORRECTION * move.predicted();
      Iterate<X, Y> next =
          length <= longest && promising
              ? loop.trial(model.pointMinus(1, loop.domain.add(s, correction)))
              : null;
      if (next == null || !(next.norm() < trial.norm())) {
        break;
      }
      trial = next;
      image = loop.codomain.add(image, effect);
      longest = CORRECTION_CONTRACTION * length;
    }
    return trial;
  }

  /**
   * The first radius: a fraction of x, but no more than the move down the gradient that changes F
   * by ‖F‖, since x may be large only because its origin is far away. It is at least a fraction of
   * the Cauchy step, which minimises the model along the gradient.
   */
  private double firstRadius(LinearModel<X, Y> model, double fullLength) {
    double size = model.metric.norm(model.at.point());
    X steepest = model.metric.steepest(model.gradient());
    double slope = model.metric.norm(steepest);
    double inverseStretch = slope / loop.codomain.norm(model.jacobian.apply(steepest));
    double cauchy = model.at.norm() * inverseStretch * (slope * inverseStretch);
    return size > 0 && cauchy >= 0
        ? Math.max(
            Math.min(FIRST_RADIUS * size, model.at.norm() * inverseStretch),
            LEAST_FIRST_RADIUS * cauchy)
        : fullLength;
  }

  /**
   * Sets the damping so that the step is about as long as the radius, and returns the step. The
   * length falls as the damping grows, so the search extrapolates by secants on 1/length until it
   * has a bracket, and then interpolates.
   *
   * @param fullLength the length of the undamped correction
   */
  private X fitToRadius(LinearModel<X, Y> model, double fullLength) {
    if (fullLength <= LONGEST_FIT * radius) {
      damping = 0;
      return model.correction;
    }
    if (radius > SHORTEST * fullLength && model.linear.resistsDamping()) {
      damping = Double.MIN_NORMAL;
      return loop.domain.scale(radius / fullLength, model.correction);
    }
    double low = 0;
    double lowLength = fullLength;
    double high =
        model.at.norm() / radius * model.metric.norm(model.metric.steepest(model.gradient()));
    if (!(high > 0 && high < Double.POSITIVE_INFINITY)) {
      damping = Double.MIN_NORMAL; // the damping is out of range: shorten the correction instead
      return loop.domain.scale(radius / fullLength, model.correction);
    }
    // The length of the step at the upper end, once a solve has given one.
    OptionalDouble highLength = OptionalDouble.empty();
    double boldness = 1;
    double next = damping > 0 && damping < high ? damping : high * (1 - radius / fullLength);
    for (int pass = 0; ; pass++) {
      damping = next;
      X s = model.damped(damping);
      double length = model.metric.norm(s);
      if ((length <= LONGEST_FIT * radius && length >= SHORTEST_FIT * radius)
          || pass == MOST_FITTING_PASSES) {
        return s;
      }
      if (length > radius) {
        low = damping;
        lowLength = length;
      } else {
        high = damping;
        highLength = Double.isNaN(length) ? OptionalDouble.empty() : OptionalDouble.of(length);
      }
      if (highLength.isEmpty()) {
        // 1/length is concave in the damping, so its secant from 0 never overshoots.
        next =
            Math.min(
                high,
                boldness
                    * low
                    * (fullLength / radius - 1)
                    / Math.max(fullLength / length - 1, EPS));
      } else if (low == 0) {
        next = high * (fullLength / radius - 1) / (fullLength / length - 1) / boldness;
      } else {
        // Interpolates log(length) linearly in log(damping).
        double part = Math.log(lowLength / radius) / Math.log(lowLength / highLength.getAsDouble());
        next = low * Math.pow(high / low, Math.max(BRACKET_MARGIN, Math.min(BRACKET_LIMIT, part)));
      }
      boldness *= EXTRAPOLATION_GROWTH;
    }
  }
}
