package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.block.BlockProgram;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.operator.FrechetDifferentiable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Equations that hold, up to noise, in each row of a table. */
public final class TableModel implements Model {
  /** All that follows from the texts and the names of the columns. It serves many tables. */
  public static final class Compiled {
    private final Statements statements;
    private final List<String> data;
    private final Unknowns unknowns;
    private final List<Node> residuals;
    private final List<BlockProgram> programs;

    /**
     * Compiles the equations.
     *
     * @param data the names that are columns
     * @param available the names of all columns, for messages
     */
    public Compiled(Statements statements, List<String> data, Collection<String> available) {
      this.statements = statements;
      this.data = data;
      List<String> names = Unknowns.namesBeside(data, statements);
      Unknowns.requireFewEnoughToFit(names);
      Translator translator = new Translator(statements, Translator.meanings(data, names));
      residuals = statements.equations().stream().map(translator::residual).toList();
      for (int k = 0; k < residuals.size(); k++) {
        if (!residuals.get(k).variesByRow()) {
          throw statements
              .equations()
              .get(k)
              .place()
              .error(
                  "no name in this equation is a column; the columns are %s",
                  String.join(", ", available));
        }
      }
      unknowns = new Unknowns(names, statements, translator, translator::node);
      List<Node> variables = unknowns.nodes();
      programs = residuals.stream().map(r -> new BlockProgram(r, variables)).toList();
    }

    /** Returns the names that are columns. */
    public List<String> data() {
      return data;
    }

    /** Returns the model on a copy of these columns. */
    public TableModel on(Map<String, double[]> columns) {
      Table all = Table.of(data, columns);
      List<Series> series = new ArrayList<>(residuals.size());
      for (int k = 0; k < residuals.size(); k++) {
        Node residual = residuals.get(k);
        series.add(Series.on(all, statements.equations().get(k), residual, residual.columns()));
      }
      return new TableModel(this, series, all.rows());
    }
  }

  private final Compiled compiled;
  private final List<Series> series;
  private final int allRows;
  private final TableMap map;

  private TableModel(Compiled compiled, List<Series> series, int allRows) {
    this.compiled = compiled;
    this.series = series;
    this.allRows = allRows;
    map = new TableMap(compiled.unknowns.count(), series, compiled.programs);
  }

  @Override
  public Unknowns unknowns() {
    return compiled.unknowns;
  }

  @Override
  public List<String> data() {
    return compiled.data;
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
    return new TableModel(
        compiled, series.stream().map(s -> s.withSigma(sigma, allRows)).toList(), allRows);
  }

  @Override
  public FrechetDifferentiable<double[], double[]> evaluate(
      Expression expression, Map<String, double[]> columns) {
    return TableMap.evaluating(expression, compiled.statements, compiled.unknowns, columns);
  }
}
