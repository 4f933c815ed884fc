package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.block.BlockProgram;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.Matrix;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** The residuals of some series, one after another, evaluated on blocks of rows. */
public final class TableMap implements FrechetDifferentiable<double[], double[]> {
  private final List<Series> series;
  private final List<BlockProgram.Bound> programs = new ArrayList<>();
  private final EuclideanSpace domain;
  private final EuclideanSpace codomain;

  /** Binds each series' program to its table. */
  TableMap(int unknowns, List<Series> series, List<BlockProgram> compiled) {
    this.series = series;
    int rows = 0;
    for (int k = 0; k < series.size(); k++) {
      Table table = series.get(k).table();
      programs.add(compiled.get(k).on(table.columns(), table.rows()));
      rows = Math.addExact(rows, table.rows());
    }
    domain = EuclideanSpace.of(unknowns);
    codomain = EuclideanSpace.of(rows);
  }

  /**
   * Compiles some series with derivatives in these unknowns alone, which {@link
   * #valuesAndDerivatives} gives.
   */
  public static TableMap differentiatedIn(int[] chosen, int unknowns, List<Series> series) {
    List<Node> variables = Arrays.stream(chosen).mapToObj(Node::parameter).toList();
    return new TableMap(
        unknowns,
        series,
        series.stream().map(s -> new BlockProgram(s.residual(), variables)).toList());
  }

  /** Returns the map of an expression in the unknowns and in some of the given columns. */
  static TableMap evaluating(
      Expression expression,
      Statements statements,
      Unknowns unknowns,
      Map<String, double[]> given) {
    List<String> data =
        statements.namesIn(List.of(expression)).stream()
            .filter(name -> given.containsKey(name) && !unknowns.names().contains(name))
            .toList();
    Node node =
        new Translator(statements, Translator.meanings(data, unknowns.names())).node(expression);
    return evaluating(expression, node, unknowns, Table.toEvaluateOn(data, given));
  }

  /** The same for an expression that is translated. */
  static TableMap evaluating(Expression expression, Node node, Unknowns unknowns, Table table) {
    return new TableMap(
        unknowns.count(),
        List.of(Series.evaluating(expression, node, table)),
        List.of(new BlockProgram(node, unknowns.nodes())));
  }

  @Override
  public HilbertSpace<double[]> domain() {
    return domain;
  }

  @Override
  public HilbertSpace<double[]> codomain() {
    return codomain;
  }

  @Override
  public double[] apply(double[] x) {
    domain.requireMember(x, "the argument");
    return stacked(program -> new double[][] {program.values(x)})[0];
  }

  @Override
  public LinearOperator<double[], double[]> derivative(double[] x) {
    return linearize(x).derivative().get();
  }

  /** The derivative comes with the value, since most points that a solver tries are accepted. */
  @Override
  public Linearization<double[], double[]> linearize(double[] x) {
    double[][] lines = valuesAndDerivatives(domain.requireMember(x, "the argument"));
    return new Linearization<>(lines[0], () -> jacobian(domain, codomain, lines));
  }

  /** Returns the residuals, and after them their derivatives in each of the programs' variables. */
  public double[][] valuesAndDerivatives(double[] x) {
    return stacked(program -> program.valuesAndDerivatives(x));
  }

  private double[][] stacked(Function<BlockProgram.Bound, double[][]> evaluation) {
    List<double[][]> parts = new ArrayList<>(series.size());
    for (int k = 0; k < series.size(); k++) {
      parts.add(series.get(k).weigh(evaluation.apply(programs.get(k))));
    }
    return Series.stack(parts);
  }

  /** The operator whose columns are all the lines but the first, which holds the values. */
  static LinearOperator<double[], double[]> jacobian(
      EuclideanSpace domain, EuclideanSpace codomain, double[][] lines) {
    return LinearOperator.ofMatrix(
        domain, codomain, Matrix.adoptColumns(Arrays.copyOfRange(lines, 1, lines.length)));
  }
}
