package dev.riesz.autodiff;

import static dev.riesz.internal.Vectors.EPS;

import dev.riesz.internal.Deadline;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The Jacobian at one point by three-point differences, with a step chosen for each column. */
final class DifferenceJacobian {
  /** About ε^⅓, which balances rounding and truncation if F varies on the scale of x. */
  private static final double STEP = 6e-6;

  private static final double GOAL = 1e-8;
  private static final int MOST_PASSES = 12;

  /** F, or null outside its region. */
  @FunctionalInterface
  interface Sampler {
    double @Nullable [] at(double[] x);
  }

  /** The parabola through three values: its slope, and the share of that which its bend adds. */
  @SuppressWarnings("ArrayRecordComponent") // a carrier that is never compared
  private record Estimate(double[] slope, double size, double curve) {
    double bend() {
      return curve / size;
    }
  }

  private final Sampler f;
  private final double[] x;
  private final double[] centre;
  private boolean metNonFinite;

  DifferenceJacobian(Sampler f, double[] x, double[] centre) {
    this.f = f;
    this.x = x;
    this.centre = centre;
  }

  double[][] columns() {
    List<Optional<Estimate>> first =
        IntStream.range(0, x.length).mapToObj(j -> estimate(j, firstStep(j))).toList();
    // A small residual is the difference of large terms, and carries their rounding error.
    double terms = Vectors.norm(centre);
    for (int j = 0; j < x.length; j++) {
      terms =
          Math.max(
              terms,
              Math.abs(x[j])
                  * first.get(j).filter(e -> e.bend() < 1e-4).map(Estimate::size).orElse(0.0));
    }
    double noise = EPS * terms;
    double[][] columns = new double[x.length][];
    Arrays.setAll(
        columns,
        j ->
            first
                .get(j)
                .filter(e -> x[j] != 0 && e.bend() < 1e-4 && noise < GOAL * e.size() * firstStep(j))
                .map(Estimate::slope)
                .orElseGet(() -> search(j, first.get(j), noise)));
    return columns;
  }

  private double firstStep(int j) {
    return Math.abs(x[j]) < 1e-290 ? STEP : STEP * Math.abs(x[j]);
  }

  /** Compares each step with its half, and moves it away from whichever error is the larger. */
  private double[] search(int j, Optional<Estimate> first, double noise) {
    metNonFinite = false;
    double h = firstStep(j), low = 4 * Math.ulp(x[j]), high = Double.POSITIVE_INFINITY;
    double[] best = first.map(Estimate::slope).orElse(null);
    double least = 0.1;
    for (int pass = 0; pass < MOST_PASSES && least > GOAL && high > 4 * low; pass++) {
      double step = h;
      Optional<Estimate> whole = pass == 0 ? first : estimate(j, step);
      Optional<Estimate> half =
          whole.flatMap(e -> e.size() + e.curve() == 0 ? whole : estimate(j, step / 2));
      double change = 1e-4;
      if (whole.isPresent() && half.isPresent()) {
        double[] coarse = whole.get().slope(), fine = half.get().slope();
        double gap = Vectors.norm(Vectors.combine(1, fine, -1, coarse, new double[fine.length]));
        double size = half.get().size();
        double error = (gap + noise / h) / size;
        if (error < least || best == null) {
          least = error < least ? error : least;
          best =
              Vectors.combine(
                  4.0 / 3, fine, -1.0 / 3, coarse, new double[fine.length]); // Richardson
        }
        double curve = whole.get().curve();
        if (curve > size && curve > 16 * noise / h && half.get().curve() > 1.5 * curve) {
          change = 1e-2; // both steps clear the whole feature, as for a narrow peak far from 0
        } else if (gap > 16 * noise / h) {
          change = Math.max(1e-4, Math.min(0.25, Math.sqrt(0.1 * GOAL * size / gap)));
        } else if (whole.get().bend() > 4) {
          break; // F bends far more than it slopes, so a longer step would measure something else
        } else if (size > 0) {
          change = Math.max(4, Math.min(1e6, 10 * error / GOAL));
        } else {
          change = Math.max(1e4, STEP / h);
        }
      }
      if (change < 1) {
        high = h;
      } else {
        low = h;
      }
      h = h * change > low && h * change < high ? h * change : Math.sqrt(low) * Math.sqrt(high);
    }
    // A component with no room to move, as between equal bounds, has no effect.
    return best != null ? best : Vectors.filled(centre.length, metNonFinite ? Double.NaN : 0);
  }

  private Optional<Estimate> estimate(int j, double h) {
    double a = x[j] + h, b = x[j] - h;
    double[] fa = value(j, a), fb = value(j, b);
    if (fa == null && fb != null) {
      a = x[j] - h / 2;
      fa = value(j, a);
    } else if (fa != null && fb == null) {
      b = x[j] + h / 2;
      fb = value(j, b);
    }
    if (fa == null || fb == null) {
      return Optional.empty();
    }
    double p = a - x[j], q = b - x[j]; // the steps as rounding left them
    double[] slope = new double[centre.length], bend = new double[centre.length];
    for (int i = 0; i < slope.length; i++) {
      double secant = (fa[i] - centre[i]) / p;
      bend[i] = (secant - (fb[i] - centre[i]) / q) * (p / (p - q));
      slope[i] = secant - bend[i];
    }
    double size = Vectors.norm(slope);
    return Double.isFinite(size)
        ? Optional.of(new Estimate(slope, size, Vectors.norm(bend)))
        : Optional.empty();
  }

  private double @Nullable [] value(int j, double component) {
    Deadline.checkInSolve();
    double[] moved = x.clone();
    moved[j] = component;
    double[] y = Double.isFinite(component) ? f.at(moved) : null;
    if (y != null && Vectors.firstNonFinite(y) >= 0) {
      metNonFinite = true;
      return null;
    }
    return y;
  }
}
