package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.operator.FrechetDifferentiable;
import java.util.List;
import java.util.Map;

/** Equations whose names have their meanings, with the data that they use. Immutable. */
public sealed interface Model permits SystemModel, TableModel, OdeModel {
  Unknowns unknowns();

  /** The names of the columns that are used. */
  List<String> data();

  /** The equations that give residuals, in the order of the codomain. */
  List<Series> series();

  /** The map from the unknowns to the residuals. */
  FrechetDifferentiable<double[], double[]> map();

  /** Returns the model with the residuals of each row divided by its standard deviation. */
  Model withSigma(double[] sigma);

  /** Returns the map from the unknowns to an expression's value in each row of other columns. */
  FrechetDifferentiable<double[], double[]> evaluate(
      Expression expression, Map<String, double[]> columns);
}
