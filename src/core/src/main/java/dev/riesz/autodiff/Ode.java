package dev.riesz.autodiff;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.internal.ode.InitialValueProblem;
import dev.riesz.autodiff.internal.ode.Sensitivity;
import dev.riesz.autodiff.internal.ode.StateEquation;
import dev.riesz.autodiff.internal.ode.Switch;
import dev.riesz.autodiff.internal.ode.Tolerances;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.space.Components;
import dev.riesz.space.EuclideanSpace;
import dev.riesz.space.HilbertSpace;
import dev.riesz.space.internal.Spaces;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The model x′ = f(t, x, p), as a map from the parameters to the states at given times. Immutable.
 *
 * <p>It is integrated by an adaptive implicit method of order 9, stiff or not. The error of each
 * state is controlled relative to that state's own size, so units do not matter, and the derivative
 * has its error controlled as the value has. Where the solution does not reach the last time, the
 * map is not defined, so a solver shortens its step; {@link FrechetDifferentiable#whyUndefinedAt}
 * says why.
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

  /**
   * The steps allowed from one output time or break to the next, by default: about a second's work
   * on a small model.
   */
  private static final int MOST_STEPS = 100_000;

  private record Jump(Formula condition, @Nullable Formula reset) {}

  /** Filled in before its model is made, and never changed after. */
  private static final class Settings {
    Formula output = (t, x, p) -> x;
    double start;
    double[] breaks = {};
    List<Jump> jumps = List.of();
    int[] algebraic = {};
    double tolerance = 1e-10;
    double[] absolute = {0};
    int mostSteps = MOST_STEPS;

    Settings copy() {
      Settings copy = new Settings();
      copy.output = output;
      copy.start = start;
      copy.breaks = breaks;
      copy.jumps = jumps;
      copy.algebraic = algebraic;
      copy.tolerance = tolerance;
      copy.absolute = absolute;
      copy.mostSteps = mostSteps;
      return copy;
    }
  }

  private final Formula rate;
  private final UnaryOperator<Real[]> initial;
  private final Settings settings;

  private Ode(Formula rate, UnaryOperator<Real[]> initial, Settings settings) {
    this.rate = rate;
    this.initial = initial;
    this.settings = settings;
  }

  private Ode with(Consumer<Settings> change) {
    Settings changed = settings.copy();
    change.accept(changed);
    return new Ode(rate, initial, changed);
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
    return new Ode(rate, initial, new Settings());
  }

  /** Sets the time of the initial states. */
  public Ode withStartTime(double time) {
    return with(s -> s.start = Checks.finite(time, "the start time"));
  }

  /** Sets what is observed at each time. By default that is all states. */
  public Ode withOutput(Formula observed) {
    return with(s -> s.output = observed);
  }

  /**
   * Names times at which the rate jumps or has a kink. Steps end there, and so cannot miss a short
   * pulse. A second call replaces the times of the first.
   */
  public Ode withBreaks(double... times) {
    return with(s -> s.breaks = Checks.finite(times, "times").clone());
  }

  /**
   * Adds a switch: the rate may jump wherever a component of the condition g(t, x, p) changes sign,
   * as where a valve opens. The rate's formula chooses its own branch, on the same test. The
   * crossing is located, and derivatives allow for its moving with the parameters. Without this, a
   * jump that moves makes the derivative throw.
   */
  public Ode withSwitch(Formula condition) {
    return withJump(new Jump(condition, null));
  }

  /**
   * Adds a switch at which the states jump too, as in a dose or a bounce. The reset gives all
   * states after a crossing, in either direction, from those before it. An output at the very time
   * of a crossing shows the states before it, and a condition that is 0 at the start has not been
   * crossed.
   */
  public Ode withSwitch(Formula condition, Formula reset) {
    return withJump(new Jump(condition, reset));
  }

  private Ode withJump(Jump jump) {
    return with(s -> s.jumps = Stream.concat(s.jumps.stream(), Stream.of(jump)).toList());
  }

  /**
   * Makes the states with these numbers, from 0, algebraic. Their entries in the rate are then
   * equations 0 = fᵢ(t, x, p), which together must determine them from the other states (index 1).
   * Their initial values serve as a guess, from which consistent ones are found.
   */
  public Ode withAlgebraicStates(int... states) {
    return with(s -> s.algebraic = states.clone());
  }

  /** Sets the relative error to aim at, 10⁻¹⁰ by default. */
  public Ode withTolerance(double relative) {
    Checks.relativeTolerance(relative);
    return with(s -> s.tolerance = relative);
  }

  /**
   * Sets an error that is always acceptable in a step: one for each state, or one for all. The
   * default is 0. It saves the steps that follow a decay through decades that do not matter, but a
   * state that falls below it and grows again is lost.
   */
  public Ode withAbsoluteTolerance(double... errors) {
    Checks.atLeast(errors.length, 1, "the number of absolute tolerances");
    Arrays.stream(errors).forEach(error -> Checks.nonNegative(error, "an absolute tolerance"));
    return with(s -> s.absolute = errors.clone());
  }

  /** Limits the steps from one output time or break to the next. The default is 100,000. */
  public Ode withMaxSteps(int limit) {
    return with(s -> s.mostSteps = Checks.atLeast(limit, 1, "the step limit"));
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
    double start = settings.start;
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
                Arrays.stream(settings.breaks).filter(t -> t > start && t < when[when.length - 1]))
            .sorted()
            .distinct()
            .toArray();
    // The formulas run once on ones, to show their sizes.
    Real[] ones = Collections.nCopies(entries.dimension(), Real.of(1)).toArray(Real[]::new),
        first = initial.apply(ones);
    int n = Checks.atLeast(first.length, 1, "the number of states"),
        outputs = settings.output.at(when[0], first, ones).length;
    EuclideanSpace codomain =
        EuclideanSpace.of(Checks.atLeast(outputs, 1, "the number of outputs") * when.length);
    int[] conditions =
        settings.jumps.stream()
            .mapToInt(jump -> jump.condition.at(start, first, ones).length)
            .toArray();
    double[] mass = mass(n);
    Tolerances tolerances = tolerances(n);
    return new PartialMap<>(
        parameters,
        codomain,
        new Approximate.Accuracy(settings.tolerance, settings.tolerance),
        point -> {
          double[] p = entries.toComponents(point);
          // The formulas' tapes serve one thread, so each integration makes its own.
          Supplier<InitialValueProblem> problem =
              () ->
                  new InitialValueProblem(
                      new FormulaField((t, x, q) -> initial.apply(q), "the initial state", n, n, p),
                      new StateEquation(new FormulaField(rate, "the rate", n, n, p), mass, p),
                      switches(conditions, n, p),
                      new FormulaField(settings.output, "the output", outputs, n, p),
                      start,
                      when,
                      stops,
                      tolerances);
          InitialValueProblem.Outputs y = problem.get().solve();
          return new Linearization<>(
              y.values(), () -> Sensitivity.of(problem.get(), y, parameters, codomain));
        });
  }

  /** 1 for each differential state, and 0 for each algebraic one. */
  private double[] mass(int states) {
    double[] mass = Vectors.filled(states, 1);
    for (int i : settings.algebraic) {
      require(
          i >= 0 && i < states,
          "state %d cannot be algebraic: the states are numbered from 0 to %d",
          i,
          states - 1);
      mass[i] = 0;
    }
    return mass;
  }

  private Tolerances tolerances(int states) {
    double[] absolute = settings.absolute;
    require(
        absolute.length == 1 || absolute.length == states,
        "there are %d absolute tolerances for %d states: give one for each, or one for all",
        absolute.length,
        states);
    return new Tolerances(
        settings.tolerance,
        absolute.length == 1 ? Vectors.filled(states, absolute[0]) : absolute,
        settings.mostSteps);
  }

  private List<Switch> switches(int[] sizes, int states, double[] p) {
    List<Switch> switches = new ArrayList<>();
    for (Jump jump : settings.jumps) {
      Formula reset = jump.reset;
      switches.add(
          new Switch(
              new FormulaField(
                  jump.condition, "the condition of a switch", sizes[switches.size()], states, p),
              reset == null
                  ? null
                  : new FormulaField(reset, "the reset of a switch", states, states, p)));
    }
    return switches;
  }
}
