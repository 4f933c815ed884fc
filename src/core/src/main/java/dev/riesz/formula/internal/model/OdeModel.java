package dev.riesz.formula.internal.model;

import static dev.riesz.internal.Checks.require;

import dev.riesz.autodiff.Ode;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.syntax.Expression;
import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.operator.Linearization;
import dev.riesz.operator.internal.Approximate;
import dev.riesz.operator.internal.PartialMap;
import dev.riesz.space.EuclideanSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/** A differential equation whose states are compared with the rows of a table. */
public final class OdeModel implements Model {
  /** The relative error of an integration. It is the default of {@link Ode}. */
  private static final double TOLERANCE = 1e-10;

  private final OdeSystem system;
  private final Table all;
  private final Map<Integer, BrokenLine> inputs;
  private final List<Series> series;
  private final FrechetDifferentiable<double[], double[]> map;

  private OdeModel(
      OdeSystem system, Table all, Map<Integer, BrokenLine> inputs, List<Series> series) {
    this.system = system;
    this.all = all;
    this.inputs = inputs;
    this.series = series;
    map = mapOf(series, TOLERANCE, ode -> ode);
  }

  /** Returns the model on a copy of these columns. */
  public static OdeModel of(Statements statements, Map<String, double[]> columns) {
    States states = new States(statements);
    Set<String> used = new LinkedHashSet<>(List.of(timeColumn(statements, columns.keySet())));
    String time = used.iterator().next();
    if (states.orders.containsKey(time)) {
      throw statements
          .equations()
          .get(0)
          .place()
          .error("%s is the time, so it cannot have a prime", time);
    }
    statements.names().stream().filter(columns::containsKey).forEach(used::add);
    List<String> data = List.copyOf(used);
    Table all = Table.of(data, columns);
    double first =
        Arrays.stream(all.columns()[0]).filter(t -> !Double.isNaN(t)).min().orElse(Double.NaN);
    require(!Double.isNaN(first), "the column of times, %s, is empty", data.get(0));
    OdeSystem system = new OdeSystem(statements, states, data, first);
    if (system.observations.isEmpty()) {
      throw statements
          .equations()
          .get(0)
          .place()
          .error(
              "nothing is observed: no state (%s) is a column, and no equation compares one with a"
                  + " column; the columns are %s",
              String.join(", ", states.orders.keySet()), String.join(", ", columns.keySet()));
    }
    List<Series> series = new ArrayList<>();
    for (OdeSystem.Observation observation : system.observations) {
      BitSet needed = observation.residual().columns();
      needed.set(0);
      series.add(Series.on(all, observation.equation(), observation.residual(), needed));
    }
    return new OdeModel(system, all, inputs(system, all), series);
  }

