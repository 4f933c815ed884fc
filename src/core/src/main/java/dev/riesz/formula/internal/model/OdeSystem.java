package dev.riesz.formula.internal.model;

import dev.riesz.formula.internal.graph.Derivatives;
import dev.riesz.formula.internal.graph.Linearity;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Expression.Name;
import dev.riesz.formula.internal.syntax.Place;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.formula.internal.syntax.Relation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Equations with primes, brought to the form x′ = f(t, x, u, p) with x(t₀) = x₀(p), and the
 * equations that compare the states with data.
 *
 * <p>The columns of its graphs are the data, of which the time is the first; then the states; then,
 * until they are solved for, the highest derivatives.
 */
public final class OdeSystem {
  /** An equation that gives a residual in each row. */
  record Observation(Relation equation, Node residual) {}

  private final Statements statements;
  final List<String> data;
  final Unknowns unknowns;
  final double initialTime;
  final List<Observation> observations = new ArrayList<>();

  private final States states;
  private final List<Node> rates = new ArrayList<>();
  private final List<Node> initialValues = new ArrayList<>();

  /** The node of each name, with its primes. A highest derivative has its solved form here. */
  private final Map<String, Node> meanings;

  /**
   * Reads the equations.
   *
   * @param firstTime the time of the first row, which serves if the texts state no initial time
   */
  OdeSystem(Statements statements, States states, List<String> data, double firstTime) {
    this.statements = statements;
    this.states = states;
    this.data = data;
    initialTime = Double.isNaN(states.statedTime) ? firstTime : states.statedTime;
    List<String> taken = new ArrayList<>(data);
    taken.addAll(states.orders.keySet());
    taken.add("t");
    List<String> names = new ArrayList<>(Unknowns.namesBeside(taken, statements));
    meanings = Translator.meanings(data, names);
    meanings.putIfAbsent("t", Node.column(0));
    for (int s = 0; s < states.names.size(); s++) {
      meanings.put(states.names.get(s), Node.column(data.size() + s));
    }
    List<String> highest = new ArrayList<>();
    states.orders.forEach((name, order) -> highest.add(name + "'".repeat(order)));
    for (int h = 0; h < highest.size(); h++) {
      meanings.put(highest.get(h), Node.column(firstHighest() + h));
    }
    Map<String, Node> initial = new HashMap<>();
    for (String state : states.names) {
      if (!states.given.containsKey(state)) {
        initial.put(state, Node.parameter(names.size()));
        names.add(state + "(" + Printer.number(initialTime) + ")");
      }
    }
    Unknowns.requireFewEnoughToFit(names);
    states.names.forEach(state -> initialValues.add(initialValue(state, initial, new HashSet<>())));
    observeColumnsOfStates();
    solveFor(highest);
    states.names.forEach(state -> rates.add(meaning(state + "'")));
    Translator translator = translator(meanings);
    unknowns =
        new Unknowns(
            names,
            statements,
            translator,
            left ->
                left instanceof Name name && states.names.contains(name.spelling())
                    ? initialValues.get(states.names.indexOf(name.spelling()))
                    : translator.node(left));
  }

  private int firstHighest() {
    return data.size() + states.names.size();
  }

  private Node meaning(String name) {
    return Objects.requireNonNull(meanings.get(name));
  }

  private Translator translator(Map<String, Node> names) {
    return new Translator(
        statements,
        names,
        Translator.atPoints(
            at -> {
              states.requireInitial(at, initialTime);
              return initialValues.get(states.names.indexOf(at.function().spelling()));
            }));
  }

