package dev.riesz.formula.internal.start;

import dev.riesz.autodiff.internal.elementary.Univariate;
import dev.riesz.formula.internal.block.BlockProgram;
import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.graph.Operation;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.internal.search.Candidate;
import dev.riesz.solve.internal.search.Findings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/**
 * Many formulas give one curve at several points: two peaks may swap, a width may change its sign,
 * and a phase may move by whole turns. Such points are one answer, and the plainest stands for all.
 * An alias is another answer, since its curve differs between the rows.
 */
final class Symmetry {
  /** The ends of two descents into one flat minimum agree to about this share. */
  private static final double SAME = 1e-3;

  private static final Set<Univariate> PERIODIC =
      Set.of(Univariate.SIN, Univariate.COS, Univariate.TAN);

  private final int[] amplitudes;

  /** The unknowns in the argument of a periodic function. */
  private final BitSet inPhases = new BitSet();

  /** Each series, with its derivatives in the columns that occur in such arguments. */
  private final List<BlockProgram.Bound> alongColumns = new ArrayList<>();

  Symmetry(List<Series> sample, int[] amplitudes) {
    this.amplitudes = amplitudes;
    for (Series series : sample) {
      BitSet columns = new BitSet();
      for (Node node : Node.inOrder(List.of(series.residual()))) {
        if (node.operation() == Operation.UNIVARIATE && PERIODIC.contains(node.univariate())) {
          inPhases.or(node.parameters());
          columns.or(node.columns());
        }
      }
      alongColumns.add(
          new BlockProgram(series.residual(), columns.stream().mapToObj(Node::column).toList())
              .on(series.table().columns(), series.table().rows()));
    }
  }

  /** Whether two points hold the same numbers, apart from their order and signs. */
  static boolean holdSameNumbers(double[] a, double[] b) {
    return Findings.agree(sizes(a), sizes(b), SAME, 0);
  }

  private static double[] sizes(double[] x) {
    return Arrays.stream(x).map(Math::abs).sorted().toArray();
  }

  /** Returns the values that might give the same curve as this one. They must be tested. */
  static double[] otherForms(double value) {
    return new double[] {
      -value,
      Math.IEEEremainder(value, 2 * Math.PI),
      Math.IEEEremainder(value + Math.PI, 2 * Math.PI)
    };
  }

  /** Fewer negative amplitudes are plainer; then a smaller entry j; and then a positive one. */
  boolean isPlainer(double[] a, double[] b, int j) {
    return Comparator.<double[]>comparingLong(
                x -> Arrays.stream(amplitudes).filter(k -> x[k] < 0).count())
            .thenComparingDouble(x -> Math.abs(x[j]))
            .thenComparing(x -> x[j] < 0)
            .compare(a, b)
        < 0;
  }

  /** A minimum, and how steep its curve is at the rows. */
  private record Curve(Candidate minimum, double steepness) {
    boolean fitsAsWellAs(Curve other) {
      return !minimum.beats(other.minimum) && !other.minimum.beats(minimum);
    }

    boolean isSmootherThan(Curve other) {
      return steepness < (1 - SAME) * other.steepness;
    }
  }

  /**
   * Returns the first of each answer among minima in the order of their cost. Where several fit
   * equally well, the smoothest comes first, since the others are its aliases.
   */
  List<Candidate> distinct(List<Candidate> minima) {
    List<Curve> kept = new ArrayList<>();
    for (Candidate minimum : minima) {
      Curve curve = new Curve(minimum, steepness(minimum.point()));
      if (kept.stream().noneMatch(known -> areOneAnswer(known, curve))) {
        int place = 0;
        while (place < kept.size()
            && !(curve.fitsAsWellAs(kept.get(place)) && curve.isSmootherThan(kept.get(place)))) {
          place++;
        }
        kept.add(place, curve);
      }
    }
    return kept.stream().map(Curve::minimum).toList();
  }

  private double steepness(double[] point) {
    return alongColumns.stream()
        .flatMap(program -> Arrays.stream(program.valuesAndDerivatives(point)).skip(1))
        .mapToDouble(Vectors::norm)
        .sum();
  }

  /** Whether two minima give one curve in the same way. */
  boolean areOneAnswer(Candidate a, Candidate b) {
    return areOneAnswer(new Curve(a, steepness(a.point())), new Curve(b, steepness(b.point())));
  }

  private boolean areOneAnswer(Curve a, Curve b) {
    double[] x = a.minimum.point(), y = b.minimum.point();
    return holdSameNumbers(x, y)
        || (a.fitsAsWellAs(b)
            && !a.isSmootherThan(b)
            && !b.isSmootherThan(a)
            && holdSameNumbers(outsidePhases(x), outsidePhases(y)));
  }

  private double[] outsidePhases(double[] point) {
    return Vectors.tabulate(point.length, j -> inPhases.get(j) ? 0 : point[j]);
  }
}
