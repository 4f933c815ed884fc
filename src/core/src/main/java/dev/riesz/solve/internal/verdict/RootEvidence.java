package dev.riesz.solve.internal.verdict;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Vectors;
import dev.riesz.solve.StopReason;
import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.loop.Termination;
import dev.riesz.solve.internal.model.ErrorLevel;
import dev.riesz.solve.internal.model.Iterate;
import java.util.OptionalDouble;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the evidence for a root: each equation holds to its error level, the correction is within
 * the error that this level causes in x, and values of F confirm the derivative from which the
 * level was computed. In place of the first two, it is enough that Newton's corrections contract
 * fast and are below the tolerance.
 */
record RootEvidence<X, Y>(SolverLoop<X, Y> loop, PropagatedError<X, Y> error) {
  /**
   * The fraction to which a Newton step must reduce F. Where F only comes close to 0, as x² + δ
   * does, a step leaves at least a quarter of it. Next to a regular root it leaves far less.
   */
  private static final double CONTRACTION = 1.0 / 8;

  /**
   * The least and the most corrections made. Where F comes close to 0 at a kink, one step can
   * contract, but not two.
   */
  private static final int FEWEST_CORRECTIONS = 2, MOST_CORRECTIONS = 4;

  /**
   * A residual is small at this share of a value that F has taken, and a correction at this share
   * of x.
   */
  static final double SMALL = 1e-6;

  /**
   * Returns null unless the point, or one that a few corrections lead to, is a root.
   *
   * @param inNorm whether linear solves are accurate in norm only, so that equations with far
   *     smaller terms than the others cannot be made to hold by themselves
   */
  @Nullable Termination<X, Y> find(BooleanSupplier inNorm) {
    ErrorLevel<X, Y> level = error.level;
    double tolerance = Math.max(loop.settings.tolerance(), ErrorLevel.MARGIN * EPS);
    double sizeBefore = Double.POSITIVE_INFINITY;
    double[] before = new double[level.levels().length];
    int contractions = 0;
    Iterate<X, Y> at = level.at();
    for (int k = 0; at != null; k++) {
      // Equations that hold are left out, or their rounding would be carried into the others.
      boolean holds = level.holds(at.residual());
      Y unsatisfied = holds ? at.residual() : level.beyond(ErrorLevel.MARGIN, at.residual());
      X p = error.inverse.apply(unsatisfied);
      if (holds && error.explains(p)) {
        return granted(
            at,
            p,
            level.rows() == null
                ? "|F| = %.1e is within the norm of the error of evaluating F"
                : "|F| = %.1e, and each equation holds to the error of evaluating it");
      }
      double[] multiples = level.multiples(unsatisfied);
      double size = loop.codomain.norm(unsatisfied), worst = Vectors.maxAbs(multiples);
      contractions = eachContracts(before, multiples) ? contractions + 1 : 0;
      boolean contracts = !holds && (contractions > 0 || size <= CONTRACTION * sizeBefore);
      boolean eachConverges = contractions >= FEWEST_CORRECTIONS && worst * EPS <= tolerance;
      boolean normConverges = k == MOST_CORRECTIONS && size <= level.norm();
      if (contracts
          && isBelow(p, tolerance, at)
          && (eachConverges || (normConverges && inNorm.getAsBoolean()))) {
        return granted(at, p, "|F| = %.1e, and Newton's corrections contract below the tolerance");
      }
      sizeBefore = holds ? 0 : size;
      before = holds || Double.isInfinite(worst) ? new double[before.length] : multiples;
      boolean goesOn = holds ? k < FEWEST_CORRECTIONS : contracts && k < MOST_CORRECTIONS;
      at =
          goesOn && isBelow(p, Math.max(tolerance, SMALL), at)
              ? loop.trial(loop.withinBounds(loop.domain.subtract(at.point(), p)))
              : null;
    }
    return null;
  }

  /** Each equation must fall by itself, or one that converges would speak for one that does not. */
  private static boolean eachContracts(double[] before, double[] now) {
    return IntStream.range(0, now.length).allMatch(i -> now[i] <= CONTRACTION * before[i]);
  }

  private boolean isBelow(X correction, double share, Iterate<X, Y> at) {
    return loop.domain.norm(correction) <= share * loop.domain.norm(at.point());
  }

  /** The verdict of a root with its error estimate, or null if the {@link ResponseCheck} fails. */
  private @Nullable Termination<X, Y> granted(Iterate<X, Y> at, X correction, String text) {
    OptionalDouble hidden = new ResponseCheck<>(loop, error).hiddenError(at);
    return hidden.isEmpty()
        ? null
        : Termination.<X, Y>of(
                StopReason.ROOT, at.isExactRoot() ? "F is exactly zero" : text, at.costNorm())
            .at(at)
            .within(
                loop.domain.norm(correction)
                    + hidden.getAsDouble()
                    + error.norm(loop.accuracy.value(), null));
  }

  /**
   * Whether the rounding error of cancelling terms is large enough to hide a real misfit. It is
   * compared with the size of the data, for which ‖Jx‖ or ‖F(0)‖ stands in.
   */
  boolean couldHideMisfit() {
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
