package dev.riesz.space;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** ℝⁿ with the inner product Σ wᵢxᵢyᵢ: quadrature weights, or inverse variances of data. */
public final class WeightedSpace extends ArraySpace {
  private final double[] weights;
  private final double[] sqrtWeights;

  private WeightedSpace(double[] weights) {
    super(weights.length);
    for (int i = 0; i < weights.length; i++) {
      if (!(weights[i] > 0 && Double.isFinite(weights[i]))) {
        Checks.positive(weights[i], "weights[" + i + "]");
      }
    }
    this.weights = weights;
    this.sqrtWeights = Vectors.map(weights, Math::sqrt);
  }

  /** Returns the space with these weights, each positive and finite. */
  public static WeightedSpace of(double... weights) {
    return new WeightedSpace(weights.clone());
  }

  @Override
  public double inner(double[] x, double[] y) {
    return Vectors.weightedDot(weights, member(x), member(y));
  }

  @Override
  public double[] toCoordinates(double[] x) {
    return Vectors.product(member(x), sqrtWeights);
  }

  @Override
  public double[] fromCoordinates(double[] coordinates) {
    return Vectors.quotient(member(coordinates), sqrtWeights);
  }

  @Override
  public double[] weights() {
    return weights.clone();
  }

  @Override
  public double[] gram(double[] x) {
    return Vectors.product(member(x), weights);
  }

  @Override
  public double[] gramInverse(double[] x) {
    return Vectors.quotient(member(x), weights);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof WeightedSpace that && Arrays.equals(weights, that.weights);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(weights);
  }

  @Override
  public String toString() {
    String shown = Arrays.toString(Arrays.copyOf(weights, Math.min(3, weights.length)));
    return format(
        "WeightedSpace(%d, weights %s)",
        weights.length, weights.length > 3 ? shown.replace("]", ", ...]") : shown);
  }
}
