package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The evidence for a root: each equation holds to its error level, the correction is within the
 * error that this level causes in x, and values of F bear out the derivative that set the level.
 */
record RootEvidence<X, Y>(SolverLoop<X, Y> loop, PropagatedError<X, Y> error) {
  /** Newton's step leaves at least a quarter of F at a near miss, and far less next to a root. */
  private static final double CONTRACTION = 1.0 / 8;

  /** A near miss at a kink survives one contraction, but not a second. */
  private static final int FEWEST_CORRECTIONS = 2, MOST_CORRECTIONS = 4;

  /**
   * A residual is small at this share of a value that F has taken, and a correction at this share
   * of x.
   */
  private static final double SMALL = 1e-6;

  /** A relative move that stands well clear of rounding, and over which F is still linear. */
  private static final double NUDGE = 0x1p14 * EPS;

  /** A probe may find no value, or move an equation too little by chance. */
  private static final int MOST_PROBES = 4;

  /**
   * Returns null unless the point, or one that a few corrections lead to, is a root.
   *
   * @param inNorm whether linear solves are accurate in norm only, so that equations with far
   *     smaller terms than the others cannot be made to hold by themselves
   */
  @Nullable Termination<X, Y> find(BooleanSupplier inNorm) {
    ErrorLevel<X, Y> level = error.level;
    double tolerance = Math.max(loop.settings.tolerance(), ErrorLevel.MARGIN * EPS),
        before = Double.POSITIVE_INFINITY,
        worstBefore = 0;
    int contractions = 0;
    Iterate<X, Y> at = level.at();
    for (int k = 0; at != null && k <= MOST_CORRECTIONS; k++) {
      boolean holds = level.holds(at.residual());
      Y open = holds ? at.residual() : level.beyond(ErrorLevel.MARGIN, at.residual());
      X p = error.inverse.apply(open);
      double size = loop.codomain.norm(open), length = loop.domain.norm(p);
      double worst = Vectors.maxAbs(level.multiples(open));
      contractions = worst <= CONTRACTION * worstBefore ? contractions + 1 : 0;
      boolean contracts = !holds && (contractions > 0 || size <= CONTRACTION * before);
      boolean tolerable =
          contracts
              && length <= tolerance * loop.domain.norm(at.point())
              && ((contractions >= FEWEST_CORRECTIONS && worst * EPS <= tolerance)
                  || (k == MOST_CORRECTIONS && size <= level.norm() && inNorm.getAsBoolean()));
      if (tolerable || (holds && error.explains(p))) {
        return ifBorneOut(
            at,
            length,
            at.isExactRoot()
                ? "F is exactly zero"
                : tolerable
                    ? "|F| = %.1e, and Newton's corrections contract below the tolerance"
                    : level.rows() == null
                        ? "|F| = %.1e is within the norm of the error of evaluating F"
                        : "|F| = %.1e, and each equation holds to the error of evaluating it");
      }
      before = holds ? 0 : size;
      worstBefore = holds || Double.isInfinite(worst) ? 0 : worst;
      boolean near = length <= Math.max(tolerance, SMALL) * loop.domain.norm(at.point());
      at =
          near && (contracts || (holds && k < FEWEST_CORRECTIONS))
              ? loop.trial(loop.withinBounds(loop.domain.subtract(at.point(), p)))
              : null;
    }
    return null;
  }

  /**
   * A derivative that is far too large, as beside a pole, would make any point a root. The way from
   * the start may bear it out, or else a probe must. A probe also shows the hidden terms that make
   * an equation exactly 0 too early, as eˣ − 1 is at 10⁻¹⁷, and so enters the error estimate.
   */
  private @Nullable Termination<X, Y> ifBorneOut(Iterate<X, Y> at, double correction, String text) {
    ErrorLevel<X, Y> level = error.level;
    double[] now = level.sizes(at.weighted(null).residual()),
        first = level.sizes(loop.firstResidual()),
        linear = level.sizes(level.jacobian().apply(loop.domain.subtract(loop.start, at.point())));
    int[] unproven =
        IntStream.range(0, now.length)
            .filter(
                i ->
                    now[i] > 0
                        && !(now[i] <= SMALL * first[i]
                            && CONTRACTION * linear[i] <= first[i] * at.weight(i)))
            .toArray();
    boolean zeros = Arrays.stream(now).filter(v -> v == 0).count() >= CONTRACTION * now.length;
    int open = unproven.length, made = 0;
    double hidden = 0;
    for (int k = 0;
        k < MOST_PROBES
            && (open > unproven.length / 8 || (zeros && made == 0 && loop.hasEvaluationsLeft()));
        k++) {
      X nudge = loop.growth.randomMove(at.point(), k / 2);
      Iterate<X, Y> probe =
          loop.probe(
              loop.withinBounds(
                  loop.domain.combine(1, at.point(), k % 2 == 0 ? NUDGE : -NUDGE, nudge)));
      if (probe != null) {
        made++;
        Y image = level.jacobian().apply(loop.domain.subtract(probe.point(), at.point()));
        double[] expected = level.multiples(image), found = level.multiples(probe.changeFrom(at));
        if (Arrays.stream(unproven)
            .anyMatch(i -> found[i] < CONTRACTION * expected[i] - ErrorLevel.MARGIN)) {
          return null;
        }
        open =
            (int)
                Arrays.stream(unproven)
                    .filter(i -> CONTRACTION * expected[i] < 2 * ErrorLevel.MARGIN)
                    .count();
        hidden = zeros ? loop.domain.norm(error.inverse.apply(probe.missedBy(at, -1, image))) : 0;
      }
    }
    return made == 0 && unproven.length > 0
        ? null
        : Termination.<X, Y>of(StopReason.ROOT, text, at.costNorm())
            .at(at)
            .within(correction + hidden + error.size(loop.accuracy.value(), null));
  }

  /**
   * Whether terms cancel whose rounding is not small beside the data, of the size of Jx or F(0).
   */
  boolean isDrowned() {
    Iterate<X, Y> at = error.level.at();
    double residual =
        Math.min(
            at.norm(),
            ErrorLevel.MARGIN * EPS * Vectors.norm(error.level.terms().apply(at.point())));
    if (residual <= SMALL * loop.codomain.norm(error.level.jacobian().apply(at.point()))) {
      return false;
    }
    Iterate<X, Y> origin = loop.probe(loop.withinBounds(loop.domain.zero()));
    return origin == null || !(origin.isExactRoot() || residual <= SMALL * origin.norm());
  }
}
