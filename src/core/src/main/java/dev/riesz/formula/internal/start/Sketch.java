package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.model.BrokenLine;
import dev.riesz.formula.internal.model.OdeModel;
import dev.riesz.formula.internal.model.OdeSystem;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.formula.internal.model.Table;
import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * A rough picture of a differential equation's solution, taken from the data without integrating.
 * Observed states and their slopes come from smoothing. Any other state gets random values of a
 * likely size. In this table the differential equation is an ordinary fit, rate = slope.
 */
final class Sketch {
  /** The most times in the table. */
  private static final int MOST_TIMES = 150;

  /** A state that is not observed is drawn between this share of its likely size and all of it. */
  private static final double LEAST_SHARE = 0.05;

  /** A state whose size is only guessed may be this much smaller. */
  private static final double GUESS_MARGIN = 1e-6;

  private final OdeModel model;
  private final OdeSystem system;
  private final SplittableRandom random;
  private final double[] times;
  private final Map<String, Smoother> smoothers = new HashMap<>();

  /** The data, the states, and the slopes of the states. */
  private final Table table;

  /** The columns of that table that are not made up. */
  private final BitSet measured = new BitSet();

  /** The likely size of each state. */
  private final double[] sizes;

  Sketch(OdeModel model, SplittableRandom random) {
    this.model = model;
    this.system = model.system();
    this.random = random;
    double[][] data = model.table().columns();
    double[] all = new BrokenLine(data[0], data[0]).times();
    int count = Math.min(MOST_TIMES, all.length), first = system.firstState();
    times = Vectors.tabulate(count, k -> all[Parallel.edge(all.length, k, count)]);
    int states = system.stateNames().size();
    double[][] columns = new double[first + 2 * states][];
    for (int c = 0; c < first; c++) {
      BrokenLine line = new BrokenLine(data[0], data[c]);
      columns[c] = line.times().length == 0 ? new double[count] : Vectors.map(times, line::at);
      if (line.times().length >= Smoother.LEAST_POINTS
          && system.stateNames().contains(model.data().get(c))) {
        smoothers.put(model.data().get(c), new Smoother(line));
      }
    }
    measured.set(0, first);
    sizes = new double[states];
    for (int s = 0; s < states; s++) {
      columns[first + s] = sketched(s, 0, columns, first + s);
      columns[first + states + s] = sketched(s, 1, columns, first + states + s);
      sizes[s] = Vectors.maxAbs(columns[first + s]);
    }
    table = new Table(columns, count);
  }

  private static String function(String state) {
    return state.replace("'", "");
  }

  private static int order(String state) {
    return state.length() - function(state).length();
  }

  /** A state, or its slope, at all times. */
  private double[] sketched(int state, int more, double[][] data, int column) {
    String name = system.stateNames().get(state);
    int order = order(name) + more;
    Smoother smoother = smoothers.get(function(name));
    if (smoother != null && !Double.isNaN(smoother.near(times[0], order))) {
      measured.set(column);
      return Vectors.map(times, t -> smoother.near(t, order));
    }
    double size = likelySize(state - order(name), data);
    return Vectors.map(
        times, t -> size * random.nextDouble(LEAST_SHARE, 1) / Math.pow(timeScale(), order));
  }

  /** A state is as large as it starts. Failing that, it is as large as the others or the data. */
  private double likelySize(int state, double[][] data) {
    double[] initial =
        system.initialValues().stream()
            .mapToDouble(node -> node.hasParameters() ? 0 : Math.abs(node.constant()))
            .toArray();
    double observed =
        model.series().stream()
            .flatMapToInt(series -> series.residual().columns().stream())
            .filter(c -> c > 0 && c < system.firstState())
            .mapToDouble(c -> Vectors.maxAbs(data[c]))
            .max()
            .orElse(0);
    return DoubleStream.of(initial[state], Vectors.maxAbs(initial), observed)
        .filter(size -> size > 0 && Double.isFinite(size))
        .findFirst()
        .orElse(1);
  }

  /** Draws the time from the initial one to a row, with the early rows as likely as the rest. */
  private double timeScale() {
    int row = (int) Math.pow(times.length, random.nextDouble());
    double elapsed = Math.abs(times[Math.min(row, times.length - 1)] - system.initialTime());
    return elapsed > 0 ? elapsed : Math.max(Double.MIN_NORMAL, times[times.length - 1] - times[0]);
  }

  /** Returns rate = slope for each state, and initial value = state in one row. */
  private List<Series> equations(boolean onlyMeasured) {
    int first = system.firstState(), states = sizes.length;
    int found = Arrays.binarySearch(times, system.initialTime());
    int[] initialRow = {Math.min(times.length - 1, found >= 0 ? found : -found - 1)};
    List<Series> equations = new ArrayList<>();
    for (int s = 0; s < states; s++) {
      equations.add(matching(system.rates().get(s), first + states + s));
      equations.add(matching(system.initialValues().get(s), first + s).select(initialRow));
    }
    equations.removeIf(
        series -> {
          BitSet madeUp = series.residual().columns();
          madeUp.andNot(measured);
          return !series.residual().hasParameters() || (onlyMeasured && !madeUp.isEmpty());
        });
    return equations;
  }

  /** Each equation is weighed by the size of its column, since states differ in their units. */
  private Series matching(Node formula, int column) {
    double size = Vectors.maxAbs(table.columns()[column]);
    return new Series(
        model.series().get(0).equation(),
        Node.column(column).minus(formula),
        table,
        Vectors.filled(table.rows(), size > 0 ? size : 1));
  }

  /** Returns the equations all of whose columns come from the data, which can be fitted. */
  List<Series> measuredEquations() {
    return equations(true);
  }

  /** Returns the size of each state, but a far smaller one where it is a mere guess. */
  double[] knownSizes() {
    return Vectors.tabulate(
        sizes.length, s -> hasUnknownSize(s) ? GUESS_MARGIN * sizes[s] : sizes[s]);
  }

  private boolean hasUnknownSize(int state) {
    return !measured.get(system.firstState() + state)
        && system.initialValues().get(state).hasParameters();
  }

  /**
   * Returns the equations in an order in which draws also find the size of a hidden state whose
   * initial value is unknown. Its own equation comes first, and gives its rates. In the others it
   * is then that initial value times a share.
   */
  List<Series> sizingHiddenStates() {
    int first = system.firstState(), states = sizes.length;
    UnaryOperator<Node> sized =
        leaf -> {
          int s = leaf.variesByRow() ? leaf.index() - first : -1;
          return s >= 0 && s < states && hasUnknownSize(s)
              ? system.initialValues().get(s).times(leaf).over(Node.constant(sizes[s]))
              : leaf;
        };
    List<Series> ordered = new ArrayList<>();
    for (int s = 0; s < states; s++) {
      Node rate = system.rates().get(s);
      ordered.add(
          hasUnknownSize(s) ? 0 : ordered.size(),
          matching(hasUnknownSize(s) ? rate : rate.substitute(sized), first + states + s));
    }
    ordered.addAll(allEquations());
    return ordered;
  }

  /** Returns all equations and the observations, which serve to draw unknowns of the right size. */
  List<Series> allEquations() {
    List<Series> all = equations(false);
    model.series().forEach(s -> all.add(new Series(s.equation(), s.residual(), table, null)));
    return all;
  }
}
