package dev.riesz.linear.internal;

/** Thrown where an operator gives NaN or infinity for a finite argument. */
public final class NonFiniteOperator extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String where;

  NonFiniteOperator(String where) {
    super("the operator is not finite: " + where);
    this.where = where;
  }

  public String where() {
    return where;
  }
}
