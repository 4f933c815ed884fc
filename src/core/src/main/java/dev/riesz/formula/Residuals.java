package dev.riesz.formula;

import dev.riesz.formula.internal.model.Model;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.formula.internal.model.Statements;
import dev.riesz.formula.internal.model.Unknowns;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.solve.Problem;
import dev.riesz.space.HilbertSpace;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The map from the unknowns of some {@link Equations} to their residuals, between Euclidean spaces.
 * Immutable, and safe for many threads. Large tables are shared among the cores, with the same
 * result to the bit for any number of them.
 *
 * <p>A {@link dev.riesz.solve.StartSearch} that is given this map draws its starts from the
 * structure of the formula and the scales of the data.
 */
public abstract class Residuals implements FrechetDifferentiable<double[], double[]> {
  final Statements statements;
  final Model model;

  Residuals(Statements statements, Model model) {
    this.statements = statements;
    this.model = model;
  }

  /** One equation, or one observed state, and the rows for which it gives a residual. */
  public static final class Part {
    private final Statements statements;
    private final Series series;

    private Part(Statements statements, Series series) {
      this.statements = statements;
      this.series = series;
    }

    /** Returns the left side as text. For an observed state it is the column's name. */
    public String left() {
      return Printer.print(series.equation().left());
    }

    /** Returns the right side as text. For an observed state it is that state's name. */
    public String right() {
      return Printer.print(series.equation().right());
    }

    /** Returns the names on the left side, with those of the definitions that it uses. */
    public List<String> leftNames() {
      return statements.namesIn(List.of(series.equation().left()));
    }

    /** Returns the same for the right side. */
    public List<String> rightNames() {
      return statements.namesIn(List.of(series.equation().right()));
    }

    /** Returns the rows of the columns, from 0, in the order of the residuals. */
    public int[] rows() {
      return IntStream.range(0, series.table().rows()).map(series.table()::origin).toArray();
    }
  }

  /**
   * Returns the names of the components of a point, in the order of first appearance. Initial
   * values that are estimated come last, with names such as {@code A(0)}.
   */
  public final List<String> unknowns() {
    return model.unknowns().names();
  }

  /** Returns the names of the columns that are used. With primes, the time is the first. */
  public final List<String> data() {
    return model.data();
  }

  /** Returns the parts of the residual vector, in its order. */
  public final List<Part> parts() {
    return model.series().stream().map(series -> new Part(statements, series)).toList();
  }

  /** Returns the components of a point, or its standard errors, by name and in their order. */
  public final Map<String, Double> byName(double[] point) {
    domain().requireMember(point, "the point");
    Map<String, Double> named = new LinkedHashMap<>();
    unknowns().forEach(name -> named.put(name, point[named.size()]));
    return Collections.unmodifiableMap(named);
  }

  /** Returns whether every unknown has been given a start, or is fixed by its bounds. */
  public final boolean hasStart() {
    return Vectors.firstNonFinite(model.unknowns().given()) < 0;
  }

  /**
   * Returns the problem with the bounds and the starts that were given as text. An unknown with no
   * start has 1, and each start is moved within its bounds.
   */
  public final Problem<double[], double[]> problem() {
    Unknowns unknowns = model.unknowns();
    Problem<double[], double[]> problem = Problem.of(this, unknowns.start());
    return unknowns.hasBounds() ? problem.withBounds(unknowns.lower(), unknowns.upper()) : problem;
  }

  /**
   * Returns these residuals, each divided by the known standard deviation of its row. The array is
   * as long as the columns. A second call replaces the deviations of the first.
   */
  public final Residuals withSigma(double[] sigma) {
    return new ModelResiduals(statements, model.withSigma(sigma));
  }

  /**
   * Returns the map from the same unknowns to the value of an expression in each row of other
   * columns: a fitted curve on a fine grid, say, or with no columns a single number such as {@code
   * ln(2)/b}. {@link dev.riesz.solve.Uncertainty} gives its standard errors and bands. With primes,
   * the expression may name the states, and the columns must then hold the times.
   */
  public final FrechetDifferentiable<double[], double[]> evaluate(
      String expression, Map<String, double[]> columns) {
    return model.evaluate(Parser.expression(expression), columns);
  }

  @Override
  public final HilbertSpace<double[]> domain() {
    return model.map().domain();
  }

  @Override
  public final HilbertSpace<double[]> codomain() {
    return model.map().codomain();
  }

  @Override
  public final double[] apply(double[] x) {
    return model.map().apply(x);
  }

  @Override
  public final LinearOperator<double[], double[]> derivative(double[] x) {
    return model.map().derivative(x);
  }

  @Override
  public final Linearization<double[], double[]> linearize(double[] x) {
    return model.map().linearize(x);
  }

  @Override
  public final boolean isDefinedAt(double[] x) {
    return model.map().isDefinedAt(x);
  }

  @Override
  public final Optional<String> whyUndefinedAt(double[] x) {
    return model.map().whyUndefinedAt(x);
  }
}
