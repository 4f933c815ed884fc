package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.graph.Linearity;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.formula.internal.model.TableMap;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.operator.internal.Undefined;
import dev.riesz.solve.Loss;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fit as a function of its nonlinear unknowns alone, with the linear ones at their best for each
 * value of those (Golub and Pereyra's variable projection). That leaves fewer unknowns to draw, and
 * carries a descent through the points where amplitudes would blow up. The Jacobian is Kaufman's,
 * which gives the exact gradient.
 */
final class Projection {
  /** Under a loss, the linear unknowns come from at most this many reweighted fits. */
  private static final int MOST_REWEIGHTINGS = 12;

  /** Those end when the cost falls by less than this share. */
  private static final double SETTLED = 1e-4;

  final int[] linear;
  final int[] nonlinear;
  private final TableMap inLinear;
  private final TableMap inNonlinear;
  private final double[] lower;
  private final double[] upper;
  private final @Nullable Loss loss;

  /**
   * The best linear unknowns at one value of the others.
   *
   * @param point all unknowns
   * @param residual before any loss
   * @param weights the factors on the rows in the last linear fit, or null for none
   * @param span the weighted columns of the linear unknowns that are not on a bound
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Solved(
      double[] point,
      double[] residual,
      double cost,
      double @Nullable [] weights,
      LinearFit span) {}

  Projection(List<Series> series, double[] lower, double[] upper, @Nullable Loss loss) {
    this.lower = lower;
    this.upper = upper;
    this.loss = loss;
    BitSet found =
        Linearity.parameters(series.stream().map(Series::residual).toList(), lower.length);
    linear = found.stream().toArray();
    nonlinear = IntStream.range(0, lower.length).filter(j -> !found.get(j)).toArray();
    inLinear = TableMap.differentiatedIn(linear, lower.length, series);
    inNonlinear = TableMap.differentiatedIn(nonlinear, lower.length, series);
  }

  /** Returns null where the formula has no finite value. The point's linear entries are ignored. */
  @Nullable Solved solve(double[] point) {
    double[] x = point.clone();
    Arrays.stream(linear).forEach(j -> x[j] = 0);
    double[][] lines = inLinear.valuesAndDerivatives(x);
    if (Arrays.stream(lines).anyMatch(line -> Vectors.firstNonFinite(line) >= 0)) {
      return null;
    }
    Solved best = withinBounds(x, lines, null);
    for (int k = 0; loss != null && linear.length > 0 && k < MOST_REWEIGHTINGS; k++) {
      Solved next = withinBounds(x, lines, weights(loss, best.residual));
      boolean settled = !(next.cost < (1 - SETTLED) * best.cost);
      best = next;
      if (settled) {
        break;
      }
    }
    return Double.isFinite(best.cost) && Vectors.firstNonFinite(best.point) < 0 ? best : null;
  }

  /** The factors √(ψ(r)/r), with which a plain fit has the gradient of the robust one. */
  private static double[] weights(Loss loss, double[] residual) {
    return Vectors.map(residual, r -> r == 0 ? 1 : Math.sqrt(loss.root(r) * loss.rootSlope(r) / r));
  }

  /**
   * Fits the linear unknowns, and while some break their bounds, holds the worst there and fits the
   * others again. That is nearly always the bounded optimum, and a start needs no more.
   */
  private Solved withinBounds(double[] point, double[][] lines, double @Nullable [] weights) {
    double[] x = point.clone(), residual = lines[0].clone();
    List<Integer> free = new ArrayList<>(IntStream.range(0, linear.length).boxed().toList());
    while (true) {
      LinearFit span =
          new LinearFit(
              free.stream().map(k -> weighted(lines[k + 1], weights)).toArray(double[][]::new));
      double[] minus = span.solve(weighted(residual, weights));
      int worst = -1;
      double most = 0;
      for (int i = 0; i < minus.length; i++) {
        int j = linear[free.get(i)];
        x[j] = Math.max(lower[j], Math.min(upper[j], -minus[i]));
        double moved = Math.abs(x[j] + minus[i]);
        double effect = moved > 0 ? moved * Vectors.norm(lines[free.get(i) + 1]) : 0;
        if (effect > most) {
          most = effect;
          worst = i;
        }
      }
      for (int k : worst < 0 ? free : List.of(free.remove(worst))) {
        Vectors.axpy(x[linear[k]], lines[k + 1], residual, 0, residual.length);
      }
      if (worst < 0) {
        return new Solved(x, residual, Math.pow(Vectors.norm(robust(residual)), 2), weights, span);
      }
    }
  }

  private static double[] weighted(double[] line, double @Nullable [] weights) {
    return weights == null ? line.clone() : Vectors.product(line, weights);
  }

  private double[] robust(double[] residual) {
    return loss == null ? residual : Vectors.map(residual, loss::root);
  }

  /** Returns the nonlinear entries of a point. */
  double[] reduced(double[] point) {
    return Vectors.tabulate(nonlinear.length, k -> point[nonlinear[k]]);
  }

  /** Returns a point with these nonlinear entries. */
  double[] expanded(double[] reduced) {
    double[] point = new double[lower.length];
    for (int k = 0; k < reduced.length; k++) {
      point[nonlinear[k]] = reduced[k];
    }
    return point;
  }

  /** Returns the problem in the nonlinear unknowns, from those of a point. */
  Problem<double[], double[]> problem(double[] start) {
    EuclideanSpace domain = EuclideanSpace.of(nonlinear.length);
    HilbertSpace<double[]> codomain = inLinear.codomain();
    PartialMap<double[], double[]> map =
        new PartialMap<>(
            domain,
            codomain,
            Approximate.Accuracy.EXACT,
            reduced -> {
              Solved at = solve(expanded(reduced));
              if (at == null) {
                throw new Undefined("the formula has no finite value");
              }
              return new Linearization<>(
                  robust(at.residual),
                  () -> LinearOperator.ofMatrix(domain, codomain, jacobian(at)));
            });
    return Descents.problem(map, reduced(start), reduced(lower), reduced(upper));
  }

  private Matrix jacobian(Solved at) {
    double[][] lines = inNonlinear.valuesAndDerivatives(at.point);
    double[] weights = at.weights;
    double[] slopes = loss == null ? null : Vectors.map(at.residual, loss::rootSlope);
    for (int k = 1; k < lines.length; k++) {
      lines[k] = weights == null ? lines[k] : Vectors.product(lines[k], weights);
      at.span.removeFrom(lines[k]);
      for (int i = 0; slopes != null && i < slopes.length; i++) {
        lines[k][i] *= slopes[i] == 0 || weights == null ? slopes[i] : slopes[i] / weights[i];
      }
    }
    return Matrix.adoptColumns(Arrays.copyOfRange(lines, 1, lines.length));
  }

  /** Returns Σ|xⱼ|·‖∂r/∂xⱼ‖, to which the rounding error of the residual is proportional. */
  double sizeOfTerms(double[] point) {
    return sizeOfTerms(point, linear, inLinear) + sizeOfTerms(point, nonlinear, inNonlinear);
  }

  private static double sizeOfTerms(double[] point, int[] unknowns, TableMap map) {
    double[][] lines = map.valuesAndDerivatives(point);
    return IntStream.range(0, unknowns.length)
        .mapToDouble(k -> Math.abs(point[unknowns[k]]) * Vectors.norm(lines[k + 1]))
        .filter(Double::isFinite)
        .sum();
  }
}
