package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.internal.ode.InitialValueProblem;
import dev.riesz.internal.Checks;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The model x′ = f(t, x, p), as a map from the parameters to the states at given times. Immutable.
 *
 * <p>It is integrated by an adaptive implicit method of order 9, stiff or not. The derivative has
 * its error controlled as the value has. Where the solution blows up before the last time, the map
 * is not defined, so a solver shortens its step.
 */
public final class Ode {
  /**
   * A function of the time, the states and the components of the parameters. It must leave p
   * unchanged.
   */
  @FunctionalInterface
  public interface Formula {
    /** Returns the function's value. */
    Real[] at(double t, Real[] x, Real[] p);
  }

  private final Formula rate;
  private final UnaryOperator<Real[]> initial;
  private final Formula output;
  private final double start;
  private final double[] breaks;
  private final double tolerance;

  private Ode(
      Formula rate,
      UnaryOperator<Real[]> initial,
      Formula output,
      double start,
      double[] breaks,
      double tolerance) {
    this.rate = rate;
    this.initial = initial;
    this.output = output;
    this.start = start;
    this.breaks = breaks;
    this.tolerance = tolerance;
  }

  /** Returns the model with this rate, from known states at t = 0. */
  public static Ode of(Formula rate, double... initial) {
    double[] known = Checks.finite(initial, "initial").clone();
    return of(rate, p -> Arrays.stream(known).mapToObj(Real::of).toArray(Real[]::new));
  }

  /**
   * Returns the model whose states at t = 0 follow from the parameters, so that they can be fitted
   * too.
   */
  public static Ode of(Formula rate, UnaryOperator<Real[]> initial) {
    return new Ode(rate, initial, (t, x, p) -> x, 0, new double[0], 1e-10);
  }

  /** Sets the time of the initial states. */
  public Ode withStartTime(double time) {
    return new Ode(rate, initial, output, Checks.finite(time, "the start time"), breaks, tolerance);
  }

  /** Sets what is observed at each time. By default that is all states. */
  public Ode withOutput(Formula observed) {
    return new Ode(rate, initial, observed, start, breaks, tolerance);
  }

  /**
   * Names times at which the rate jumps or has a kink. Steps end there, and so cannot miss a short
   * pulse.
   */
  public Ode withBreaks(double... times) {
    return new Ode(rate, initial, output, start, Checks.finite(times, "times").clone(), tolerance);
  }

  /** Sets the relative error to aim at, 10⁻¹⁰ by default. */
  public Ode withTolerance(double relative) {
    require(
        relative >= 1e-14 && relative <= 1e-2,
        "the tolerance must be from 1e-14 to 0.01, but is %s",
        relative);
    return new Ode(rate, initial, output, start, breaks, relative);
  }

  /**
   * Returns the value at t of the broken line through values at rising nodes, level beyond them:
   * for a parameter that varies in time. Give the nodes to {@link #withBreaks} too.
   */
  public static Real interpolate(double[] nodes, Real[] values, double t) {
    if (nodes.length > values.length || nodes.length < 2) {
      throw new IllegalArgumentException(
          format(
              "interpolation needs two nodes or more, with a value each, but has %d and %d",
              nodes.length, values.length));
    }
    int found = Arrays.binarySearch(nodes, t),
        k = Math.max(0, Math.min(nodes.length - 2, found >= 0 ? found : -found - 2));
    double share = Math.max(0, Math.min(1, (t - nodes[k]) / (nodes[k + 1] - nodes[k])));
    return values[k].times(1 - share).plus(values[k + 1].times(share));
  }

  /**
   * Returns the map from the parameters to the outputs at these times, which must not fall: all
   * outputs of the first time, then those of the second, and so on. With more than 32 parameters
   * the derivative keeps the steps, and a product with it or its adjoint costs less than one
   * integration.
   */
  public <P> FrechetDifferentiable<P, double[]> at(HilbertSpace<P> parameters, double... times) {
    double[] when = Checks.finite(times, "times").clone();
    Checks.atLeast(when.length, 1, "the number of times");
    Components<P> entries = Spaces.components(parameters, "an ODE model");
    for (int k = 0; k < when.length; k++) {
      require(
          when[k] >= (k == 0 ? start : when[k - 1]),
          "the times must rise from the start time %s on, but time %d is %s",
          start,
          k,
          when[k]);
    }
    double[] stops =
        DoubleStream.concat(
                Arrays.stream(when),
                Arrays.stream(breaks).filter(t -> t > start && t < when[when.length - 1]))
            .sorted()
            .distinct()
            .toArray();
    // The formulas run once on ones, to show their sizes.
    Real[] ones = Collections.nCopies(entries.dimension(), Real.of(1)).toArray(Real[]::new),
        first = initial.apply(ones);
    int n = Checks.atLeast(first.length, 1, "the number of states"),
        outputs = output.at(when[0], first, ones).length;
    EuclideanSpace codomain =
        EuclideanSpace.of(Checks.atLeast(outputs, 1, "the number of outputs") * when.length);
    Function<double[], InitialValueProblem> trajectory =
        p ->
            new InitialValueProblem(
                new FormulaField((t, x, q) -> initial.apply(q), "the initial state", n, n, p),
                new FormulaField(rate, "the rate", n, n, p),
                new FormulaField(output, "the output", outputs, n, p),
                start,
                when,
                stops,
                tolerance);
    return new PartialMap<>(
        parameters,
        codomain,
        new Approximate.Accuracy(tolerance, tolerance),
        point -> {
          double[] p = entries.toComponents(point), y = trajectory.apply(p).outputs(n);
          return y == null
              ? null
              : new Linearization<>(
                  y, () -> trajectory.apply(p).derivative(parameters, codomain, n, p));
        });
  }
}
