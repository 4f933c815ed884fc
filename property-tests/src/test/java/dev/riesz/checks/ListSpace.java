package dev.riesz.checks;

import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.space.Components;
import dev.riesz.space.HilbertSpace;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** A weighted space with the three methods alone, over immutable lists. */
record ListSpace(List<Double> weights) implements HilbertSpace<List<Double>> {
  static ListSpace like(Components<double[]> diagonal) {
    return new ListSpace(list(diagonal.weights()));
  }

  static List<Double> list(double[] x) {
    return Arrays.stream(x).boxed().toList();
  }

  static double[] array(List<Double> x) {
    return x.stream().mapToDouble(v -> v).toArray();
  }

  /** The same map, between spaces that show no capabilities. */
  static FrechetDifferentiable<List<Double>, List<Double>> hide(
      FrechetDifferentiable<double[], double[]> f) {
    ListSpace in = like(f.domain().components().orElseThrow());
    ListSpace out = like(f.codomain().components().orElseThrow());
    return FrechetDifferentiable.of(
        in,
        out,
        x -> list(f.apply(array(x))),
        x -> {
          var j = f.derivative(array(x));
          return LinearOperator.of(
              in, out, v -> list(j.apply(array(v))), w -> list(j.applyAdjoint(array(w))));
        });
  }

  @Override
  public List<Double> zero() {
    return Collections.nCopies(weights.size(), 0.0);
  }

  @Override
  public List<Double> combine(double a, List<Double> x, double b, List<Double> y) {
    return IntStream.range(0, weights.size()).mapToObj(i -> a * x.get(i) + b * y.get(i)).toList();
  }

  @Override
  public double inner(List<Double> x, List<Double> y) {
    return IntStream.range(0, weights.size())
        .mapToDouble(i -> weights.get(i) * x.get(i) * y.get(i))
        .sum();
  }
}
