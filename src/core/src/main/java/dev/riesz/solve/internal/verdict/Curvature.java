package dev.riesz.solve.internal.verdict;

import dev.riesz.solve.internal.loop.SolverLoop;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * Second-order evidence for a minimum at which J loses rank or F has a kink, as in any square
 * system without a root. The linear model predicts a gain there that no step achieves. So along
 * each direction in which it does, values of F must bracket a minimum of V close to x. The
 * directions are made conjugate in the measured Hessian of V, and are added until the linear model
 * predicts no gain in the rest of the space.
 */
final class Curvature<X, Y> {
  /** A relative gain in V below this is negligible. */
  static final double FINEST = 1e-9;

  /**
   * The error of V may raise the negligible gain up to this. Beyond it, no minimum can be shown.
   */
  static final double COARSEST = 1e-6;

  /** Each direction costs a derivative, and a derivative rarely loses more rank than this. */
  private static final int MOST_DIRECTIONS = 24;

  /** The most probes along one direction. Each is nearer to x than the last. */
  private static final int MOST_SHRINKS = 24;

  /** A probe is near enough to x if V rises by at most this multiple of the negligible gain. */
  private static final int NEAR = 1000;

  /**
   * If the terms of Jm cancel to this fraction, the move m may only trade some unknowns for others.
   */
  private static final double REDUNDANT = 1e-6;

  /**
   * A gain is negligible up to this multiple of the relative error of ‖F‖. That of V is twice as
   * large, and two values are compared.
   */
  private static final int ERROR_MARGIN = 4;

  /**
   * A probe is moved this much nearer than a quadratic rise would need, since V rises only linearly
   * at a kink.
   */
  private static final int SHRINK_MARGIN = 4;

  /**
   * V may rise by this multiple of (Hm, m). A quadratic rises by half of that, and a kink by about
   * all of it.
   */
  private static final int RISE_MARGIN = 4;

  /**
   * A direction along which a minimum has been bracketed.
   *
   * @param move the move m to the probe at x − m
   * @param hessianProduct Hm/‖F‖, for the Hessian H of V, from the change of J over the move
   * @param image Jm
   * @param farImage F′(x − m)m
   */
  private record Bracket<X, Y>(X move, X hessianProduct, Y image, Y farImage) {}

  private final SolverLoop<X, Y> loop;
  private final Visibility<X, Y> visibility;
  private final LinearModel<X, Y> model;
  private final double negligible;
  private final List<Bracket<X, Y>> brackets = new ArrayList<>();

  Curvature(SolverLoop<X, Y> loop, Visibility<X, Y> visibility, double valueError) {
    this.loop = loop;
    this.visibility = visibility;
    this.model = visibility.model;
    this.negligible =
        Math.max(Math.max(FINEST, loop.settings.tolerance()), ERROR_MARGIN * valueError);
  }

  /** How far the minimum may lie from x, or nothing if none is shown. */
  OptionalDouble distance() {
    HilbertSpace<Y> codomain = loop.codomain;
    List<Y> projectedOut = new ArrayList<>();
    Y rest = model.at.residual();
    while (negligible <= Math.max(COARSEST, loop.settings.tolerance())
        && brackets.size() < MOST_DIRECTIONS) {
      X correction = model.solve(rest);
      Y image = model.jacobian.apply(correction);
      boolean predictsGain = !(Math.pow(codomain.norm(image) / model.at.norm(), 2) <= negligible);
      X line = predictsGain ? conjugate(correction) : visibility.hidden(this::conjugate);
      if (line == null) {
        return brackets.stream()
                .allMatch(b -> slopeChangesSign(b, codomain.subtract(model.at.residual(), image)))
            ? OptionalDouble.of(
                loop.domain.norm(conjugate(correction))
                    + brackets.stream().mapToDouble(this::distance).sum())
            : OptionalDouble.empty();
      }
      Bracket<X, Y> found = bracket(line);
      if (found == null) {
        break;
      }
      brackets.add(found);
      if (predictsGain) {
        // J⁺b is conjugate to the move if b is orthogonal to u = (J⁺)*Hm, so u is projected out of
        // the residual.
        Y u = model.linear.adjointSolutions(found.hessianProduct()).apply(0);
        for (Y earlier : projectedOut) {
          u = codomain.combine(1, u, -codomain.inner(earlier, u), earlier);
        }
        u = codomain.scale(1 / codomain.norm(u), u);
        projectedOut.add(u);
        rest = codomain.combine(1, rest, -codomain.inner(u, rest), u);
      }
    }
    return OptionalDouble.empty();
  }

