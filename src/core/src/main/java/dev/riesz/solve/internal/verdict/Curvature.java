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
 * Evidence of second order, for a minimum at which J loses rank or F has a kink, as in any square
 * system without a root. Along each direction in which J still promises a gain, a minimum of V must
 * be bracketed close to x. The directions are conjugate in the measured Hessian of V, and are added
 * until the linear model promises nothing in the rest of the space.
 */
final class Curvature<X, Y> {
  /** A gain of this share of V is negligible. The error of V may raise it, up to the second. */
  static final double FINEST = 1e-9, COARSEST = 1e-6;

  /** Each direction costs a derivative, and a derivative rarely loses more rank than this. */
  private static final int MOST_DIRECTIONS = 24;

  /** A probe is drawn in, so often at most, until V rises by at most this many negligible gains. */
  private static final int MOST_SHRINKS = 24, NEAR = 1000;

  /** Where the terms of Jm cancel to this share, some unknowns may stand in for each other. */
  private static final double REDUNDANT = 1e-6;

  /** A move m, the Hessian's product Hm/‖F‖, Jm, and Jm by the derivative at the far end. */
  private record Bracket<X, Y>(X move, X bend, Y image, Y farImage) {}

  private final SolverLoop<X, Y> loop;
  private final Visibility<X, Y> visibility;
  private final LinearModel<X, Y> model;
  private final double negligible;
  private final List<Bracket<X, Y>> brackets = new ArrayList<>();

  Curvature(SolverLoop<X, Y> loop, Visibility<X, Y> visibility, double valueError) {
    this.loop = loop;
    this.visibility = visibility;
    this.model = visibility.model;
    this.negligible = Math.max(Math.max(FINEST, loop.settings.tolerance()), 4 * valueError);
  }

  /** How far the minimum may lie from x, or nothing if none is shown. */
  OptionalDouble distance() {
    HilbertSpace<Y> codomain = loop.codomain;
    List<Y> taken = new ArrayList<>();
    Y rest = model.at.residual();
    while (negligible <= Math.max(COARSEST, loop.settings.tolerance())
        && brackets.size() < MOST_DIRECTIONS) {
      X correction = model.solve(rest);
      Y image = model.jacobian.apply(correction);
      boolean promises = !(Math.pow(codomain.norm(image) / model.at.norm(), 2) <= negligible);
      X line = promises ? conjugate(correction) : visibility.hidden(this::conjugate);
      if (line == null) {
        return brackets.stream()
                .allMatch(b -> turns(b, codomain.subtract(model.at.residual(), image)))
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
      if (promises) { // J⁺b is conjugate to the move if b is orthogonal to u
        Y u = model.linear.adjointSolutions(found.bend()).apply(0);
        for (Y earlier : taken) {
          u = codomain.combine(1, u, -codomain.inner(earlier, u), earlier);
        }
        u = codomain.scale(1 / codomain.norm(u), u);
        taken.add(u);
        rest = codomain.combine(1, rest, -codomain.inner(u, rest), u);
      }
    }
    return OptionalDouble.empty();
  }

  /**
   * Whether the slope of V changes sign over a move. Only the lasting part of F may lend curvature,
   * or the walls of a curved valley that still falls would pass for a minimum.
   */
  private boolean turns(Bracket<X, Y> b, Y lasting) {
    double square = Math.pow(loop.codomain.norm(b.image()) / model.at.norm(), 2);
    Y turn =
        loop.codomain.scale(1 / model.at.norm(), loop.codomain.subtract(b.farImage(), b.image()));
    return model.along(b.image()) - square + loop.codomain.inner(lasting, turn) / model.at.norm()
        <= 0;
  }

  /** Twice Newton's step along a move, which at a kink is about all of the move. */
  private double distance(Bracket<X, Y> b) {
    return 2
        * loop.domain.norm(b.move())
        * Math.abs(model.along(b.image()))
        * model.at.norm()
        / loop.domain.inner(b.bend(), b.move());
  }

  private X conjugate(X line) {
    X v = line;
    for (Bracket<X, Y> b : brackets) {
      v =
          loop.domain.combine(
              1,
              v,
              -loop.domain.inner(b.bend(), v) / loop.domain.inner(b.bend(), b.move()),
              b.move());
    }
    return v;
  }

  /** Probes where the slope promises a negligible gain, or nearer if V rises too much there. */
  private @Nullable Bracket<X, Y> bracket(X line) {
    double slope = 2 * model.along(model.jacobian.apply(line)),
        t = slope == 0 ? 1 : negligible / slope;
    for (int k = 0; k < MOST_SHRINKS; k++) {
      Iterate<X, Y> down = loop.probe(model.back(t, line));
      double rise = down == null ? Double.POSITIVE_INFINITY : -model.gain(down);
      if (down == null || rise > NEAR * negligible) {
        t *= Math.max(1.0 / NEAR, Math.sqrt(NEAR * negligible / rise) / 4);
        continue;
      }
      Iterate<X, Y> up = rise > 0 ? loop.probe(model.back(-t, line)) : null;
      if (up == null || model.gain(up) > 0) {
        return null;
      }
      X move = loop.domain.subtract(model.at.point(), down.point());
      Y image = model.jacobian.apply(move);
      X bend =
          loop.domain.scale(
              1 / model.at.norm(),
              loop.domain.subtract(
                  model.at.derivative().applyAdjoint(loop.codomain.add(model.at.residual(), image)),
                  down.derivative().applyAdjoint(model.at.residual())));
      if (visibility.uncancelled(image, move) <= REDUNDANT
          && Math.abs(model.along(model.jacobian.apply(loop.growth.shortened(move, 1))))
              <= negligible) {
        visibility.nullMove = move; // a curved valley whose floor is level
        return new Bracket<>(move, move, loop.codomain.zero(), loop.codomain.zero());
      }
      // A convex V rises by no more than its curvature says, and noise does.
      return rise * model.at.norm() <= 4 * loop.domain.inner(bend, move)
          ? new Bracket<>(move, bend, image, down.derivative().apply(move))
          : null;
    }
    return null;
  }
}
