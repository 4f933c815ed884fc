package dev.riesz.formula.internal.model;

import dev.riesz.autodiff.internal.elementary.Bivariate;
import dev.riesz.autodiff.internal.elementary.Univariate;
import dev.riesz.formula.internal.graph.Linearity;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.graph.RowProgram;
import dev.riesz.internal.Vectors;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the points at which the coefficients of a formula may jump, bend or have a narrow feature,
 * from the parts of it that depend on the variable alone. A mesh should have breaks there.
 */
final class Landmarks {
  /** The points at which a comparison that is not linear is sampled, for its changes of sign. */
  private static final int SAMPLES = 4096;

  /** On an unbounded interval those points are spread evenly in the logarithm, over this range. */
  private static final double NEAREST = 1e-12, FARTHEST = 1e12;

  /** More points than this mean a pattern that goes on for ever, which no mesh could follow. */
  private static final int MOST = 500;

  private Landmarks() {}

  /** Returns the points between a and b, for a formula in the variable x. */
  static double[] of(Node formula, Node x, double a, double b) {
    BitSet onlyX = x.columns();
    Set<Node> crossings = new LinkedHashSet<>();
    for (Node node : Node.inOrder(List.of(formula))) {
      Node test = test(node);
      if (test != null && test.columns().equals(onlyX)) {
        crossings.add(test);
      }
    }
    crossings.addAll(centres(List.of(formula), x));
    // Inner parts come first, so a narrow window |x − c| < w is sampled at its centre.
    NavigableSet<Double> found = new TreeSet<>();
    for (Node crossing : crossings) {
      Arrays.stream(zeros(crossing, a, b, found))
          .filter(point -> point > a && point < b && found.size() < MOST)
          .forEach(found::add);
    }
    return found.stream().mapToDouble(point -> point).toArray();
  }

  /**
   * Returns the parts that are linear in x and vanish where there may be a narrow feature. A layer
   * such as tanh((x − c)/w), or a peak such as 1/(w² + (x − c)²), sits where x = c.
   */
  static Set<Node> centres(List<Node> formulas, Node x) {
    Set<Node> centres = new LinkedHashSet<>(), lines = new HashSet<>(), inside = new HashSet<>();
    List<Node> order = Node.inOrder(formulas);
    for (Node node : order) {
      if (node.columns().equals(x.columns())
          && node.operands().stream().allMatch(a -> !a.variesByRow() || lines.contains(a))
          && Linearity.isAffine(node, Node::variesByRow)) {
        lines.add(node);
      }
    }
    for (int k = order.size() - 1; k >= 0; k--) {
      Node node = order.get(k);
      if (lines.contains(node) && inside.contains(node)) {
        centres.add(node);
      } else if (inside.contains(node) || (mayBeNarrow(node) && !lines.contains(node))) {
        boolean divisorOnly = !inside.contains(node) && node.operation() == Operation.DIVIDE;
        inside.addAll(node.operands().subList(divisorOnly ? 1 : 0, node.operands().size()));
      }
    }
    return centres;
  }

  /** What changes its sign where the node jumps or bends, or null. */
  private static @Nullable Node test(Node node) {
    return switch (node.operation()) {
      case LESS, AT_MOST -> node.operand(0).minus(node.operand(1));
      case UNIVARIATE -> node.univariate() == Univariate.ABS ? node.operand(0) : null;
      case BIVARIATE ->
          node.bivariate() == Bivariate.MAX || node.bivariate() == Bivariate.MIN
              ? node.operand(0).minus(node.operand(1))
              : null;
      default -> null;
    };
  }

  private static boolean mayBeNarrow(Node node) {
    return switch (node.operation()) {
      case DIVIDE, BIVARIATE -> true;
      case UNIVARIATE -> node.univariate() != Univariate.SIN && node.univariate() != Univariate.COS;
      default -> false;
    };
  }

  private static double[] zeros(Node node, double a, double b, Set<Double> known) {
    RowProgram program = new RowProgram(List.of(node));
    DoubleUnaryOperator f = x -> program.values(new double[0], column -> x)[0];
    int count = Linearity.isAffine(node, leaf -> true) ? 1 : SAMPLES;
    double[] even =
        Vectors.tabulate(
            count + 1,
            k ->
                Double.isFinite(b)
                    ? a + (b - a) * k / count
                    : a + NEAREST * Math.pow(FARTHEST / NEAREST, (double) k / count));
    double[] points =
        DoubleStream.concat(Arrays.stream(even), known.stream().mapToDouble(x -> x))
            .sorted()
            .toArray();
    double[] values = Vectors.map(points, f);
    return IntStream.range(0, points.length - 1)
        .filter(k -> values[k] < 0 ? values[k + 1] >= 0 : values[k] > 0 && values[k + 1] <= 0)
        .mapToDouble(k -> bisected(f, points[k], points[k + 1]))
        .toArray();
  }

  /** Returns the first number at which f no longer has the sign that it has at the left. */
  private static double bisected(DoubleUnaryOperator f, double from, double to) {
    double left = from, right = to, sign = Math.signum(f.applyAsDouble(from));
    double middle = left < 0 && right > 0 ? 0 : left + (right - left) / 2;
    while (middle > left && middle < right && f.applyAsDouble(right) != 0) {
      if (Math.signum(f.applyAsDouble(middle)) == sign) {
        left = middle;
      } else {
        right = middle;
      }
      middle = left + (right - left) / 2;
    }
    return right;
  }
}
