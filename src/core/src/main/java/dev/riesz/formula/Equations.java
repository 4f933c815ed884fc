package dev.riesz.formula;

import dev.riesz.formula.internal.model.FunctionText;
import dev.riesz.formula.internal.model.Model;
import dev.riesz.formula.internal.model.OdeModel;
import dev.riesz.formula.internal.model.Statements;
import dev.riesz.formula.internal.model.SystemModel;
import dev.riesz.formula.internal.model.TableModel;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.function.FunctionEquation;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Lazy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Equations as text, such as {@code y = a*exp(-b*t) + c}. Immutable.
 *
 * <p>The text is parsed, and never run as code. Which names are data and which are unknowns is
 * decided by {@link #on}. Every fault in a text throws {@link IllegalArgumentException}, with a
 * message that shows the text and points at the place. A text may have 100,000 characters, and 100
 * levels of nesting. The manual's page on formulas gives the language.
 */
public final class Equations {
  private final Statements statements;
  private final Lazy<List<String>> names;
  private final Lazy<List<String>> states;

  /** The last compilation, which serves again while the same names are columns. */
  private volatile TableModel.@Nullable Compiled last;

  private Equations(Statements statements) {
    this.statements = statements;
    names = new Lazy<>(statements::names);
    states = new Lazy<>(() -> List.copyOf(statements.orders().keySet()));
  }

  /** Parses one equation from each text. The residual of left = right is left − right. */
  public static Equations parse(String... text) {
    Checks.atLeast(text.length, 1, "the number of equations");
    return new Equations(Statements.of(Stream.of(text).map(Parser::equation).toList()));
  }

  /**
   * Names a constant or a part of the formula, as in {@code w = 2*pi/T}. Definitions may use each
   * other, in any order. A defined name hides a column of that name.
   */
  public Equations let(String definition) {
    return new Equations(statements.withDefinition(Parser.equation(definition)));
  }

  /**
   * Bounds an unknown, as in {@code b >= 0} or {@code 0 <= b <= 1}, or fixes it, as in {@code b =
   * 2}. A strict bound counts as the other kind. Bounds reach a solver by {@link
   * Residuals#problem}.
   */
  public Equations where(String constraint) {
    return new Equations(statements.withConstraints(Parser.relations(constraint)));
  }

  /** Gives an unknown its start, as in {@code a = 1e3}. A later one replaces an earlier one. */
  public Equations startingAt(String assignment) {
    return new Equations(statements.withStart(Parser.equation(assignment)));
  }

  /** Names the column of times for equations with primes. By default it is t, or else time. */
  public Equations withTime(String column) {
    return new Equations(statements.withTime(column));
  }

  /** Returns each name that is not defined, without primes, in the order of first appearance. */
  public List<String> names() {
    return names.get();
  }

  /** Returns the names that have a prime, which are the functions of a differential equation. */
  public List<String> states() {
    return states.get();
  }

  /**
   * Returns the residuals on these data, of which it keeps a copy. Each name that is a column is
   * data, and the others are unknowns. Rows may come in any order. NaN is an empty cell, and leaves
   * its row out of each equation that uses the column.
   *
   * <p>With no columns, the equations are a system. With primes they are an {@link
   * dev.riesz.autodiff.Ode} in the column of times. A state that is also a column is then observed,
   * {@code A(0) = 100} gives an initial value, and those that are not given are unknowns.
   *
   * <p>The formula is compiled once for the names of the columns, so one instance serves many small
   * fits at little cost.
   */
  public Residuals on(Map<String, double[]> columns) {
    return new ModelResiduals(statements, model(columns));
  }

  /**
   * Returns the equations for functions of a variable from a to b, where b may be infinite. A name
   * that has a prime or an argument anywhere is a function, and the other unknowns are numbers. An
   * equation that does not depend on the variable is a condition.
   */
  public FunctionEquation on(String variable, double a, double b) {
    return FunctionText.of(statements, variable, a, b);
  }

  private Model model(Map<String, double[]> columns) {
    if (!states().isEmpty()) {
      return OdeModel.of(statements, columns);
    } else if (columns.isEmpty()) {
      return new SystemModel(statements);
    }
    List<String> data = new ArrayList<>(names());
    data.retainAll(columns.keySet());
    TableModel.Compiled compiled = last;
    if (compiled == null || !compiled.data().equals(data)) {
      compiled = new TableModel.Compiled(statements, List.copyOf(data), columns.keySet());
      last = compiled;
    }
    return compiled.on(columns);
  }

  /** Returns the equations as they were understood, one on each line. */
  @Override
  public String toString() {
    return statements.equations().stream().map(Printer::print).collect(Collectors.joining("\n"));
  }
}
