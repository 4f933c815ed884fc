package dev.riesz.formula.internal.syntax;

import java.util.function.Consumer;

/**
 * An equation or an inequality.
 *
 * @param sign one of =, &lt;, &lt;=, &gt; and &gt;=
 * @param place where the sign stands
 */
public record Relation(Expression left, String sign, Expression right, Place place) {
  /** Whether it says that the left side is the greater. */
  public boolean isGreater() {
    return sign.startsWith(">");
  }

  /** Whether it is an equation. */
  public boolean isEquation() {
    return sign.equals("=");
  }

  /** Whether it fails where the two sides are equal. */
  public boolean isStrict() {
    return !sign.endsWith("=");
  }

  /** Visits all expressions on both sides, in the order of the text. */
  public void forEach(Consumer<Expression> visitor) {
    left.forEach(visitor);
    right.forEach(visitor);
  }
}
