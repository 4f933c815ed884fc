package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The name of an unknown function, of one of its derivatives, or of an unknown number. */
public final class Unknown {
  /** Each derivative of a polynomial costs digits, and higher orders can be written as systems. */
  private static final int HIGHEST_ORDER = 4;

  private static final int NUMBER = -1;

  private final String name;
  private final int order;
  private final int primes;

  private Unknown(String name, int order, int primes) {
    this.name = name;
    this.order = order;
    this.primes = primes;
  }

  /**
   * Returns a function whose highest derivative in the equations has this order, from 0 to 4. It
   * needs as many conditions, and its lower derivatives are continuous.
   */
  public static Unknown function(String name, int order) {
    require(
        order >= 0 && order <= HIGHEST_ORDER,
        "the order of %s must be from 0 to %d, but is %d; a higher one can be written as a system",
        name,
        HIGHEST_ORDER,
        order);
    return new Unknown(name, order, 0);
  }

  /** Returns a number, such as an eigenvalue or a period. It needs one condition. */
  public static Unknown number(String name) {
    return new Unknown(name, NUMBER, 0);
  }

  /** Returns the k-th derivative of this function. */
  public Unknown derivative(int k) {
    require(isFunction(), "%s is a number, which has no derivative", name);
    require(
        k >= 0 && primes + k <= order,
        "%s is of order %d, so the equations do not give its derivative of order %d",
        name,
        order,
        primes + k);
    return new Unknown(name, order, primes + k);
  }

  /** Returns the name, without primes. */
  public String name() {
    return name;
  }

  /** Returns whether this is a function or a derivative, and not a number. */
  public boolean isFunction() {
    return order != NUMBER;
  }

  /** Returns the order of the function, or 0 for a number. */
  public int order() {
    return Math.max(0, order);
  }

  /** Returns which derivative this is, or 0 for the function itself. */
  public int primes() {
    return primes;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Unknown u
        && name.equals(u.name)
        && order == u.order
        && primes == u.primes;
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, order, primes);
  }

  @Override
  public String toString() {
    return name + "'".repeat(primes);
  }
}
