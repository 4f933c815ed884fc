package dev.riesz.formula.internal.model;

import dev.riesz.autodiff.Ode;
import dev.riesz.autodiff.Real;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.LinearOperator;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Undefined;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The states of an {@link OdeSystem} at some times, as a function of the unknowns. Times before
 * that of the initial values are reached by integrating backwards.
 */
final class Trajectory {
  private final OdeSystem system;
  private final Map<Integer, BrokenLine> inputs;
  private final double[] times;

  /** The number of times before the initial one. */
  private final int earlier;

  /** The backward and the forward integration, where each is needed. */
  private final List<FrechetDifferentiable<double[], double[]>> legs = new ArrayList<>();

  /**
   * Sets up the integrations.
   *
   * @param inputs the columns of data that the rates read, by their numbers
   * @param times distinct, and in rising order
   * @param settings sets the accuracy of an integration
   */
  Trajectory(
      OdeSystem system,
      Map<Integer, BrokenLine> inputs,
      double[] times,
      UnaryOperator<Ode> settings) {
    this.system = system;
    this.inputs = inputs;
    this.times = times;
    earlier = (int) Arrays.stream(times).filter(t -> t < system.initialTime).count();
    EuclideanSpace unknowns = EuclideanSpace.of(system.unknowns.count());
    if (earlier > 0) {
      double[] reversed = Vectors.tabulate(earlier, k -> -times[earlier - 1 - k]);
      legs.add(settings.apply(ode(-1)).at(unknowns, reversed));
    }
    if (earlier < times.length) {
      legs.add(
          settings.apply(ode(1)).at(unknowns, Arrays.copyOfRange(times, earlier, times.length)));
    }
  }

  /**
   * The equation in the time τ = direction·t. Each comparison in a rate is a switch. So is the
   * centre of a pulse such as exp(−(t − c)²/w²), which a step could otherwise pass over.
   */
  private Ode ode(int direction) {
    List<Node> rates = system.rates().stream().map(Node.constant(direction)::times).toList();
    RowProgram initial = new RowProgram(system.initialValues());
    Ode ode =
        Ode.of(formula(rates, direction), p -> initial.reals(p, column -> Real.of(Double.NaN)))
            .withStartTime(direction * system.initialTime)
            .withBreaks(
                inputs.values().stream()
                    .flatMapToDouble(BrokenLine::corners)
                    .map(t -> direction * t)
                    .toArray());
    List<Node> conditions =
        Node.inOrder(Node.shareEqualParts(rates)).stream()
            .filter(node -> node.operation() == Operation.SELECT)
            .map(node -> node.operand(0))
            .filter(Node::variesByRow)
            .distinct()
            .map(test -> test.operand(0).minus(test.operand(1)))
            .collect(Collectors.toCollection(ArrayList::new));
    Landmarks.centres(rates, Node.column(0)).stream()
        .filter(line -> Node.inOrder(List.of(line)).stream().anyMatch(Trajectory::isShift))
        .forEach(conditions::add);
    return conditions.isEmpty() ? ode : ode.withSwitch(formula(conditions, direction));
  }

  private static boolean isShift(Node node) {
    return node.variesByRow()
        && (node.operation() == Operation.ADD || node.operation() == Operation.SUBTRACT);
  }

  private Ode.Formula formula(List<Node> nodes, int direction) {
    RowProgram program = new RowProgram(Node.shareEqualParts(nodes));
    int first = system.firstState();
    return (tau, x, p) ->
        program.reals(
            p, column -> column >= first ? x[column - first] : input(column, direction * tau));
  }

  private Real input(int column, double t) {
    return Real.of(column == 0 ? t : Objects.requireNonNull(inputs.get(column)).at(t));
  }

  /** Returns the position of each of these times among the trajectory's own. */
  int[] positions(double[] when) {
    return Arrays.stream(when).mapToInt(t -> Arrays.binarySearch(times, t + 0.0)).toArray();
  }

  /**
   * The states at one value of the unknowns.
   *
   * @param states the values of each state at all times
   * @param derivatives gives the same for the derivative in each unknown
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Run(double[][] states, Supplier<List<double[][]>> derivatives) {}

  /** Integrates, or throws {@link Undefined} with the reason why it cannot. */
  Run at(double[] p) {
    List<Linearization<double[], double[]>> runs = new ArrayList<>();
    for (FrechetDifferentiable<double[], double[]> leg : legs) {
      Optional<String> failure = leg.whyUndefinedAt(p);
      if (failure.isPresent()) {
        boolean backward = earlier > 0 && runs.isEmpty();
        throw new Undefined("%s%s", backward ? "in the reversed time -t, " : "", failure.get());
      }
      runs.add(leg.linearize(p));
    }
    return new Run(
        byState(runs.stream().map(Linearization::value).toList()),
        () -> {
          List<LinearOperator<double[], double[]>> jacobians =
              runs.stream().map(run -> run.derivative().get()).toList();
          return IntStream.range(0, p.length)
              .mapToObj(j -> Vectors.unit(p.length, j))
              .map(unit -> byState(jacobians.stream().map(a -> a.apply(unit)).toList()))
              .toList();
        });
  }

  private double[][] byState(List<double[]> outputs) {
    int n = system.rates().size();
    double[] backward = outputs.get(0), forward = outputs.get(outputs.size() - 1);
    double[][] states = new double[n][times.length];
    for (int k = 0; k < times.length; k++) {
      for (int s = 0; s < n; s++) {
        states[s][k] =
            k < earlier ? backward[(earlier - 1 - k) * n + s] : forward[(k - earlier) * n + s];
      }
    }
    return states;
  }
}
