package dev.riesz.solve.internal.continuation;

import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.Pair;
import java.util.Objects;

/**
 * The planes at right angles to a direction, in given units. A corrector stays in one of them, and
 * their height is the parameter of the curve within a step.
 */
final class Plane<X> {
  private final Units<X> units;
  private final Pair<X, double[]> direction;
  private final double square;

  /** Whether these are the planes of constant λ. */
  final boolean fixesLambda;

  Plane(Units<X> units, Pair<X, double[]> direction) {
    this.units = units;
    this.direction = direction;
    this.square = units.inner(direction, direction);
    this.fixesLambda = units.only(i -> i != units.unknowns.lambda).length(direction) == 0;
  }

  /** The planes of constant λ, in which the direction has height 1. */
  static <X> Plane<X> ofLambda(Unknowns<X> unknowns, Pair<X, double[]> direction) {
    return new Plane<>(
        new Units<>(unknowns, unknowns.sizes(direction)).only(i -> i == unknowns.lambda),
        direction);
  }

  Pair<X, double[]> direction() {
    return direction;
  }

  /** The linear functional that is 0 along the planes and 1 at the direction. */
  double height(Pair<X, double[]> v) {
    return units.inner(direction, v) / square;
  }

  /** The multiple of v that has height 1. */
  Pair<X, double[]> normalised(Pair<X, double[]> v) {
    return units.unknowns.space.scale(1 / height(v), v);
  }

  /** Moves v to height 0 along a vector of height 1. */
  Pair<X, double[]> project(Pair<X, double[]> v, Pair<X, double[]> along) {
    return units.unknowns.space.combine(1, v, -height(v), along);
  }

  private Pair<X, double[]> gradient() {
    Unknowns<X> unknowns = units.unknowns;
    double[] outer = Vectors.product(units.reciprocals, unknowns.weights);
    return unknowns.times(
        Vectors.times(1 / square, outer), unknowns.times(units.reciprocals, direction));
  }

  /** The height as a row of a matrix on components. */
  double[] row() {
    return Objects.requireNonNull(units.unknowns.components).toComponents(gradient());
  }

  /** The height as an operator. */
  LinearOperator<Pair<X, double[]>, double[]> operator() {
    HilbertSpace<Pair<X, double[]>> space = units.unknowns.space;
    EuclideanSpace line = EuclideanSpace.of(1);
    if (units.unknowns.components != null) {
      return LinearOperator.ofMatrix(space, line, Matrix.ofRows(row()));
    }
    Pair<X, double[]> gradient = gradient();
    return LinearOperator.of(
        space, line, v -> new double[] {height(v)}, c -> space.scale(c[0], gradient));
  }
}
