package dev.riesz.formula.internal.syntax;

import java.util.List;
import java.util.function.Consumer;

/**
 * An expression as it was written. A run of sums or of products is one {@link Chain}, so the depth
 * of a tree is bounded by its nesting, however long the text.
 */
public sealed interface Expression {
  /** Where it begins. */
  Place place();

  /** The expressions directly inside it, from left to right. */
  default List<Expression> parts() {
    return List.of();
  }

  /** Visits it and all that is inside it, in the order of the text. */
  default void forEach(Consumer<Expression> visitor) {
    visitor.accept(this);
    for (Expression part : parts()) {
      part.forEach(visitor);
    }
  }

  /** A number that is not negative. The constants pi and inf are literals too. */
  record Literal(double value, Place place) implements Expression {}

  /** A name, with the primes that follow it. */
  record Name(String name, int primes, Place place) implements Expression {
    /** The name with its primes. */
    public String spelling() {
      return name + "'".repeat(primes);
    }
  }

  /** One of the functions of the language, with the right number of arguments. */
  record Call(Builtin function, List<Expression> parts, Place place) implements Expression {}

  /** The value of a function of the user's at a point, as in A(0). */
  record ValueAt(Name function, Expression point) implements Expression {
    @Override
    public Place place() {
      return function.place();
    }

    @Override
    public List<Expression> parts() {
      return List.of(function, point);
    }
  }

  /** The expression integral(integrand, variable, from, to). */
  record Integral(Expression integrand, Name variable, Expression from, Expression to, Place place)
      implements Expression {
    @Override
    public List<Expression> parts() {
      return List.of(integrand, variable, from, to);
    }
  }

  /** A minus sign before an expression. */
  record Negation(Expression operand, Place place) implements Expression {
    @Override
    public List<Expression> parts() {
      return List.of(operand);
    }
  }

  /** A base raised to an exponent. */
  record Power(Expression base, Expression exponent) implements Expression {
    @Override
    public Place place() {
      return base.place();
    }

    @Override
    public List<Expression> parts() {
      return List.of(base, exponent);
    }
  }

  /**
   * Operands that are combined from left to right.
   *
   * @param operators the character between each operand and the next: all of them + or -, or all of
   *     them * or /
   */
  record Chain(List<Expression> parts, String operators) implements Expression {
    @Override
    public Place place() {
      return parts.get(0).place();
    }

    boolean isSum() {
      return "+-".indexOf(operators.charAt(0)) >= 0;
    }
  }

  /** The expression if(test, then, otherwise). */
  record Conditional(Relation test, Expression then, Expression otherwise, Place place)
      implements Expression {
    @Override
    public List<Expression> parts() {
      return List.of(test.left(), test.right(), then, otherwise);
    }
  }
}