  private static String timeColumn(Statements statements, Set<String> columns) {
    String named = statements.time();
    List<String> candidates = named != null ? List.of(named) : List.of("t", "time", "Time", "TIME");
    return candidates.stream()
        .filter(columns::contains)
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "an equation with primes needs a column of times, but "
                        + (columns.isEmpty()
                            ? "there are no columns"
                            : "none is named "
                                + (named != null ? named : "t or time")
                                + "; the columns are "
                                + String.join(", ", columns))));
  }

  private static Map<Integer, BrokenLine> inputs(OdeSystem system, Table all) {
    Map<Integer, BrokenLine> inputs = new TreeMap<>();
    for (int k = 1; k < system.firstState(); k++) {
      int column = k;
      if (system.rates().stream().anyMatch(rate -> rate.columns().get(column))) {
        inputs.put(k, input(system.data.get(k), all.columns()[0], all.columns()[k]));
      }
    }
    return inputs;
  }

  /** Two values at one time mean that several runs share the table, and no one curve fits them. */
  private static BrokenLine input(String name, double[] times, double[] values) {
    BrokenLine line = new BrokenLine(times, values);
    require(line.times().length > 0, "the column %s is empty", name);
    for (int i = 0; i < times.length; i++) {
      if (!Double.isNaN(times[i] + values[i]) && line.at(times[i]) != values[i]) {
        throw new IllegalArgumentException(
            Checks.format(
                "the input %s has two values at the time %s. Give each run states and columns of"
                    + " its own, or put a step between two different times",
                name, times[i]));
      }
    }
    return line;
  }

  /**
   * Returns the map of some series of this model, at a tolerance and with other settings of the
   * integration. Where the integration fails, the map is not defined.
   */
  public FrechetDifferentiable<double[], double[]> mapOf(
      List<Series> chosen, double tolerance, UnaryOperator<Ode> settings) {
    double[] times =
        chosen.stream()
            .flatMapToDouble(s -> Arrays.stream(s.table().columns()[0]))
            .map(t -> t + 0.0) // makes −0 and 0 one time
            .sorted()
            .distinct()
            .toArray();
    Trajectory trajectory =
        new Trajectory(system, inputs, times, ode -> settings.apply(ode.withTolerance(tolerance)));
    List<Readout> readouts = chosen.stream().map(s -> new Readout(system, s, trajectory)).toList();
    EuclideanSpace domain = EuclideanSpace.of(unknowns().count());
    EuclideanSpace codomain =
        EuclideanSpace.of(chosen.stream().mapToInt(s -> s.table().rows()).sum());
    return new PartialMap<>(
        domain,
        codomain,
        new Approximate.Accuracy(tolerance, tolerance),
        p -> {
          Trajectory.Run run = trajectory.at(p);
          return new Linearization<>(
              Series.stack(readouts.stream().map(r -> r.values(p, run.states())).toList())[0],
              () -> {
                List<double[][]> slopes = run.derivatives().get();
                return TableMap.jacobian(
                    domain,
                    codomain,
                    Series.stack(
                        readouts.stream()
                            .map(r -> r.valuesAndDerivatives(p, run.states(), slopes))
                            .toList()));
              });
        });
  }

  public OdeSystem system() {
    return system;
  }

  /** Returns all rows of the columns that are used. */
  public Table table() {
    return all;
  }

  @Override
  public Unknowns unknowns() {
    return system.unknowns;
  }

  @Override
  public List<String> data() {
    return system.data;
  }

  @Override
  public List<Series> series() {
    return series;
  }

  @Override
  public FrechetDifferentiable<double[], double[]> map() {
    return map;
  }

  @Override
  public Model withSigma(double[] sigma) {
    return new OdeModel(
        system, all, inputs, series.stream().map(s -> s.withSigma(sigma, all.rows())).toList());
  }

  /** An input among the columns drives the states. Any other is read from the model's own table. */
  @Override
  public FrechetDifferentiable<double[], double[]> evaluate(
      Expression expression, Map<String, double[]> columns) {
    Node node = system.node(expression);
    String time = data().get(0);
    if (!node.variesByRow() && !columns.containsKey(time)) {
      return TableMap.evaluating(
          expression, node, unknowns(), Table.toEvaluateOn(List.of(), columns));
    }
    require(columns.containsKey(time), "the columns must hold the times, %s", time);
    double[] times = Checks.finite(Table.toEvaluateOn(List.of(time), columns).columns()[0], time);
    Map<Integer, BrokenLine> driving = new TreeMap<>(inputs);
    for (int k : inputs.keySet()) {
      String name = data().get(k);
      if (columns.containsKey(name)) {
        driving.put(k, input(name, times, Table.of(List.of(time, name), columns).columns()[1]));
      }
    }
    double[][] values = new double[data().size()][];
    for (int k = 0; k < values.length; k++) {
      String name = data().get(k);
      BrokenLine input = inputs.get(k);
      if (k == 0 || !node.columns().get(k)) {
        values[k] = times;
      } else if (columns.containsKey(name)) {
        values[k] = Table.of(List.of(time, name), columns).columns()[1];
      } else if (input != null) {
        values[k] = Vectors.map(times, input::at);
      } else {
        throw expression.place().error("the columns must hold %s", name);
      }
    }
    Table table = new Table(values, times.length);
    return new OdeModel(system, all, driving, List.of(Series.evaluating(expression, node, table)))
        .map;
  }
}
