package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Measures the error of F that the terms of J do not account for, such as that of a long sum or an
 * inner solver. It evaluates F at a few points on a line beside x, a <em>stretch</em>, and takes
 * the third differences as noise (after Moré and Wild, "Estimating computational noise").
 *
 * <p>The noise must show on both sides of x, so that a kink, a jump or a pole does not count. The
 * stretch is tiny at first. An equation that is a staircase on that scale, as in single precision,
 * is measured on ever wider stretches until it changes as J predicts.
 */
final class NoiseMeter<X, Y> {
  /**
   * The distance of the first stretch, relative to x. It is enough for its points to round
   * differently, and too little for smooth variation to show.
   */
  private static final double NEAREST = 512 * EPS;

  /**
   * In the wider stretches, an unknown near 0 is given the size of this multiple of its correction.
   */
  private static final double OF_CORRECTION = 1e6;

  /** This many widenings by this factor take the stretch to the size of x. */
  private static final int WIDENINGS = 11, FACTOR = 16;

  /**
   * The most further widenings to the size of {@link #OF_CORRECTION} corrections. They span 10²⁴,
   * which leaves room for a J whose condition is 1/ε.
   */
  private static final int MOST_EXCESS = 20;

  /**
   * The most measurements, each at other points. Among many equations, one sample is likely to
   * underestimate the noise of some.
   */
  static final int ROUNDS = 4;

  /**
   * The points of a stretch, as multiples of a move. They are uneven, so that they cannot fall in
   * step with a staircase.
   */
  private static final double[] STRETCH = {1, 1.163, 1.407, 1.589, 1.841, 2};

  /**
   * An equation follows J over a move if the error of the linear model is below this fraction of
   * the predicted change.
   */
  private static final double LINEAR = 0.5;

  /** An equation needs no wider stretch if that error is below this fraction on the first. */
  private static final double SMOOTH = 0.01;

  /**
   * Scatter above this fraction of an equation's value at the start is a real oscillation and not
   * noise, unless the equation has been seen to be constant over a comparable move.
   */
  private static final double RIPPLE = 1e-4;

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;
  private final ErrorLevel<X, Y> level;
  private final double[] noise;

  /** For each equation, the most scatter that a wide stretch may count as noise. */
  private final double[] ceilings;

  /**
   * For each equation, the sizes of the change that J predicts over a move, of the actual change,
   * and of their difference.
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Response(double[] expected, double[] change, double[] modelError) {}

  NoiseMeter(SolverLoop<X, Y> loop, LinearModel<X, Y> model, ErrorLevel<X, Y> level) {
    this.loop = loop;
    this.model = model;
    this.level = level;
    double[] first = level.sizes(loop.firstResidual());
    this.noise = new double[first.length];
    this.ceilings = Vectors.tabulate(first.length, i -> RIPPLE * first[i] * model.at.weight(i));
  }

  /** Returns the levels, raised to the noise. */
  ErrorLevel<X, Y> measure(int round) {
    double length = NEAREST / Math.sqrt(1 + round);
    X move = loop.domain.scale(length, loop.growth.randomMove(model.at.point(), round));
    Response seen = response(move);
    if (seen == null) {
      return level;
    }
    int[] cancelled = measureNear(move, seen, IntStream.range(0, noise.length).toArray());
    int[] rough =
        IntStream.range(0, noise.length)
            .filter(i -> seen.modelError()[i] >= SMOOTH * seen.expected()[i])
            .toArray();
    X line =
        loop.growth.dilation(model.at.point(), loop.domain.scale(OF_CORRECTION, model.correction));
    for (int k = 1 - excess(line, rough);
        k <= WIDENINGS && rough.length > 0 && !level.atLeast(noise).holds(model.at.residual());
        k++) {
      rough = measureWider(loop.domain.scale(length * Math.pow(FACTOR, k), line), rough);
    }
    measureCancelled(move, seen, cancelled);
    return level.atLeast(noise);
  }

  /**
   * The number of widenings by which a line is longer than x, in its effect on these equations. The
   * stretches begin that much shorter, so that they skip no scale. The correction is huge where J
   * loses rank, and on a stretch as long as that the curvature of F would pass for noise.
   */
  private int excess(X line, int[] rows) {
    double[] far = level.terms().apply(line),
        near = level.terms().apply(loop.growth.dilation(model.at.point(), loop.domain.zero())),
        values = level.sizes(model.at.residual());
    double ratio =
        Arrays.stream(rows)
            .filter(i -> near[i] + values[i] > 0)
            .mapToDouble(i -> far[i] / (near[i] + values[i]))
            .reduce(1, Math::max);
    return (int) Math.min(MOST_EXCESS, Math.round(Math.log(ratio) / Math.log(FACTOR)));
  }

