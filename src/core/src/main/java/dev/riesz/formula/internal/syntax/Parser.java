package dev.riesz.formula.internal.syntax;

import dev.riesz.formula.internal.syntax.Lexer.Kind;
import dev.riesz.formula.internal.syntax.Lexer.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Parses by recursive descent, with this grammar.
 *
 * <pre>
 * relations = sum (("=" | "&lt;" | "&lt;=" | "&gt;" | "&gt;=") sum)+
 * sum       = product (("+" | "-") product)*
 * product   = signed (("*" | "/") signed)*
 * signed    = ("-" | "+") signed | atom ["^" signed]
 * atom      = number | "(" sum ")" | name "'"* ["(" arguments ")"]
 * </pre>
 */
public final class Parser {
  /** The most characters in one text: some thirty pages. */
  public static final int MOST_CHARACTERS = 100_000;

  /**
   * The deepest nesting of brackets, signs and powers. Trees are walked by recursion, and this many
   * levels fit on a small stack.
   */
  public static final int DEEPEST = 100;

  private static final Set<String> RELATIONS = Set.of("=", "<", "<=", ">", ">=");

  private final Lexer lexer;
  private Token token;
  private Token previous;
  private int depth;

  private Parser(String text) {
    if (text.length() > MOST_CHARACTERS) {
      throw new Place(text, MOST_CHARACTERS)
          .error("the text passes the limit of %d characters", MOST_CHARACTERS);
    }
    lexer = new Lexer(text);
    token = lexer.next();
    previous = token;
  }

  /** Parses a whole text as an expression. */
  public static Expression expression(String text) {
    Parser parser = new Parser(text);
    Expression result = parser.sum();
    parser.end();
    return result;
  }

  /** Parses a whole text as left = right. */
  public static Relation equation(String text) {
    Parser parser = new Parser(text);
    Expression left = parser.sum();
    Place sign = parser.token.place();
    parser.expect("=", "an operator or \"=\", since an equation is left = right");
    Relation result = new Relation(left, "=", parser.sum(), sign);
    parser.end();
    return result;
  }

  /** Parses a whole text as one relation or a run of them: 0 &lt; b &lt; 1 gives two. */
  public static List<Relation> relations(String text) {
    Parser parser = new Parser(text);
    List<Relation> run = new ArrayList<>(List.of(parser.relationFrom(parser.sum())));
    while (parser.atRelation()) {
      run.add(parser.relationFrom(run.get(run.size() - 1).right()));
    }
    parser.end();
    return List.copyOf(run);
  }

  private boolean atRelation() {
    return token.kind() == Kind.SIGN && RELATIONS.contains(token.text());
  }

  private Relation relationFrom(Expression left) {
    if (!atRelation()) {
      throw afterOperand("an operator or a comparison, such as <=");
    }
    Token sign = advance();
    return new Relation(left, sign.text(), sum(), sign.place());
  }

  private Expression sum() {
    return chain("+", "-");
  }

  /** Parses a sum or a product, whose operands are products or signed factors. */
  private Expression chain(String operator, String inverse) {
    List<Expression> parts = new ArrayList<>();
    StringBuilder operators = new StringBuilder();
    while (true) {
      parts.add(operator.equals("+") ? chain("*", "/") : signed());
      if (!token.is(operator) && !token.is(inverse)) {
        return parts.size() == 1
            ? parts.get(0)
            : new Expression.Chain(List.copyOf(parts), operators.toString());
      }
      operators.append(advance().text());
    }
  }

  private Expression signed() {
    if (depth++ > DEEPEST) {
      throw token.place().error("the nesting passes the limit of %d levels", DEEPEST);
    }
    Expression result;
    if (token.is("-") || token.is("+")) {
      Token sign = advance();
      result = sign.is("-") ? new Expression.Negation(signed(), sign.place()) : signed();
    } else {
      result = atom();
      if (accept("^")) {
        result = new Expression.Power(result, signed());
      }
    }
    depth--;
    return result;
  }

  private Expression atom() {
    if (accept("(")) {
      Expression inside = sum();
      expect(")", "an operator or \")\"");
      return inside;
    }
    return switch (token.kind()) {
      case NUMBER -> number(advance());
      case NAME -> named(advance());
      default ->
          throw token
              .place()
              .error(
                  "expected a number, a name or \"(\", but found %s%s",
                  token.description(),
                  token.is("=") && previous.is("=") && !token.equals(previous)
                      ? "; an equation has a single ="
                      : "");
    };
  }

