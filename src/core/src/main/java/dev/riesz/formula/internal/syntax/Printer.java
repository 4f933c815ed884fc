package dev.riesz.formula.internal.syntax;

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

  private final StringBuilder text = new StringBuilder();

  private Printer() {}

  /** Returns the text, with only the brackets that it needs. */
  public static String print(Expression e) {
    Printer printer = new Printer();
    printer.write("", e, Binding.SUM);
    return printer.text.toString();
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

  /** Writes a sign or a separator, and then an expression that must bind at least so tightly. */
  private void write(String before, Expression e, Binding needed) {
    boolean bracketed = binding(e).compareTo(needed) < 0;
    text.append(before).append(bracketed ? "(" : "");
    if (e instanceof Expression.Literal literal) {
      text.append(number(literal.value()));
    } else if (e instanceof Expression.Name name) {
      text.append(name.spelling());
    } else if (e instanceof Expression.Call call) {
      writeCall(call.function().name(), call.parts());
    } else if (e instanceof Expression.ValueAt at) {
      writeCall(at.function().spelling(), List.of(at.point()));
    } else if (e instanceof Expression.Integral) {
      writeCall("integral", e.parts());
    } else if (e instanceof Expression.Negation negation) {
      write("-", negation.operand(), Binding.SIGNED);
    } else if (e instanceof Expression.Power power) {
      write("", power.base(), Binding.ATOM);
      write("^", power.exponent(), Binding.SIGNED);
    } else if (e instanceof Expression.Conditional c) {
      write("if(", c.test().left(), Binding.SUM);
      write(" " + c.test().sign() + " ", c.test().right(), Binding.SUM);
      write(", ", c.then(), Binding.SUM);
      write(", ", c.otherwise(), Binding.SUM);
      text.append(')');
    } else {
      writeChain((Expression.Chain) e);
    }
    text.append(bracketed ? ")" : "");
  }

  private void writeCall(String function, List<Expression> arguments) {
    text.append(function);
    for (int k = 0; k < arguments.size(); k++) {
      write(k == 0 ? "(" : ", ", arguments.get(k), Binding.SUM);
    }
    text.append(')');
  }

  private void writeChain(Expression.Chain chain) {
    String gap = chain.isSum() ? " " : "";
    for (int k = 0; k < chain.parts().size(); k++) {
      if (k > 0) {
        text.append(gap).append(chain.operators().charAt(k - 1)).append(gap);
      }
      write("", chain.parts().get(k), chain.isSum() ? Binding.PRODUCT : Binding.SIGNED);
    }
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
