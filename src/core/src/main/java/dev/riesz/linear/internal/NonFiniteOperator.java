package dev.riesz.linear.internal;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Sparse;

/** Thrown where an operator gives NaN or infinity for a finite argument. */
public final class NonFiniteOperator extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final String where;

  public NonFiniteOperator(String where) {
    super("the operator is not finite: " + where);
    this.where = where;
  }

  /** Returns the part of the message that says which entry or product is not finite. */
  public String where() {
    return where;
  }

  /** Returns the matrix, or throws for its first entry that is not finite. */
  public static Sparse requireFinite(Sparse a) {
    if (!a.isFinite()) {
      a.forEach(
          (i, j, v) -> {
            if (!Double.isFinite(v)) {
              throw new NonFiniteOperator(format("its entry in row %d, column %d is %s", i, j, v));
            }
          });
    }
    return a;
  }
}
