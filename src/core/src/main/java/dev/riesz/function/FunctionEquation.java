package dev.riesz.function;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Real;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Description;
import dev.riesz.function.internal.collocation.Layout;
import dev.riesz.internal.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * Equations for functions of one variable, with their conditions and no mesh. Immutable. A {@link
 * Refinement} solves them, and {@link #on(Mesh)} gives them on a mesh of your choice.
 *
 * <p>There is one equation for each function. There is one condition for each order of each
 * function, and one for each unknown number. Each formula returns a residual that must vanish.
 */
public final class FunctionEquation {
  final Description description;

  private FunctionEquation(Description description) {
    this.description = description;
  }

  /**
   * Returns no equations yet, for these unknowns on the interval from a to b. b may be infinite.
   */
  public static FunctionEquation of(double a, double b, Unknown... unknowns) {
    require(
        Double.isFinite(a) && a < b,
        "the interval must run from a finite point to a greater one, but runs from %s to %s",
        a,
        b);
    List<Unknown> all = List.of(unknowns);
    require(all.stream().anyMatch(Unknown::isFunction), "there must be an unknown function");
    require(
        all.stream().allMatch(u -> u.primes() == 0)
            && all.stream().map(Unknown::name).distinct().count() == all.size(),
        "the unknowns must be functions and numbers with distinct names, but are %s",
        all);
    return new FunctionEquation(new Description(a + 0.0, b, all));
  }

  private FunctionEquation with(Consumer<Description> change) {
    Description changed = description.copy();
    change.accept(changed);
    return new FunctionEquation(changed);
  }

  /** Adds an equation that holds at every point. It is never evaluated at an end or a break. */
  public FunctionEquation withEquation(Function<Values, Real> residual) {
    return with(d -> d.equations.add(residual));
  }

  /** Adds a condition, which may read the functions at any points and under integrals. */
  public FunctionEquation withCondition(Function<Values, Real> residual) {
    return with(d -> d.conditions.add(residual));
  }

  /** Adds the condition that a function or a derivative has a value at a point. */
  public FunctionEquation withValue(Unknown function, double point, double value) {
    description.indexOf(function);
    Checks.finite(value, "the value of " + function);
    require(
        description.holds(point),
        "%s is given at %s, outside the interval from %s to %s",
        function,
        point,
        description.from,
        description.to);
    return withCondition(v -> v.at(function, point).minus(value))
        .with(d -> d.givenValues.add(new Description.GivenValue(function, point, value)));
  }

  /**
   * Sets the start of a function. By default it is the line through the outermost values that
   * {@link #withValue} has given, or the one such value, or 0. From u(a) = p to u(∞) = q it is q +
   * (p − q)·exp(a − x).
   */
  public FunctionEquation withStart(Unknown function, DoubleUnaryOperator start) {
    require(function.isFunction() && function.primes() == 0, "%s is not a function", function);
    description.indexOf(function);
    return with(d -> d.starts.put(function, start));
  }

  /** Sets the start of a number, which is 1 by default, or a constant start of a function. */
  public FunctionEquation withStart(Unknown unknown, double start) {
    require(unknown.primes() == 0, "%s is a derivative, which has no start of its own", unknown);
    description.indexOf(unknown);
    return with(d -> d.starts.put(unknown, x -> start));
  }

  /**
   * Adds points at which a coefficient jumps, or has a feature so narrow that it might be missed.
   * Every mesh has a break there. Points outside the interval are ignored.
   */
  public FunctionEquation withBreaks(double... points) {
    Checks.finite(points, "the breaks");
    return with(
        d ->
            Arrays.stream(points)
                .filter(x -> x > d.from && x < d.to)
                .forEach(x -> d.breaks.add(x + 0.0)));
  }

  /** Returns the unknown functions, and after them the numbers. */
  public List<Unknown> unknowns() {
    return description.unknowns;
  }

  /** Returns the unknown with this name. */
  public Unknown unknown(String name) {
    return unknowns().stream()
        .filter(u -> u.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException(name + " is not one of the unknowns " + unknowns()));
  }

  /**
   * Returns the equations on a mesh of the interval. If the interval is unbounded, the end of the
   * mesh stands for infinity. Nothing estimates the error of this mesh.
   */
  public Discretisation on(Mesh mesh) {
    require(
        mesh.breakAt(0) == description.from
            && (description.isUnbounded() || mesh.breakAt(mesh.pieces()) == description.to),
        "the mesh must run from %s to %s, but is %s",
        description.from,
        description.to,
        mesh);
    return new Discretisation(Approximation.start(new Layout(description, mesh)));
  }
}
