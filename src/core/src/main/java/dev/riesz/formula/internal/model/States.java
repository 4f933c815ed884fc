package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Expression.Name;
import dev.riesz.formula.internal.syntax.Expression.ValueAt;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.formula.internal.syntax.Relation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The states of a differential equation in first-order form, and their initial values. A function x
 * of order two gives the states x and x′.
 */
final class States {
  /** The order of each function. */
  final Map<String, Integer> orders;

  /** The states, with their primes. */
  final List<String> names = new ArrayList<>();

  /** The time of the initial values, or NaN if the texts do not give one. */
  final double statedTime;

  /** The equations that are not initial conditions. */
  final List<Relation> otherEquations = new ArrayList<>();

  /** The initial value of each state for which one is given. */
  final Map<String, Expression> given = new HashMap<>();

  private final Translator constants;

  States(Statements statements) {
    orders = statements.orders();
    orders.forEach(
        (name, order) -> IntStream.range(0, order).forEach(k -> names.add(name + "'".repeat(k))));
    constants = new Translator(statements, Map.of());
    double time = Double.NaN;
    for (ValueAt at : statements.valuesAtPoints()) {
      time = Double.isNaN(time) ? timeOf(at) : time;
      requireInitial(at, time);
    }
    statedTime = time;
    for (Relation equation : statements.equations()) {
      if (!addCondition(equation.left(), equation.right())
          && !addCondition(equation.right(), equation.left())) {
        otherEquations.add(equation);
      }
    }
  }

  private double timeOf(ValueAt at) {
    Name function = at.function();
    if (!orders.containsKey(function.name())) {
      throw Parser.noSuchFunction(function);
    } else if (!names.contains(function.spelling())) {
      throw at.place()
          .error(
              "%s has no initial value, since no equation has %s'",
              function.spelling(), function.spelling());
    }
    double time = constants.constant(at.point(), "the time of an initial value");
    if (Double.isInfinite(time)) {
      throw at.point().place().error("the time of an initial value must be finite");
    }
    return time;
  }

  /** Refuses the value of a state at any time but that of the initial values. */
  void requireInitial(ValueAt at, double initialTime) {
    if (timeOf(at) != initialTime) {
      throw at.point()
          .place()
          .error("expected %s, the one time of all initial values", Printer.number(initialTime));
    }
  }

  private boolean addCondition(Expression side, Expression value) {
    if (!(side instanceof ValueAt at)) {
      return false;
    } else if (given.put(at.function().spelling(), value) != null) {
      throw at.place().error("%s is given twice", Printer.print(at));
    }
    return true;
  }
}