  /**
   * Whether the slope of V changes sign over a move. Only the part of F that no step can remove may
   * contribute to the curvature. Otherwise the side of a curved valley whose floor still descends
   * would pass for a minimum.
   */
  private boolean slopeChangesSign(Bracket<X, Y> b, Y remainingResidual) {
    double square = Math.pow(loop.codomain.norm(b.image()) / model.at.norm(), 2);
    Y turn =
        loop.codomain.scale(1 / model.at.norm(), loop.codomain.subtract(b.farImage(), b.image()));
    return model.relativeInner(b.image())
            - square
            + loop.codomain.inner(remainingResidual, turn) / model.at.norm()
        <= 0;
  }

  /** Twice Newton's step along a move, which at a kink is about all of the move. */
  private double distance(Bracket<X, Y> b) {
    return 2
        * loop.domain.norm(b.move())
        * Math.abs(model.relativeInner(b.image()))
        * model.at.norm()
        / loop.domain.inner(b.hessianProduct(), b.move());
  }

  /** Makes a direction conjugate, in the measured Hessian, to all that have been bracketed. */
  private X conjugate(X line) {
    X v = line;
    for (Bracket<X, Y> b : brackets) {
      v =
          loop.domain.combine(
              1,
              v,
              -loop.domain.inner(b.hessianProduct(), v)
                  / loop.domain.inner(b.hessianProduct(), b.move()),
              b.move());
    }
    return v;
  }

  /**
   * Shows that V rises on both sides of x along a line, or returns null. It probes at the distance
   * where the slope predicts a negligible gain, or nearer if V rises too much there.
   */
  private @Nullable Bracket<X, Y> bracket(X line) {
    double slope = 2 * model.relativeInner(model.jacobian.apply(line)),
        t = slope == 0 ? 1 : negligible / slope;
    for (int k = 0; k < MOST_SHRINKS; k++) {
      Iterate<X, Y> down = loop.probe(model.pointMinus(t, line));
      double rise = down == null ? Double.POSITIVE_INFINITY : -model.gain(down);
      if (down == null || rise > NEAR * negligible) {
        t *= Math.max(1.0 / NEAR, Math.sqrt(NEAR * negligible / rise) / SHRINK_MARGIN);
        continue;
      }
      Iterate<X, Y> up = rise > 0 ? loop.probe(model.pointMinus(-t, line)) : null;
      if (up == null || model.gain(up) > 0) {
        return null;
      }
      X move = loop.domain.subtract(model.at.point(), down.point());
      Y image = model.jacobian.apply(move);
      X hessianProduct =
          loop.domain.scale(
              1 / model.at.norm(),
              loop.domain.subtract(
                  model.at.derivative().applyAdjoint(loop.codomain.add(model.at.residual(), image)),
                  down.derivative().applyAdjoint(model.at.residual())));
      if (visibility.uncancelled(image, move) <= REDUNDANT
          && Math.abs(model.relativeInner(model.jacobian.apply(loop.growth.shortened(move, 1))))
              <= negligible) {
        visibility.nullMove = move; // a curved valley whose floor is level
        return new Bracket<>(move, move, loop.codomain.zero(), loop.codomain.zero());
      }
      // The measured curvature bounds the rise of a convex V. A larger rise is noise.
      return rise * model.at.norm() <= RISE_MARGIN * loop.domain.inner(hessianProduct, move)
          ? new Bracket<>(move, hessianProduct, image, down.derivative().apply(move))
          : null;
    }
    return null;
  }
}
