package dev.riesz.space;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.space.internal.Metric;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The space H⁻¹ on a grid. A function f has the norm of the functional v ↦ ∫fv on a Sobolev space,
 * so ‖f‖² = (Mf)ᵀK⁻¹(Mf), where M is the diagonal matrix of quadrature weights and K is the Gram
 * matrix of that space.
 */
final class DualSpace extends ArraySpace {
  private final GramSpace primal;
  private final double[] weights;

  DualSpace(GramSpace primal) {
    super(primal.dimension());
    this.primal = primal;
    this.weights = primal.weights();
  }

  @Override
  public double inner(double[] x, double[] y) {
    double[] c = toCoordinates(x);
    return Vectors.dot(c, x == y ? c : toCoordinates(y));
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return primal.dualCoordinates(Vectors.product(member(x), weights));
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return Vectors.quotient(primal.gram(primal.fromCoordinates(coordinates)), weights);
  }

  @Override
  public double[] weights() {
    return weights.clone();
  }

  @Override
  public double[] gram(double[] x) {
    return Vectors.product(weights, primal.gramInverse(Vectors.product(member(x), weights)));
  }

  @Override
  public double[] gramInverse(double[] x) {
    return Vectors.quotient(primal.gram(Vectors.quotient(member(x), weights)), weights);
  }

  @Override
  Metric metric() {
    return new Metric(Sparse.diagonal(weights), primal.matrix(), () -> null);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof DualSpace that
        && primal.equals(that.primal)
        && Arrays.equals(weights, that.weights);
  }

  @Override
  public int hashCode() {
    return primal.hashCode();
  }

  @Override
  public String toString() {
    return "the dual of " + primal;
  }
}
