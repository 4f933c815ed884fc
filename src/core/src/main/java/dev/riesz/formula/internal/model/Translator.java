package dev.riesz.formula.internal.model;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.autodiff.internal.elementary.Univariate;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.formula.internal.syntax.Expression.Name;
import dev.riesz.formula.internal.syntax.Parser;
import dev.riesz.formula.internal.syntax.Relation;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Turns expressions into graph, given what their names stand for. For one thread. */
final class Translator {
  /** Gives the node of a value at a point, such as A(0), or of an integral; or throws. */
  @FunctionalInterface
  interface Functionals {
    Node node(Expression e, Translator translator);
  }

  private final Statements statements;
  private final Map<String, Node> meanings;
  private final boolean eulersNumber;
  private final Functionals functionals;
  private final Map<String, Node> defined = new HashMap<>();

  /**
   * Makes a translator.
   *
   * @param meanings the node of each name, with its primes. If e has none it is Euler's number, as
   *     the base of a power.
   */
  Translator(Statements statements, Map<String, Node> meanings, Functionals functionals) {
    this.statements = statements;
    this.meanings = meanings;
    this.functionals = functionals;
    eulersNumber = !meanings.containsKey("e") && !statements.definitions().containsKey("e");
  }

  /** Makes one for formulas in which no name is a function. */
  Translator(Statements statements, Map<String, Node> meanings) {
    this(
        statements,
        meanings,
        atPoints(
            at -> {
              throw Parser.noSuchFunction(at.function());
            }));
  }

  /** Returns the functionals of formulas that may have values at points, but no integrals. */
  static Functionals atPoints(Function<Expression.ValueAt, Node> values) {
    return (e, translator) -> {
      if (e instanceof Expression.ValueAt at) {
        return values.apply(at);
      }
      throw e.place().error("an integral belongs in an equation for functions on an interval");
    };
  }

  /** Numbers the data and the unknowns. A name that is both is an unknown. */
  static Map<String, Node> meanings(List<String> data, List<String> unknowns) {
    Map<String, Node> meanings = new HashMap<>();
    for (int k = 0; k < data.size(); k++) {
      meanings.put(data.get(k), Node.column(k));
    }
    for (int j = 0; j < unknowns.size(); j++) {
      meanings.put(unknowns.get(j), Node.parameter(j));
    }
    return meanings;
  }

  /** Returns left − right. */
  Node residual(Relation equation) {
    return node(equation.left()).minus(node(equation.right()));
  }

  /** Returns the value of an expression that must be a constant, and not NaN. */
  double constant(Expression e, String role) {
    List<String> names = statements.namesIn(List.of(e));
    Node node = names.isEmpty() || names.equals(List.of("e")) ? node(e) : null;
    if (node == null || node.operation() != Operation.CONSTANT) {
      throw e.place().error("%s must be a constant, but depends on %s", role, names.get(0));
    } else if (Double.isNaN(node.constant())) {
      throw e.place().error("%s is not a number", role);
    }
    return node.constant();
  }

  /**
   * Translates an expression that is not among the statements, after a check of the definitions
   * that it uses.
   */
  Node checked(Expression e) {
    statements.walk(List.of(e));
    return node(e);
  }

  Node node(Expression e) {
    if (e instanceof Expression.Literal literal) {
      return Node.constant(literal.value());
    } else if (e instanceof Name name) {
      return named(name);
    } else if (e instanceof Expression.ValueAt || e instanceof Expression.Integral) {
      return functionals.node(e, this);
    } else if (e instanceof Expression.Negation negation) {
      return node(negation.operand()).negated();
    } else if (e instanceof Expression.Call call) {
      return called(call);
    } else if (e instanceof Expression.Power power) {
      return eulersNumber && Statements.isE(power.base())
          ? node(power.exponent()).apply(Univariate.EXP)
          : node(power.base()).apply(Bivariate.POW, node(power.exponent()));
    } else if (e instanceof Expression.Conditional c) {
      return comparison(c.test()).select(node(c.then()), node(c.otherwise()));
    }
    return chained((Expression.Chain) e);
  }

  private Node named(Name name) {
    Relation definition = statements.definitions().get(name.name());
    Node node = definition == null ? meanings.get(name.spelling()) : defined.get(name.name());
    if (node == null && definition != null) {
      node = node(definition.right());
      defined.put(name.name(), node);
    } else if (node == null) {
      throw name.place()
          .error(
              "%s is neither an unknown nor a column%s",
              name.spelling(), Statements.isE(name) ? "; Euler's number is exp(1)" : "");
    }
    return node;
  }

  private Node called(Expression.Call call) {
    Node first = node(call.parts().get(0));
    Univariate f = call.function().ofOne();
    return f != null
        ? first.apply(f)
        : first.apply(Objects.requireNonNull(call.function().ofTwo()), node(call.parts().get(1)));
  }

  private Node comparison(Relation test) {
    Node left = node(test.left()), right = node(test.right());
    return test.isGreater()
        ? right.isBelow(left, test.isStrict())
        : left.isBelow(right, test.isStrict());
  }

  private Node chained(Expression.Chain chain) {
    Node result = node(chain.parts().get(0));
    for (int k = 1; k < chain.parts().size(); k++) {
      Node next = node(chain.parts().get(k));
      result =
          switch (chain.operators().charAt(k - 1)) {
            case '+' -> result.plus(next);
            case '-' -> result.minus(next);
            case '*' -> result.times(next);
            default -> result.over(next);
          };
    }
    return result;
  }
}