  /**
   * Measures on a longer stretch those equations in which the first move cancelled, if they are
   * still open. Among many equations every move cancels in some, and to them the longer one is no
   * farther than the first was to the rest.
   */
  private void measureCancelled(X move, Response seen, int[] cancelled) {
    double[] multiples = level.atLeast(noise).multiples(model.at.residual());
    int[] open =
        Arrays.stream(cancelled)
            .filter(
                i -> multiples[i] > ErrorLevel.MARGIN && seen.modelError()[i] > level.levels()[i])
            .toArray();
    X longer = loop.domain.scale(FACTOR, move);
    Response again = open.length > 0 ? response(longer) : null;
    if (again != null) {
      measureNear(longer, again, open);
    }
  }

  /**
   * Measures some equations on a tiny stretch, and returns those that it leaves out because the
   * move cancels in them. There the rounding of x could carry it to and fro across a jump. Only the
   * terms of J tell this, since a row may be tiny beside an Fᵢ that is all noise.
   */
  private int[] measureNear(X move, Response seen, int[] rows) {
    double[] terms = level.terms().apply(model.at.point());
    IntPredicate moves =
        i -> seen.expected()[i] == 0 || seen.expected()[i] > ErrorLevel.MARGIN * EPS * terms[i];
    recordScatter(
        move, seen, Arrays.stream(rows).filter(moves).toArray(), i -> Double.POSITIVE_INFINITY);
    return Arrays.stream(rows).filter(moves.negate()).toArray();
  }

  /** Measures those equations that follow J over a move, and returns the ones that are left. */
  private int[] measureWider(X move, int[] rough) {
    boolean inBounds =
        Math.min(model.stepToBound(move), model.stepToBound(loop.domain.scale(-1, move))) > 2;
    Response seen = inBounds ? response(move) : null;
    if (seen == null) {
      return new int[0];
    }
    IntPredicate follows = i -> seen.modelError()[i] < LINEAR * seen.expected()[i];
    recordScatter(
        move,
        seen,
        Arrays.stream(rough).filter(follows).toArray(),
        i -> Math.min(ceilings[i], LINEAR * seen.expected()[i]));
    return Arrays.stream(rough).filter(i -> !follows.test(i) || noise[i] == 0).toArray();
  }

  private @Nullable Response response(X move) {
    Iterate<X, Y> probe = loop.probe(model.pointMinus(1, move));
    if (probe == null) {
      return null;
    }
    Y image = model.jacobian.apply(loop.domain.subtract(model.at.point(), probe.point()));
    return new Response(
        level.sizes(image),
        level.sizes(probe.changeFrom(model.at)),
        level.sizes(probe.modelError(model.at, 1, image)));
  }

  /**
   * Raises the noise of some equations to their measured scatter, if any of them departs from the
   * linear model by more than its error level.
   *
   * @param ceiling for each equation, the scatter from which on it no longer counts as noise
   */
  private void recordScatter(X move, Response seen, int[] rows, IntToDoubleFunction ceiling) {
    if (Arrays.stream(rows).anyMatch(i -> seen.modelError()[i] > level.levels()[i])) {
      double[] one = scatter(move);
      boolean matters = Arrays.stream(rows).anyMatch(i -> one[i] > level.levels()[i]);
      double[] other = matters ? scatter(loop.domain.scale(-1, move)) : one;
      for (int i : rows) {
        noise[i] =
            Math.max(
                noise[i], one[i] < ceiling.applyAsDouble(i) ? onBothSides(one[i], other[i]) : 0);
      }
    }
    // An equation that has not changed is on a flat step, and will follow J within two widenings.
    Arrays.setAll(
        ceilings,
        i ->
            Math.max(
                ceilings[i], seen.change()[i] == 0 ? FACTOR * FACTOR * seen.expected()[i] : 0));
  }

  /**
   * Combines the scatter on the two sides of x. A few samples are often small by chance, so the
   * larger counts, but only up to a multiple of the smaller.
   */
  private static double onBothSides(double one, double other) {
    return Math.min(Math.max(one, other), FACTOR * Math.min(one, other));
  }

  /**
   * Half the largest third difference of each equation on a stretch, which is about two standard
   * deviations of its noise.
   */
  private double[] scatter(X move) {
    List<Y> values = new ArrayList<>();
    double[] most = new double[level.levels().length];
    for (double t : STRETCH) {
      Iterate<X, Y> probe = loop.probe(model.pointMinus(t, move));
      if (probe == null) {
        return most;
      }
      values.add(probe.changeFrom(model.at));
    }
    for (int order = 1; order <= 3; order++) { // divided differences, at the mean spacing
      for (int k = 0; k + order < STRETCH.length; k++) {
        double factor = order / (STRETCH.length - 1.0) / (STRETCH[k + order] - STRETCH[k]);
        values.set(k, loop.codomain.combine(factor, values.get(k + 1), -factor, values.get(k)));
      }
    }
    for (Y third : values.subList(0, STRETCH.length - 3)) {
      double[] sizes = level.sizes(third);
      Arrays.setAll(most, i -> Math.max(most[i], sizes[i] / 2));
    }
    return most;
  }
}
