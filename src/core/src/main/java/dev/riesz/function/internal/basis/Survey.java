package dev.riesz.function.internal.basis;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.function.internal.basis.Landmark.Kind;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Walks along a piecewise polynomial from left to right, and collects its {@link Outline}. */
public final class Survey {
  /** The error of a computed series, relative to Σ|cₖ|: a few roundings in each of its terms. */
  private static final double ROUNDING = 64 * EPS;

  /**
   * Pieces that meet within this fraction of their size count as joined. The pieces of a derivative
   * or a projection miss each other by far more than rounding, and a zero must not fall through.
   */
  private static final double SEAM = Math.sqrt(EPS);

  private final List<Landmark> marks = new ArrayList<>();
  private final double error;
  private double lastSize;

  /** Begins the survey of a function whose values may be off by an error, beside their rounding. */
  public Survey(double error) {
    this.error = error;
  }

  /**
   * Returns the rounding error of a function's typical size, the median of |f| weighed by |f|·dx.
   * Unlike the largest value it ignores an integrable singularity, and unlike the mean a long tail.
   */
  public static double rounding(double[] breaks, double[][] series) {
    double[] sizes = Vectors.tabulate(series.length, k -> size(series[k]));
    double largest = Math.max(Double.MIN_NORMAL, Vectors.maxAbs(sizes));
    double[] masses =
        Vectors.tabulate(sizes.length, k -> sizes[k] / largest * (breaks[k + 1] - breaks[k]));
    double rest = Arrays.stream(masses).sum() / 2;
    for (int k :
        IntStream.range(0, sizes.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> sizes[i]))
            .toList()) {
      rest -= masses[k];
      if (rest < 0) {
        return ROUNDING * sizes[k];
      }
    }
    return 0;
  }

  private static double size(double[] series) {
    return Arrays.stream(series).map(Math::abs).sum();
  }

  /** Adds the next piece: a Legendre series, and the map from (−1, 1) to its points. */
  public void addPiece(double[] series, DoubleUnaryOperator point) {
    double size = size(series), noise = Math.max(error, ROUNDING * size);
    double from = point.applyAsDouble(-1), to = point.applyAsDouble(1);
    // An end is itself rounded, which moves the value there by the slope times its last bit.
    double[] slope = Legendre.derivative(series, 2);
    double atFrom = Math.abs(Legendre.value(slope, -1)) * (Math.ulp(from) / (to - from));
    double atTo = Math.abs(Legendre.value(slope, 1)) * (Math.ulp(to) / (to - from));
    join(from, Legendre.value(series, -1), noise + atFrom, size);
    for (double t : SignChanges.turnsOfSeries(series)) {
      marks.add(new Landmark(point.applyAsDouble(t), Legendre.value(series, t), noise, Kind.TURN));
    }
    marks.add(new Landmark(to, Legendre.value(series, 1), noise + atTo, Kind.EDGE));
  }

  /** Adds Σaₖ·(x − from)ᵏ as the last piece, which reaches to infinity. */
  public void addTail(double[] powers, double from) {
    double start = Math.abs(powers[0]), noise = Math.max(error, ROUNDING * start);
    join(from, powers[0], noise, start);
    for (double s : SignChanges.turnsOfPowers(powers)) {
      double rounding = Math.min(Double.MAX_VALUE, ROUNDING * Taylor.value(Vectors.abs(powers), s));
      marks.add(
          new Landmark(from + s, Taylor.value(powers, s), Math.max(error, rounding), Kind.TURN));
    }
    double infinity = Double.POSITIVE_INFINITY;
    marks.add(new Landmark(infinity, Taylor.value(powers, infinity), noise, Kind.EDGE));
  }

  /** Starts a piece. A seam is one landmark, and a jump is two at neighbouring doubles. */
  private void join(double x, double value, double noise, double size) {
    if (marks.isEmpty()) {
      marks.add(new Landmark(x, value, noise, Kind.EDGE));
    } else {
      Landmark end = marks.remove(marks.size() - 1);
      double gap = Math.abs(value - end.value());
      if (gap <= SEAM * Math.max(size, lastSize) + noise + end.noise()) {
        marks.add(new Landmark(x, value, Math.max(noise, end.noise()) + gap, Kind.EDGE));
      } else {
        marks.add(new Landmark(Math.nextDown(x), end.value(), end.noise(), Kind.EDGE));
        marks.add(new Landmark(x, value, noise, Kind.LANDING));
      }
    }
    lastSize = size;
  }

  public Outline outline() {
    return new Outline(marks.toArray(Landmark[]::new));
  }
}