  /** One initial value may be given by way of another, as in B(0) = 1 − A(0). */
  private Node initialValue(String state, Map<String, Node> known, Set<String> waiting) {
    Node value = known.get(state);
    if (value != null) {
      return value;
    }
    Expression given = Objects.requireNonNull(states.given.get(state));
    if (!waiting.add(state)) {
      throw given.place().error("the initial value of %s is given by way of itself", state);
    }
    value =
        new Translator(
                statements,
                meanings,
                Translator.atPoints(at -> initialValue(at.function().spelling(), known, waiting)))
            .node(given);
    if (value.variesByRow()) {
      throw given.place().error("an initial value may hold unknowns, but no state or column");
    }
    known.put(state, value);
    return value;
  }

  private void observeColumnsOfStates() {
    for (String function : states.orders.keySet()) {
      if (data.contains(function)) {
        Place place = new Place(function, 0);
        Name name = new Name(function, 0, place);
        observations.add(
            new Observation(
                new Relation(name, "=", name, place),
                Node.column(data.indexOf(function)).minus(meaning(function))));
      }
    }
  }

  /**
   * Solves for the highest derivatives by elimination, as m·x″ + c·x′ + k·x = 0 needs. An equation
   * that is then free of them is an observation. Equations that use data come last, so that v = x′
   * observes x′ if another equation gives it.
   */
  private void solveFor(List<String> highest) {
    List<Relation> equations = new ArrayList<>(states.otherEquations);
    equations.sort(Comparator.comparing(e -> usesData(translator(meanings).residual(e))));
    List<Relation> observed = new ArrayList<>();
    for (Relation equation : equations) {
      Node residual = translator(meanings).residual(equation);
      if (residual.columns().length() <= firstHighest()) {
        observed.add(equation);
        continue;
      }
      int column = residual.columns().nextSetBit(firstHighest());
      Node solved = solved(equation, residual, column, highest.get(column - firstHighest()));
      highest.forEach(name -> meanings.put(name, replaced(meaning(name), column, solved)));
    }
    for (String name : highest) {
      if (meaning(name).columns().length() > firstHighest()) {
        throw statements
            .equations()
            .get(0)
            .place()
            .error("there are too few equations to give each of %s", String.join(", ", highest));
      }
    }
    states.otherEquations.stream().filter(observed::contains).forEach(this::observe);
  }

  private static Node solved(Relation equation, Node residual, int column, String name) {
    if (!Linearity.isAffine(residual, leaf -> isColumn(leaf, column))) {
      throw equation.place().error("the equation must be linear in %s; write %s = ...", name, name);
    }
    Node coefficient = Derivatives.of(residual, List.of(Node.column(column))).get(0);
    if (coefficient.is(0)) {
      throw equation.place().error("%s cancels out of this equation", name);
    }
    return replaced(residual, column, Node.ZERO).negated().over(coefficient);
  }

  private static boolean isColumn(Node leaf, int column) {
    return leaf.variesByRow() && leaf.index() == column;
  }

  private static Node replaced(Node formula, int column, Node replacement) {
    return formula.columns().get(column)
        ? formula.substitute(leaf -> isColumn(leaf, column) ? replacement : leaf)
        : formula;
  }

  private boolean usesData(Node formula) {
    return !formula.columns().get(1, data.size()).isEmpty();
  }

  private void observe(Relation equation) {
    Node residual = translator(meanings).residual(equation);
    if (!usesData(residual)) {
      throw equation
          .place()
          .error(
              "this equation gives no further derivative, and compares nothing with a column; an"
                  + " expression gets a name by a definition (let)");
    }
    observations.add(new Observation(equation, residual));
  }

  /** Translates an expression in the names of these equations. */
  Node node(Expression expression) {
    return translator(meanings).checked(expression);
  }

  /** Returns the number of data columns, which is also the column of the first state. */
  public int firstState() {
    return data.size();
  }

  /** Returns f, with an entry for each state. */
  public List<Node> rates() {
    return rates;
  }

  /** Returns x₀, with an entry for each state. */
  public List<Node> initialValues() {
    return initialValues;
  }

  public double initialTime() {
    return initialTime;
  }

  /** Returns the states, with their primes. */
  public List<String> stateNames() {
    return states.names;
  }
}