  private static Expression number(Token number) {
    double value = Double.parseDouble(number.text());
    if (Double.isInfinite(value) || (value == 0 && number.text().matches("[0.]*+[1-9].*"))) {
      throw number
          .place()
          .error("expected a number within the range of doubles, which is 5e-324 to 1.8e308");
    }
    return new Expression.Literal(value, number.place());
  }

  private Expression named(Token word) {
    String text = word.text();
    if (text.equals("pi") || text.equals("inf")) {
      return new Expression.Literal(
          text.equals("pi") ? Math.PI : Double.POSITIVE_INFINITY, word.place());
    }
    int primes = 0;
    while (token.is("'") || token.is("''")) {
      primes += advance().text().length();
    }
    Expression.Name name = new Expression.Name(text, primes, word.place());
    if (!accept("(")) {
      return name;
    }
    Builtin function = primes == 0 ? Builtin.named(text) : null;
    if (function != null) {
      return call(function, word.place());
    }
    if (text.equals("if")) {
      return conditional(word.place());
    } else if (text.equals("integral") && primes == 0) {
      return integral(word.place());
    }
    Expression point = sum();
    if (token.is(",")) {
      throw noSuchFunction(name);
    }
    expect(")", "an operator or \")\"");
    return new Expression.ValueAt(name, point);
  }

  /** Returns the error for a name that is followed by a bracket, but is no function. */
  public static IllegalArgumentException noSuchFunction(Expression.Name name) {
    String lower = name.name().toLowerCase(Locale.ROOT);
    return name.place()
        .error(
            "there is no function %s; %s",
            name.spelling(),
            Builtin.named(lower) != null && name.primes() == 0
                ? "write " + lower
                : "for a product write "
                    + name.spelling()
                    + "*(...), or else use one of "
                    + String.join(", ", Builtin.names())
                    + " and if");
  }

  private Expression call(Builtin function, Place place) {
    List<Expression> arguments = new ArrayList<>(List.of(sum()));
    if (function.arity() == 2) {
      expect(",", "an operator or \",\", since " + function.name() + " takes two arguments");
      arguments.add(sum());
    }
    expect(
        ")",
        "an operator or \")\", since "
            + function.name()
            + (function.arity() == 1 ? " takes one argument" : " takes two arguments"));
    return new Expression.Call(function, List.copyOf(arguments), place);
  }

  private Expression conditional(Place place) {
    String form = ", as in if(a < b, x, y)";
    Relation test = relationFrom(sum());
    if (test.isEquation()) {
      throw test.place().error("expected <, <=, > or >=%s", form);
    }
    expect(",", "an operator or \",\"" + form);
    Expression then = sum();
    expect(",", "an operator or \",\"" + form);
    Expression otherwise = sum();
    expect(")", "an operator or \")\"" + form);
    return new Expression.Conditional(test, then, otherwise, place);
  }

  private Expression integral(Place place) {
    String comma = "an operator or \",\", as in integral(u(s), s, 0, 1)";
    Expression integrand = sum();
    expect(",", comma);
    Expression variable = sum();
    if (!(variable instanceof Expression.Name name) || name.primes() > 0) {
      throw variable.place().error("expected the name of the variable of integration");
    }
    expect(",", comma);
    Expression from = sum();
    expect(",", comma);
    Expression to = sum();
    expect(")", "an operator or \")\"");
    return new Expression.Integral(integrand, name, from, to, place);
  }

  private Token advance() {
    previous = token;
    token = lexer.next();
    return previous;
  }

  private boolean accept(String sign) {
    boolean found = token.is(sign);
    if (found) {
      advance();
    }
    return found;
  }

  private void expect(String sign, String expected) {
    if (!accept(sign)) {
      throw afterOperand(expected);
    }
  }

  private void end() {
    if (token.kind() != Kind.END) {
      throw afterOperand("an operator or the end of the text");
    }
  }

  /** The error for a token that cannot follow an operand, with the likely cause. */
  private IllegalArgumentException afterOperand(String expected) {
    boolean operand = token.kind() == Kind.NAME || token.kind() == Kind.NUMBER;
    String hint = "";
    if (operand && previous.kind() == Kind.NAME && Builtin.named(previous.text()) != null) {
      hint = "; write " + previous.text() + "(" + token.text() + ")";
    } else if (token.kind() == Kind.NUMBER && previous.kind() == Kind.NUMBER) {
      hint = "; a number has no blanks, and one point at most";
    } else if (operand || token.is("(")) {
      hint = "; write " + previous.text() + "*" + token.text() + " for a product";
    } else if (token.is(",") && previous.kind() == Kind.NUMBER) {
      hint = "; the decimal mark is a point";
    }
    return token.place().error("expected %s, but found %s%s", expected, token.description(), hint);
  }
}
