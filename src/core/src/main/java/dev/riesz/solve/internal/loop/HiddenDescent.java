package dev.riesz.solve.internal.loop;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.solve.internal.loop.ConvergenceTest.CHECK;
import static dev.riesz.solve.internal.loop.ConvergenceTest.MOST_PROBES;

import dev.riesz.internal.Vectors;
import dev.riesz.linear.internal.LinearStep;
import dev.riesz.solve.internal.model.Equilibration;
import dev.riesz.solve.internal.model.Iterate;
import dev.riesz.solve.internal.model.LinearModel;
import dev.riesz.solve.internal.model.Terms;
import dev.riesz.space.Components;
import dev.riesz.space.Coordinates;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Looks, by values of F, for a way down that the linear model does not show. Each search returns
 * what it found, or null.
 *
 * @param cosine the cosine between F and a column that counts as a right angle
 * @param noticeable the least share of V whose gain counts
 */
record HiddenDescent<X, Y>(
    SolverLoop<X, Y> loop, LinearModel<X, Y> model, double cosine, double noticeable) {
  private static final int MOST_STRIDES = 12;
  private static final int MOST_BENDS = 6;

  /** A wrong or missing column makes the wrong point look stationary. */
  @Nullable String byColumns() {
    double[] columns = model.freeColumns().orElse(null);
    if (columns == null) {
      return null;
    }
    Coordinates<X> basis = loop.domain.coordinates().orElseThrow();
    double[] x = basis.toCoordinates(model.at.point());
    for (int j :
        IntStream.range(0, x.length).filter(k -> columns[k] == 0).limit(MOST_PROBES).toArray()) {
      double size = x[j] != 0 ? Math.abs(x[j]) : Vectors.maxAbs(x) > 0 ? Vectors.norm(x) : 1;
      if (hasSlope(basis.fromCoordinates(Vectors.times(1e-6 * size, Vectors.unit(x.length, j))))) {
        return format(
            "column %d of the derivative is zero, and |F| has a slope along it. " + CHECK, j);
      }
    }
    if (IntStream.range(0, x.length).allMatch(j -> columns[j] == 0 || model.confirmed.get(j))) {
      return null;
    }
    SplittableRandom random = new SplittableRandom(1);
    double change = Math.max(1e-5 * model.at.norm(), 100 * model.noise());
    double[] mixed =
        Vectors.map(
            columns,
            c ->
                c < Double.MIN_NORMAL
                    ? 0
                    : change / c * random.nextDouble(0.5, 1.5) * (random.nextBoolean() ? 1 : -1));
    return hasSlope(basis.fromCoordinates(mixed))
        ? "values of F show a slope that the derivative does not. " + CHECK
        : null;
  }

  /** Whether ‖F‖ clearly falls on one side of x and rises as much on the other. */
  private boolean hasSlope(X move) {
    Iterate<X, Y> left =
        model.isFree(move) && loop.canProbe(2) ? loop.probe(model.back(1, move)) : null;
    if (left == null) {
      return false;
    }
    double change =
        loop.codomain.norm(loop.codomain.subtract(left.residual(), model.at.residual()));
    double gain = model.gain(left);
    if (Math.abs(gain) * model.at.norm()
        <= 2 * Math.max(1e-3, 10 * cosine) * change + 2 * model.costNoise() + model.noiseOf(move)) {
      return false;
    }
    Iterate<X, Y> right = loop.probe(model.back(-1, move));
    return right != null && Math.abs(gain + model.gain(right)) < 0.1 * Math.abs(gain);
  }

  /** Nearly dependent columns can each be at right angles to F, while their difference is not. */
  @Nullable String byDirections() {
    if (!loop.canProbe(2 * MOST_STRIDES * MOST_BENDS)) {
      return null;
    }
    if (newtonFalls()) {
      return "Newton's correction lowers every equation. Their sizes, or those of the unknowns,"
          + " differ too much for this solver: LevenbergMarquardt allows for that";
    }
    return valleyFalls()
        ? "it falls along a valley that the derivative does not resolve. Move the origin of the"
            + " variables to their middle, or give an exact derivative"
        : null;
  }

  /** Where J is onto, only a root is stationary, in whatever units. */
  private boolean newtonFalls() {
    if (!Terms.areByRows(model.jacobian) || model.linear.rank().isEmpty() || model.holdsAny()) {
      return false;
    }
    Components<X> in = loop.domain.components().orElseThrow();
    Components<Y> out = loop.codomain.components().orElseThrow();
    if (out.dimension() > in.dimension()) {
      return false;
    }
    Equilibration scaled = new Equilibration(model.at);
    UnaryOperator<double[]> inverse = scaled.inverse(loop.router);
    if (inverse == null) {
      return false;
    }
    double[] f = out.toComponents(model.at.residual());
    X p = in.fromComponents(inverse.apply(f));
    double size = Vectors.norm(Vectors.quotient(f, scaled.rows));
    for (double t : new double[] {1e-2, 1e-5}) {
      Iterate<X, Y> probe = t * size > Terms.ROUNDING ? loop.probe(model.back(t, p)) : null;
      if (probe != null
          && Vectors.norm(Vectors.quotient(out.toComponents(probe.residual()), scaled.rows))
              < (1 - t / 2) * size) {
        return true;
      }
    }
    return false;
  }

  /**
   * Walks along the valley of the correction, to either side and in growing strides, until V moves.
   */
  private boolean valleyFalls() {
    double[] columns = model.freeColumns().orElse(null);
    if (columns == null
        || (model.phi <= 1e-6 * model.at.norm()
            && model.linear.rank().orElse(0) == columns.length)) {
      return false;
    }
    // Columns of unit norm, since the units may have set the model's rank.
    LinearStep<X, Y> linear =
        model.linear.scaled(Vectors.map(columns, c -> c < Double.MIN_NORMAL ? 0 : 1 / c));
    X correction = linear.solutions(model.at.residual()).apply(0);
    double length = Vectors.norm(Vectors.product(columns, model.coordinates(correction)));
    double norm = model.at.norm(), phi = loop.codomain.norm(model.jacobian.apply(correction));
    // The damping lies between the squared singular values along the valley and across it.
    double slope = 2 * Math.pow(phi / norm, 2), damping = phi / length;
    if (!(slope > 1e-9 + loop.settings.tolerance() && damping < 0.1)) {
      return false;
    }
    for (double side : new double[] {1, -1}) {
      X move =
          loop.domain.scale(side * Math.min(norm / length, 10 * noticeable / slope), correction);
      for (int stride = 0; stride < MOST_STRIDES; stride++, move = loop.domain.scale(8, move)) {
        double doubt = noticeable + 4 * model.noiseOf(move) / norm,
            gain = Double.NEGATIVE_INFINITY,
            most = Double.POSITIVE_INFINITY;
        for (int bend = 0; bend < MOST_BENDS; bend++) {
          Iterate<X, Y> probe = loop.probe(model.back(1, move));
          gain = probe == null ? Double.NEGATIVE_INFINITY : model.gain(probe);
          if (probe == null || gain > doubt) {
            break;
          }
          // A further solve leads back down to the floor of the valley.
          Y change = loop.codomain.subtract(probe.residual(), model.at.residual());
          X down = linear.solutions(change).apply(damping);
          Y effect = model.jacobian.apply(down);
          double off = loop.codomain.norm(effect);
          if (off > most
              || off < doubt * norm
              || loop.codomain.norm(loop.codomain.subtract(probe.residual(), effect))
                  > norm * (1 + 10 * doubt) + 0.1 * loop.codomain.norm(change)) {
            break;
          }
          most = off / 2;
          move = loop.domain.add(move, down);
        }
        if (gain > doubt) {
          return true;
        }
        if (gain < -30 * doubt) {
          break;
        }
      }
    }
    return false;
  }
}
