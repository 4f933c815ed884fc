package dev.riesz.function.internal.collocation;

import dev.riesz.internal.Sparse;
import java.util.ArrayList;
import java.util.List;

/** The equations of an approximation at any points, with their coefficients there. */
public final class Probe {
  private final Layout layout;
  private final double[] values;
  private final List<List<Reading>> readings;
  private final Sparse slopes;

  public Probe(Approximation at, double viscosity, double[] points) {
    layout = at.layout;
    List<Row> list = new ArrayList<>();
    for (double x : points) {
      Site site = Site.at(layout.mesh, x);
      layout.description.equations.forEach(equation -> list.add(new Row(equation, site)));
    }
    Rows.Evaluated evaluated = new Rows(list, at, viscosity).linearize(at.vector);
    values = evaluated.values();
    slopes = evaluated.slopes().get();
    readings = evaluated.readings();
  }

  /**
   * Whether an equation reads a function at the point itself, as one of the first kind does not.
   */
  public boolean isLocal(int point, int equation) {
    return readings.get(point * layout.functionCount() + equation).stream()
        .anyMatch(Reading::local);
  }

  public double residual(int point, int equation) {
    return values[point * layout.functionCount() + equation];
  }

  /**
   * Returns the derivative of an equation in a function and in each of its derivatives at the point
   * itself: the coefficients of the linearised differential equation.
   */
  public double[] coefficients(int point, int equation, int function) {
    int row = point * layout.functionCount() + equation;
    List<Reading> own = readings.get(row);
    double[] coefficients = new double[layout.order(function) + 1];
    for (int k = slopes.starts[row]; k < slopes.starts[row + 1]; k++) {
      Reading reading = slopes.indices[k] < own.size() ? own.get(slopes.indices[k]) : null;
      if (reading != null && reading.local() && reading.unknown() == function) {
        coefficients[reading.derivative()] += slopes.values[k];
      }
    }
    return coefficients;
  }
}
