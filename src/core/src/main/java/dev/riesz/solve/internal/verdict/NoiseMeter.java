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
 * Measures the error of F that J does not show, as of a long sum or an inner solver, by its scatter
 * about a parabola on a stretch of a line (after Moré and Wild, "Estimating computational noise").
 * It must show on both sides of x, so that a kink, a jump or a pole does not count. The stretch is
 * tiny at first. For a staircase, as of single precision, it widens until the equation changes as J
 * says.
 */
final class NoiseMeter<X, Y> {
  /**
   * The first move as a share of x. An unknown near 0 counts as this multiple of its correction.
   */
  private static final double NEAREST = 512 * EPS, OF_CORRECTION = 1e6;

  /** So many widenings by this factor take the move to the size of x. */
  private static final int WIDENINGS = 11, FACTOR = 16;

  /** Among many equations, the noise of one hides by chance. Each round takes other points. */
  static final int ROUNDS = 4;

  /** The points of a stretch. They are uneven, so that no staircase is met in step. */
  private static final double[] STRETCH = {1, 1.163, 1.407, 1.589, 1.841, 2};

  /**
   * An equation follows J if it misses less than this share of the change, and is smooth at the
   * second.
   */
  private static final double LINEAR = 0.5, SMOOTH = 0.01;

  /**
   * Scatter above this share of F at the start is a true ripple, unless F had a flat step to match.
   */
  private static final double RIPPLE = 1e-4;

  private final SolverLoop<X, Y> loop;
  private final LinearModel<X, Y> model;
  private final ErrorLevel<X, Y> level;
  private final double[] noise;

  /** For each equation, the most scatter that a wide stretch may count as noise. */
  private final double[] ceilings;

  /** What J says of each equation over a move, what it does, and the difference. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Response(double[] expected, double[] change, double[] missed) {}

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
    int[] rough =
        nextToX(loop.domain.scale(length, loop.growth.randomMove(model.at.point(), round)));
    X line =
        loop.growth.dilation(model.at.point(), loop.domain.scale(OF_CORRECTION, model.correction));
    for (int k = 1;
        k <= WIDENINGS && rough.length > 0 && !level.atLeast(noise).holds(model.at.residual());
        k++) {
      rough = widened(loop.domain.scale(length * Math.pow(FACTOR, k), line), rough);
    }
    return level.atLeast(noise);
  }

  /** Measures on the tiny stretch, and returns the equations that are not smooth there. */
  private int[] nextToX(X move) {
    Response seen = response(move);
    if (seen == null) {
      return new int[0];
    }
    // Where the move cancels in an equation, rounding could carry it to and fro across a jump.
    double[] known = model.errorLevel().levels();
    IntPredicate moves =
        i -> seen.expected()[i] == 0 || seen.expected()[i] > ErrorLevel.MARGIN * known[i];
    note(
        move,
        seen,
        IntStream.range(0, noise.length).filter(moves).toArray(),
        i -> Double.POSITIVE_INFINITY);
    return IntStream.range(0, noise.length)
        .filter(i -> seen.missed()[i] >= SMOOTH * seen.expected()[i])
        .toArray();
  }

  /** Measures those equations that follow J over a move, and returns the ones that are left. */
  private int[] widened(X move, int[] rough) {
    boolean inBounds = Math.min(model.reach(move), model.reach(loop.domain.scale(-1, move))) > 2;
    Response seen = inBounds ? response(move) : null;
    if (seen == null) {
      return new int[0];
    }
    IntPredicate follows = i -> seen.missed()[i] < LINEAR * seen.expected()[i];
    note(
        move,
        seen,
        Arrays.stream(rough).filter(follows).toArray(),
        i -> Math.min(ceilings[i], LINEAR * seen.expected()[i]));
    return Arrays.stream(rough).filter(i -> !follows.test(i) || noise[i] == 0).toArray();
  }

  private @Nullable Response response(X move) {
    Iterate<X, Y> probe = loop.probe(model.back(1, move));
    if (probe == null) {
      return null;
    }
    Y image = model.jacobian.apply(loop.domain.subtract(model.at.point(), probe.point()));
    return new Response(
        level.sizes(image),
        level.sizes(probe.changeFrom(model.at)),
        level.sizes(probe.missedBy(model.at, 1, image)));
  }

  /** Notes the scatter of some equations, if any of them misses J by more than its level. */
  private void note(X move, Response seen, int[] rows, IntToDoubleFunction most) {
    if (Arrays.stream(rows).anyMatch(i -> seen.missed()[i] > level.levels()[i])) {
      double[] one = scatter(move);
      boolean matters = Arrays.stream(rows).anyMatch(i -> one[i] > level.levels()[i]);
      double[] other = matters ? scatter(loop.domain.scale(-1, move)) : one;
      for (int i : rows) {
        noise[i] =
            Math.max(noise[i], one[i] < most.applyAsDouble(i) ? onBothSides(one[i], other[i]) : 0);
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
   * A few samples are often small by chance, so the louder side counts if the other is at all near.
   */
  private static double onBothSides(double one, double other) {
    return Math.min(Math.max(one, other), FACTOR * Math.min(one, other));
  }

  /** The largest third difference in each equation, halved: about two deviations of its noise. */
  private double[] scatter(X move) {
    List<Y> values = new ArrayList<>();
    double[] most = new double[level.levels().length];
    for (double t : STRETCH) {
      Iterate<X, Y> probe = loop.probe(model.back(t, move));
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
