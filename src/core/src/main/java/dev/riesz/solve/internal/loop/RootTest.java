package dev.riesz.solve.internal.loop;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a point is a root, equation by equation. The derivative says how large the terms of an
 * equation are, and values of F must bear that out.
 */
public final class RootTest<X, Y> {
  /** The corrections after which a probe is far enough for F to stand clear of its noise. */
  private static final double FAR = 300;

  private final SolverLoop<X, Y> loop;

  public RootTest(SolverLoop<X, Y> loop) {
    this.loop = loop;
  }

  /** The stop if each equation holds to the rounding of its terms, or null. */
  public @Nullable Termination atRounding(Iterate<X, Y> at, Terms<X, Y> terms) {
    return terms.open().length == 0 && termsAreReal(at, terms)
        ? new Termination(
            StopReason.ROOT,
            "|F| = %.1e, and each equation holds to %.0e of its own terms",
            at.costNorm(),
            Terms.ROUNDING)
        : null;
  }

  /** The stop if the point is a root by the model's evidence, or null. */
  @Nullable Termination at(LinearModel<X, Y> model) {
    Terms<X, Y> terms = model.terms();
    boolean onto =
        model
                .linear
                .rank()
                .orElseGet(
                    () -> model.linear.columnNorms().map(c -> c.length).orElse(Integer.MAX_VALUE))
            >= terms.sizes.length;
    if (!onto && terms.open().length > 0 && model.at.norm() <= 4 * model.noise()) {
      terms = terms.spreadBy(v -> model.jacobian.apply(model.linear.solutions(v).apply(0)));
    }
    if (terms.open().length == 0) {
      return !onto && isDrowned(model) ? null : atRounding(model.at, terms);
    }
    double tolerance = Math.max(loop.settings.tolerance(), 1e-8);
    Terms<X, Y> judged = terms;
    if (model.phi > model.at.norm() / 2
        && model.normwiseBelow(tolerance)
        && Arrays.stream(terms.open())
            .allMatch(i -> judged.residuals[i] <= tolerance * judged.sizes[i])
        && crossesZero(model, terms)) {
      return new Termination(
          StopReason.ROOT,
          "|F| = %.1e, and F changes sign within a correction below %.0e of x",
          model.at.costNorm(),
          tolerance);
    }
    return model.phi > model.at.norm() / 2 && zeroed(model.at, model.correction, false) != null
        ? new Termination(
            StopReason.ROOT,
            "|F| = %.1e, next to a root where the vanishing unknowns are 0",
            model.at.costNorm())
        : null;
  }

  /** A derivative that is far too large would make any point a root. */
  private boolean termsAreReal(Iterate<X, Y> at, Terms<X, Y> terms) {
    int[] unproven =
        IntStream.range(0, terms.sizes.length)
            .filter(i -> !(terms.residuals[i] <= 1e-6 * peak(at, i)))
            .toArray();
    if (unproven.length == 0 || !loop.canProbe(1)) {
      return true;
    }
    X x = at.point();
    for (double share : new double[] {1e-11, -1e-11}) {
      SplittableRandom random = new SplittableRandom(1);
      X nudge =
          loop.domain
              .components()
              .map(
                  c ->
                      c.fromComponents(
                          Vectors.map(c.toComponents(x), v -> v * random.nextDouble(-1, 1))))
              .orElse(x);
      Iterate<X, Y> probe =
          loop.canProbe(1)
              ? loop.probe(loop.withinBounds(loop.domain.combine(1, x, share, nudge)))
              : null;
      if (probe != null) {
        double[] expected =
            terms.magnitudes(at.derivative().apply(loop.domain.subtract(probe.point(), x)));
        double[] found = terms.magnitudes(loop.codomain.subtract(probe.residual(), at.residual()));
        return Arrays.stream(unproven)
            .allMatch(i -> found[i] >= 0.1 * expected[i] - Terms.ROUNDING * terms.sizes[i]);
      }
    }
    return false;
  }

  private double peak(Iterate<X, Y> at, int i) {
    return loop.peaks.equations[i] * at.weight(i);
  }

  /**
   * Whether huge terms cancel in F, so that their rounding is not small beside the data that they
   * are to match: Jx − F by the model, or else F(0).
   */
  boolean isDrowned(LinearModel<X, Y> model) {
    Iterate<X, Y> at = model.at;
    if (at.norm() > 10 * model.noise()
        || at.norm() <= 1e-6 * loop.codomain.norm(at.derivative().apply(at.point()))) {
      return false;
    }
    Iterate<X, Y> origin = loop.probe(loop.domain.zero());
    return origin != null && !origin.isExactRoot() && at.norm() > 1e-6 * origin.norm();
  }

  /** Whether each open equation is at about −Fᵢ after two corrections, as no kink or minimum is. */
  private boolean crossesZero(LinearModel<X, Y> model, Terms<X, Y> terms) {
    if (!loop.canProbe(1)) {
      return Arrays.stream(terms.open())
          .allMatch(i -> terms.residuals[i] <= 1e-6 * peak(model.at, i));
    }
    Iterate<X, Y> beyond = loop.probe(model.back(2, model.correction));
    if (beyond == null) {
      return false;
    }
    double[] sum = terms.magnitudes(loop.codomain.add(beyond.residual(), model.at.residual()));
    return Arrays.stream(terms.open())
        .allMatch(i -> sum[i] <= terms.residuals[i] / 2 + Terms.ROUNDING * terms.sizes[i]);
  }

