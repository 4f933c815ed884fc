package dev.riesz.formula.internal.model;

import dev.riesz.autodiff.Real;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Expression.Name;
import dev.riesz.formula.internal.syntax.Expression.ValueAt;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Place;
import dev.riesz.formula.internal.syntax.Printer;
import dev.riesz.formula.internal.syntax.Relation;
import dev.riesz.function.FunctionEquation;
import dev.riesz.function.Unknown;
import dev.riesz.function.Values;
import dev.riesz.internal.Lazy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/**
 * Turns statements into a {@link FunctionEquation}. A name with a prime or an argument anywhere is
 * a function, and an equation that does not depend on the variable is a condition. In the graphs,
 * each thing that must be read from the {@link Values} is a column.
 */
public final class FunctionText {
  /**
   * What a column stands for.
   *
   * @param variables the depths of the variables on which it depends: 0 for the equation's own, 1
   *     for that of an outermost integral, and so on
   * @param value reads it, given the values at each of those depths
   */
  private record Source(BitSet variables, Function<Values[], Real> value) {}

  private static final Real[] NO_PARAMETERS = {};

  private final Statements statements;
  private final String variable;
  private final Map<String, Integer> primes;
  private final Set<String> functions = new LinkedHashSet<>();
  private final List<String> names;
  private final List<Source> sources = new ArrayList<>();

  /** The columns that are variables. The first is the equation's own. */
  private final BitSet variableColumns = Node.column(0).columns();

  /** The integrand for each variable of integration. */
  private final Map<Node, Node> integrands = new LinkedHashMap<>();

  /** Each unknown and derivative by its spelling. It is filled in once the orders are known. */
  private final Map<String, Unknown> unknowns = new HashMap<>();

  private FunctionText(Statements statements, String variable) {
    this.statements = statements;
    this.variable = variable;
    primes = statements.orders();
    functions.addAll(primes.keySet());
    statements.valuesAtPoints().forEach(at -> functions.add(at.function().name()));
    List<String> variables = new ArrayList<>(List.of(variable));
    for (Expression e : statements.walk(statements.sides())) {
      if (e instanceof Expression.Integral integral) {
        variables.add(integral.variable().name());
      }
    }
    names = Unknowns.namesBeside(variables, statements);
    Place first = statements.equations().get(0).place();
    if (!statements.constraints().isEmpty()) {
      throw statements
          .constraints()
          .get(0)
          .place()
          .error("an equation for functions takes no bounds");
    } else if (functions.isEmpty()) {
      throw first.error(
          "there is no unknown function; one has a prime or an argument, as in u' or u(%s)",
          variable);
    } else if (statements.definitions().containsKey(variable) || !names.containsAll(functions)) {
      throw first.error("a variable, or a defined name, cannot also be a function or be defined");
    }
  }

  /** Returns the equation in a variable, on the interval from a to b. */
  public static FunctionEquation of(Statements statements, String variable, double a, double b) {
    Expression parsed = Parser.expression(variable);
    if (!(parsed instanceof Name name) || name.primes() > 0) {
      throw parsed.place().error("expected the name of the variable");
    }
    return new FunctionText(statements, name.name()).on(a, b);
  }

  private FunctionEquation on(double a, double b) {
    Node x = source(0, at -> Real.of(at[0].x()));
    Translator translator = translator(Map.of(variable, x), 0);
    Map<Relation, Node> residuals = new LinkedHashMap<>();
    statements.equations().forEach(e -> residuals.put(e, translator.residual(e)));
    List<Relation> equations =
        statements.equations().stream()
            .filter(e -> variablesOf(residuals.getOrDefault(e, x)).get(0))
            .toList();
    FunctionEquation result = FunctionEquation.of(a, b, declared(equations));
    for (Relation relation : statements.equations()) {
      Node residual = residuals.getOrDefault(relation, x);
      Function<Values[], Real> formula = compiled(residual);
      if (equations.contains(relation)) {
        result =
            result
                .withEquation(v -> formula.apply(new Values[] {v}))
                .withBreaks(Landmarks.of(residual, x, a, b));
      } else {
        result = withCondition(result, relation, translator, formula);
      }
    }
    for (Map.Entry<Node, Node> integrand : integrands.entrySet()) {
      result = result.withBreaks(Landmarks.of(integrand.getValue(), integrand.getKey(), a, b));
    }
    for (Relation start : statements.starts()) {
      result = withStart(result, start);
    }
    return result;
  }

  /** A function's order is that of its highest derivative in the equations, not the conditions. */
  private Unknown[] declared(List<Relation> equations) {
    Map<String, Integer> orders =
        new Statements(equations, statements.definitions(), List.of(), List.of(), null).orders();
    for (Expression e : statements.walk(statements.sides())) {
      if (e instanceof Name name && name.primes() > orders.getOrDefault(name.name(), 0)) {
        throw e.place().error("%s is in a condition, but in no equation", name.spelling());
      }
    }
    for (String name : names) {
      Unknown unknown =
          functions.contains(name)
              ? Unknown.function(name, orders.getOrDefault(name, 0))
              : Unknown.number(name);
      unknowns.put(name, unknown);
      for (int d = 1; d <= unknown.order(); d++) {
        unknowns.put(name + "'".repeat(d), unknown.derivative(d));
      }
    }
    return names.stream().map(this::unknown).toArray(Unknown[]::new);
  }

