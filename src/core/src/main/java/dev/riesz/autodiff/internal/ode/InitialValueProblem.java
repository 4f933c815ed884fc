package dev.riesz.autodiff.internal.ode;

import dev.riesz.internal.Sparse;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The outputs of an initial value problem at given times, and their derivative by its parameters.
 *
 * @param initial gives the first state, whatever its arguments
 * @param times when the outputs are taken
 * @param stops those times and all others at which a step must end, in order
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
public record InitialValueProblem(
    Field initial,
    Field rate,
    Field output,
    double start,
    double[] times,
    double[] stops,
    double tolerance) {
  /**
   * Up to so many parameters, the derivative is a matrix and each column has its error controlled.
   */
  private static final int FEW = 32;

  /** The outputs, time by time, or null if the solution does not last. */
  public double @Nullable [] outputs(int states) {
    DoubleStream.Builder all = DoubleStream.builder();
    Radau run =
        new Radau(
            rate,
            start,
            initial.at(start, new double[states]),
            new double[0][],
            tolerance,
            step -> {});
    return sweep(run, () -> Arrays.stream(output.at(run.time, run.x)).forEach(all))
        ? all.build().toArray()
        : null;
  }

  private boolean sweep(Radau run, Runnable observe) {
    int next = 0;
    for (double stop : stops) {
      if (Vectors.firstNonFinite(run.x) >= 0 || !run.advanceTo(stop)) {
        return false;
      }
      for (; next < times.length && times[next] == stop; next++) {
        observe.run();
      }
    }
    return true;
  }

  /**
   * The derivative. For many parameters it keeps the steps, which one rough tangent chooses, and a
   * product sweeps over them once.
   */
  public <P> LinearOperator<P, double[]> derivative(
      HilbertSpace<P> domain, EuclideanSpace codomain, int states, double[] point) {
    int count = point.length;
    Sparse first = initial.slopes(start, new double[states]);
    double[][] tangents =
        count <= FEW
            ? IntStream.range(0, count)
                .mapToObj(j -> launched(first, Vectors.unit(count, j)))
                .toArray(double[][]::new)
            : new double[][] {
              launched(first, new SplittableRandom(1).doubles(count, -1, 1).toArray())
            };
    List<List<LinearisedStep>> legs = new ArrayList<>(List.of(new ArrayList<>()));
    List<Sparse> readings = new ArrayList<>();
    double[][] columns = new double[tangents.length][codomain.dimension()];
    Radau run =
        new Radau(
            rate,
            start,
            initial.at(start, new double[states]),
            tangents,
            tolerance,
            count <= FEW ? step -> {} : step -> legs.get(readings.size()).add(step));
    boolean lasts =
        sweep(
            run,
            () -> {
              Sparse reading = output.slopes(run.time, run.x);
              for (int j = 0; j < tangents.length; j++) {
                System.arraycopy(
                    reading.times(tangents[j]),
                    0,
                    columns[j],
                    readings.size() * reading.rows,
                    reading.rows);
              }
              readings.add(reading);
              legs.add(new ArrayList<>());
            });
    if (!lasts) {
      return LinearOperator.ofTranspose(
          domain,
          codomain,
          v -> Vectors.filled(codomain.dimension(), Double.NaN),
          w -> Vectors.filled(count, Double.NaN));
    }
    return count <= FEW
        ? LinearOperator.ofMatrix(domain, codomain, Matrix.ofColumns(columns))
        : LinearOperator.ofTranspose(
            domain,
            codomain,
            v -> forward(launched(first, v), legs, readings),
            w -> backward(first, w, legs, readings));
  }

  private static double[] launched(Sparse first, double[] direction) {
    double[] change = Vectors.concat(new double[first.rows], direction);
    System.arraycopy(first.times(change), 0, change, 0, first.rows);
    return change;
  }

  private static double[] forward(
      double[] change, List<List<LinearisedStep>> legs, List<Sparse> readings) {
    int width = readings.get(0).rows;
    double[] y = new double[width * readings.size()];
    for (int k = 0; k < readings.size(); k++) {
      legs.get(k).forEach(step -> step.advance(change, step.increments(change)));
      System.arraycopy(readings.get(k).times(change), 0, y, k * width, width);
    }
    return y;
  }

  private static double[] backward(
      Sparse first, double[] w, List<List<LinearisedStep>> legs, List<Sparse> readings) {
    int width = readings.get(0).rows;
    double[] pull = new double[first.columns];
    for (int k = readings.size() - 1; k >= 0; k--) {
      for (int i = 0; i < width; i++) {
        readings.get(k).addRow(i, w[k * width + i], pull);
      }
      for (int s = legs.get(k).size() - 1; s >= 0; s--) {
        legs.get(k).get(s).retreat(pull);
      }
    }
    for (int i = 0; i < first.rows; i++) {
      first.addRow(i, pull[i], pull);
    }
    return Arrays.copyOfRange(pull, first.rows, pull.length);
  }
}