  /**
   * The terms of an unknown that tends to 0 vanish with it, so its equations never come to hold to
   * their rounding. This corrects the point, sets such unknowns to 0, and returns the result if it
   * is a root.
   *
   * @param last whether no step is left, so that any unknown that is still on the move may be tried
   */
  public @Nullable Iterate<X, Y> zeroed(Iterate<X, Y> at, X correction, boolean last) {
    boolean byRows = Terms.areByRows(at.derivative());
    Function<X, double[]> entries =
        v ->
            byRows
                ? loop.domain.components().orElseThrow().toComponents(v)
                : new double[] {loop.domain.norm(v)};
    double[] x = entries.apply(at.point()), p = entries.apply(correction), next = x.clone();
    boolean any = false;
    for (int j = 0; j < x.length; j++) {
      double size = Math.abs(x[j]), move = Math.abs(p[j]);
      boolean shrunk = size <= (last ? 1e-6 : 1e-10) * loop.peaks.unknowns[j];
      if ((shrunk && (last || move >= 0.01 * size)) || (size == 0 && last)) {
        next[j] = 0;
        any |= size > 0;
      } else if (move > 1e-10 * size && size > 0 && !last) {
        return null;
      } else if (last
          && move >= 0.01 * size
          && move <= 100 * size
          && at.costNorm() <= 1e-10 * loop.firstNorm()) {
        next[j] = 0;
        any = true;
      }
    }
    Iterate<X, Y> probe =
        any && loop.canProbe(1)
            ? loop.probe(
                byRows
                    ? loop.domain.components().orElseThrow().fromComponents(next)
                    : loop.domain.zero())
            : null;
    return probe != null
            && (probe.isExactRoot()
                || (byRows
                    && probe.norm() <= 2 * at.norm() + Terms.ROUNDING * loop.firstNorm()
                    && Terms.of(probe).open().length == 0))
        ? probe
        : null;
  }

  /**
   * F can hide terms far larger than x shows, such as the states of a simulation. Their rounding
   * shows in high differences of F along a line (Moré and Wild, "Estimating computational noise"),
   * which is taken away from x, so that a kink or a jump there does not count.
   */
  @Nullable Termination withinMeasuredNoise(LinearModel<X, Y> model) {
    Terms<X, Y> terms = model.terms();
    int[] open = terms.open();
    if (open.length == 0 || model.phi <= model.at.norm() / 2 || !hasTrend(model, open)) {
      return null;
    }
    for (double spacing : new double[] {1.1, 37, 2.41, 5.67, 11.3, 0.73}) {
      List<Y> values = new ArrayList<>();
      for (int k = 0; k < 8; k++) {
        Iterate<X, Y> probe = loop.probe(model.back(spacing * (FAR + k), model.correction));
        if (probe == null) {
          return null;
        }
        values.add(probe.residual());
      }
      double[] far = terms.magnitudes(values.get(0)),
          fourth = difference(terms, values, 4),
          fifth = difference(terms, values, 1);
      // A fourth difference makes noise about 8 times as large, and the fifth larger still.

      open =
          Arrays.stream(open)
              .filter(
                  i ->
                      !(fourth[i] >= terms.residuals[i] / 4
                          && fifth[i] >= fourth[i] / 2
                          && fourth[i] <= far[i] / 4
                          && fourth[i] >= 1e-6 * far[i]))
              .toArray();
      // Among many equations, the noise of some hides by chance at one spacing.
      if (spacing == 37 && open.length == terms.open().length) {
        return null;
      }
      if (open.length == 0) {
        return new Termination(
            StopReason.ROOT,
            "|F| = %.1e is within the measured error of evaluating F",
            model.at.costNorm());
      }
    }
    return null;
  }

  /**
   * Whether the open equations have been far larger, or are linear at long range, as a ripple is
   * not.
   */
  private boolean hasTrend(LinearModel<X, Y> model, int[] open) {
    Terms<X, Y> terms = model.terms();
    if (Arrays.stream(open)
        .allMatch(i -> terms.residuals[i] <= 1e-4 * Math.max(terms.sizes[i], peak(model.at, i)))) {
      return true;
    }
    Iterate<X, Y> far = loop.probe(model.back(FAR, model.correction));
    return far != null
        && loop.codomain.norm(far.missedBy(model.at, FAR, model.removable))
            <= 0.1 * FAR * model.phi;
  }

  /** Replaces values by their differences of an order, and returns the largest in each equation. */
  private double[] difference(Terms<X, Y> terms, List<Y> values, int order) {
    for (int pass = 0; pass < order; pass++) {
      for (int k = 0; k + 1 < values.size(); k++) {
        values.set(k, loop.codomain.subtract(values.get(k + 1), values.get(k)));
      }
      values.remove(values.size() - 1);
    }
    return values.stream()
        .map(terms::magnitudes)
        .reduce((a, b) -> Vectors.tabulate(a.length, i -> Math.max(a[i], b[i])))
        .orElseThrow();
  }
}
