package dev.riesz.formula.internal.syntax;

import java.util.ArrayList;
import java.util.List;

/** Writes an expression as text that {@link Parser} reads back as the same tree. */
public final class Printer {
  /** How tightly an expression binds, from the loosest to the tightest. */
  private enum Binding {
    SUM,
    PRODUCT,
    SIGNED,
    ATOM
  }

  /** Below this, a whole number is written with all its digits. */
  private static final double LARGEST_PLAIN = 1e15;

  private Printer() {}

  /** Returns the text, with only the brackets that it needs. */
  public static String print(Expression e) {
    if (e instanceof Expression.Literal literal) {
      return number(literal.value());
    } else if (e instanceof Expression.Name name) {
      return name.spelling();
    } else if (e instanceof Expression.Call call) {
      List<String> arguments = new ArrayList<>();
      for (Expression argument : call.parts()) {
        arguments.add(print(argument));
      }
      return call.function().name() + "(" + String.join(", ", arguments) + ")";
    } else if (e instanceof Expression.ValueAt at) {
      return at.function().spelling() + "(" + print(at.point()) + ")";
    } else if (e instanceof Expression.Negation negation) {
      return "-" + operand(negation.operand(), Binding.SIGNED);
    } else if (e instanceof Expression.Power power) {
      return operand(power.base(), Binding.ATOM) + "^" + operand(power.exponent(), Binding.SIGNED);
    } else if (e instanceof Expression.Conditional c) {
      return "if(" + print(c.test()) + ", " + print(c.then()) + ", " + print(c.otherwise()) + ")";
    }
    return chain((Expression.Chain) e);
  }

  /** Returns the text of an equation or inequality. */
  public static String print(Relation relation) {
    return print(relation.left()) + " " + relation.sign() + " " + print(relation.right());
  }

  /** Returns a number in a short form that keeps its value. */
  public static String number(double value) {
    if (Double.isInfinite(value)) {
      return value > 0 ? "inf" : "-inf";
    } else if (value == Math.PI) {
      return "pi";
    }
    return value == Math.rint(value) && Math.abs(value) < LARGEST_PLAIN
        ? Long.toString((long) value)
        : Double.toString(value).replace(".0E", "e").replace('E', 'e');
  }

  private static String chain(Expression.Chain chain) {
    Binding needed = chain.isSum() ? Binding.PRODUCT : Binding.SIGNED;
    String gap = chain.isSum() ? " " : "";
    StringBuilder text = new StringBuilder(operand(chain.parts().get(0), needed));
    for (int k = 1; k < chain.parts().size(); k++) {
      text.append(gap).append(chain.operators().charAt(k - 1)).append(gap);
      text.append(operand(chain.parts().get(k), needed));
    }
    return text.toString();
  }

  private static String operand(Expression e, Binding needed) {
    return binding(e).compareTo(needed) < 0 ? "(" + print(e) + ")" : print(e);
  }

  private static Binding binding(Expression e) {
    if (e instanceof Expression.Chain chain) {
      return chain.isSum() ? Binding.SUM : Binding.PRODUCT;
    }
    return e instanceof Expression.Negation || e instanceof Expression.Power
        ? Binding.SIGNED
        : Binding.ATOM;
  }
}
