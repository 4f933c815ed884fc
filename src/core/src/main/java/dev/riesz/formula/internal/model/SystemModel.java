package dev.riesz.formula.internal.model;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.space.EuclideanSpace;
import java.util.List;
import java.util.Map;

/**
 * Equations without data, each of which gives one residual. There are no rows to make blocks of, so
 * {@link Autodiff} differentiates them, and finds the sparsity of a large system.
 */
public final class SystemModel implements Model {
  private final Statements statements;
  private final Unknowns unknowns;
  private final List<Series> series;
  private final FrechetDifferentiable<double[], double[]> map;

  public SystemModel(Statements statements) {
    this.statements = statements;
    List<String> names = Unknowns.namesBeside(List.of(), statements);
    Translator translator = new Translator(statements, Translator.meanings(List.of(), names));
    Table oneRow = new Table(new double[0][], 1);
    series =
        statements.equations().stream()
            .map(equation -> new Series(equation, translator.residual(equation), oneRow, null))
            .toList();
    unknowns = new Unknowns(names, statements, translator, translator::node);
    RowProgram program = new RowProgram(series.stream().map(Series::residual).toList());
    map =
        Autodiff.of(
            EuclideanSpace.of(names.size()),
            EuclideanSpace.of(series.size()),
            x -> program.reals(x, column -> Real.of(Double.NaN)));
  }

  @Override
  public Unknowns unknowns() {
    return unknowns;
  }

  @Override
  public List<String> data() {
    return List.of();
  }

  @Override
  public List<Series> series() {
    return series;
  }

  @Override
  public FrechetDifferentiable<double[], double[]> map() {
    return map;
  }

  @Override
  public Model withSigma(double[] sigma) {
    throw new IllegalArgumentException("a system has no rows of data, and so no deviations");
  }

  @Override
  public FrechetDifferentiable<double[], double[]> evaluate(
      Expression expression, Map<String, double[]> columns) {
    return TableMap.evaluating(expression, statements, unknowns, columns);
  }
}