  private Unknown unknown(String spelling) {
    return Objects.requireNonNull(unknowns.get(spelling));
  }

  /** A condition of the form u(point) = value also shapes the default start. */
  private FunctionEquation withCondition(
      FunctionEquation equation,
      Relation condition,
      Translator translator,
      Function<Values[], Real> formula) {
    boolean onLeft = condition.left() instanceof ValueAt;
    if ((onLeft ? condition.left() : condition.right()) instanceof ValueAt at) {
      Node point = translator.node(at.point());
      Node value = translator.node(onLeft ? condition.right() : condition.left());
      if (!point.variesByRow() && !value.variesByRow()) {
        return equation.withValue(
            unknown(at.function().spelling()), point.constant(), value.constant());
      }
    }
    return equation.withCondition(v -> formula.apply(new Values[] {v}));
  }

  private FunctionEquation withStart(FunctionEquation equation, Relation start) {
    Expression left = start.left();
    Name name =
        left instanceof ValueAt at && Printer.print(at.point()).equals(variable)
            ? at.function()
            : null;
    String started = Printer.print(name != null ? name : left);
    if (!names.contains(started)) {
      throw left.place()
          .error("%s is not one of the unknowns, which are %s", started, String.join(", ", names));
    }
    Translator inVariable = new Translator(statements, Map.of(variable, Node.column(0)));
    if (!functions.contains(started)) {
      return equation.withStart(
          unknown(started), inVariable.constant(start.right(), "the start of a number"));
    }
    RowProgram program = new RowProgram(List.of(inVariable.checked(start.right())));
    return equation.withStart(unknown(started), x -> program.values(new double[0], column -> x)[0]);
  }

  /** A bare function is read at the innermost variable. */
  private Translator translator(Map<String, Node> variables, int depth) {
    Map<String, Node> meanings = new HashMap<>(variables);
    for (String name : names) {
      for (int d = 0; d <= primes.getOrDefault(name, 0); d++) {
        String spelling = name + "'".repeat(d);
        Lazy<Unknown> unknown = new Lazy<>(() -> unknown(spelling));
        meanings.put(
            spelling,
            source(functions.contains(name) ? depth : -1, at -> at[depth].of(unknown.get())));
      }
    }
    return new Translator(
        statements,
        meanings,
        (e, translator) ->
            e instanceof ValueAt at
                ? valueAt(at.function(), translator.node(at.point()), depth)
                : integral((Expression.Integral) e, translator, variables, depth));
  }

  private Node valueAt(Name function, Node point, int depth) {
    String spelling = function.spelling();
    Function<Values[], Real> where = compiled(point);
    return readsUnknowns(point)
        ? source(variablesOf(point), at -> at[depth].at(unknown(spelling), where.apply(at)))
        : source(
            variablesOf(point), at -> at[depth].at(unknown(spelling), where.apply(at).value()));
  }

  private Node integral(
      Expression.Integral integral, Translator outer, Map<String, Node> variables, int depth) {
    Name name = integral.variable();
    Node from = outer.node(integral.from()), to = outer.node(integral.to());
    if (variables.containsKey(name.name()) || statements.definitions().containsKey(name.name())) {
      throw name.place().error("%s has a meaning already; choose another variable", name.name());
    } else if (readsUnknowns(from) || readsUnknowns(to)) {
      throw integral
          .from()
          .place()
          .error("the limits of an integral may hold variables, but no unknowns");
    }
    Map<String, Node> inner = new HashMap<>(variables);
    Node s = source(depth + 1, at -> Real.of(at[depth + 1].x()));
    inner.put(name.name(), s);
    variableColumns.or(s.columns());
    Node body = translator(inner, depth + 1).node(integral.integrand());
    integrands.put(s, body);
    BitSet free = variablesOf(body.plus(from).plus(to));
    free.clear(depth + 1);
    Function<Values[], Real> lower = compiled(from),
        upper = compiled(to),
        integrand = compiled(body);
    return source(
        free,
        at ->
            at[depth].integral(
                lower.apply(at).value(),
                upper.apply(at).value(),
                inside -> {
                  Values[] all = Arrays.copyOf(at, depth + 2);
                  all[depth + 1] = inside;
                  return integrand.apply(all);
                }));
  }

  private boolean readsUnknowns(Node node) {
    return node.columns().stream().anyMatch(column -> !variableColumns.get(column));
  }

  /** Adds a column that depends on the variable at one depth, or on none if that is negative. */
  private Node source(int depth, Function<Values[], Real> value) {
    BitSet variables = new BitSet();
    variables.set(Math.max(0, depth), depth >= 0);
    return source(variables, value);
  }

  private Node source(BitSet variables, Function<Values[], Real> value) {
    sources.add(new Source(variables, value));
    return Node.column(sources.size() - 1);
  }

  private BitSet variablesOf(Node node) {
    BitSet variables = new BitSet();
    node.columns().stream().forEach(column -> variables.or(sources.get(column).variables));
    return variables;
  }

  private Function<Values[], Real> compiled(Node node) {
    RowProgram program = new RowProgram(Node.shareEqualParts(List.of(node)));
    return at -> program.reals(NO_PARAMETERS, column -> sources.get(column).value.apply(at))[0];
  }
}
