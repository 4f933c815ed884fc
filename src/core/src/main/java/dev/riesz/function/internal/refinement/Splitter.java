package dev.riesz.function.internal.refinement;

import dev.riesz.function.Mesh;
import dev.riesz.function.PiecewisePolynomial;
import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Description;
import dev.riesz.function.internal.collocation.Layout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Makes finer and coarser meshes. It remembers where it has split, so it serves one solve. */
final class Splitter {
  /** No piece is made shorter than this many ulp of its ends, so that its nodes stay distinct. */
  private static final double SHORTEST_IN_ULPS = 2048;

  /** Nor shorter than this share of the interval, so that the powers of its length stay finite. */
  private static final double SHORTEST_SHARE = 1e-60;

  /**
   * The ratio of successive pieces towards a singular point. A series of 16 terms then leaves about
   * 10⁻⁸ of the singular part on each.
   */
  static final double GRADING = 4;

  /** The most graded pieces that one split adds. */
  private static final int MOST_LEVELS = 8;

  /** Only pieces whose lengths are within this ratio are merged. */
  private static final double MERGED_RATIO = 4.5;

  private final Description description;

  /** For each break, how often in a row the piece on its right has been split towards it. */
  private Map<Double, Integer> fromRight = new HashMap<>();

  /** The same for the piece on its left. */
  private Map<Double, Integer> fromLeft = new HashMap<>();

  Splitter(Description description) {
    this.description = description;
  }

  /** Returns a mesh with more breaks. Those that would make a piece too short are left out. */
  static Mesh withBreaks(Mesh mesh, Collection<Double> more) {
    NavigableSet<Double> breaks = new TreeSet<>(Arrays.stream(mesh.breaks()).boxed().toList());
    double floor = SHORTEST_SHARE * (breaks.last() - breaks.first());
    for (double x : more) {
      Double left = breaks.floor(x), right = breaks.ceiling(x);
      double shortest = Math.max(floor, SHORTEST_IN_ULPS * Math.ulp(x));
      if (left != null && right != null && Math.min(x - left, right - x) >= shortest) {
        breaks.add(x);
      }
    }
    return Mesh.of(breaks.stream().mapToDouble(x -> x).toArray());
  }

  /** Halves every piece that is not too short. */
  static Mesh halved(Mesh mesh) {
    return withBreaks(
        mesh, IntStream.range(0, mesh.pieces()).mapToObj(k -> mesh.point(k, 0)).toList());
  }

  /**
   * Splits the marked pieces. A piece is halved, unless the splits of the last rounds have closed
   * in on one of its ends. That shows a singular point or a thin layer, and the piece is then
   * graded towards it, by more levels in each round.
   */
  Mesh split(Mesh mesh, IntPredicate marked) {
    List<Double> cuts = new ArrayList<>();
    Map<Double, Integer> right = new HashMap<>(), left = new HashMap<>();
    for (int k = 0; k < mesh.pieces(); k++) {
      if (marked.test(k)) {
        double a = mesh.breakAt(k), b = mesh.breakAt(k + 1);
        int atA = fromRight.getOrDefault(a, 0), atB = fromLeft.getOrDefault(b, 0);
        right.put(a, atA + 1);
        left.put(b, atB + 1);
        int levels = Math.min(MOST_LEVELS, Math.abs(atA - atB) - 1);
        for (int level = 1; level <= levels; level++) {
          double distance = (b - a) / Math.pow(GRADING, level);
          cuts.add(atA > atB ? a + distance : b - distance);
        }
        cuts.add(mesh.point(k, 0));
      }
    }
    fromRight = right;
    fromLeft = left;
    return withBreaks(mesh, cuts);
  }

  /** Merges neighbours for as long as one series gives both to a share of each function's size. */
  Mesh coarsened(Approximation at, double tolerance) {
    Mesh mesh = at.mesh();
    for (int before = 0; mesh.pieces() != before; ) {
      before = mesh.pieces();
      mesh = mergedOnce(at.on(mesh), tolerance);
    }
    return mesh;
  }

  private Mesh mergedOnce(Approximation at, double tolerance) {
    Mesh mesh = at.mesh();
    List<PiecewisePolynomial> functions =
        IntStream.range(0, at.layout.functionCount()).mapToObj(at::function).toList();
    DoubleStream.Builder breaks = DoubleStream.builder();
    for (int k = 0; k < mesh.pieces(); k++) {
      breaks.add(mesh.breakAt(k));
      if (k + 1 < mesh.pieces() && canMerge(at, functions, k, tolerance)) {
        k++;
      }
    }
    return Mesh.of(breaks.add(mesh.breakAt(mesh.pieces())).build().toArray());
  }

  private boolean canMerge(
      Approximation at, List<PiecewisePolynomial> functions, int k, double tolerance) {
    Mesh mesh = at.mesh(), merged = Mesh.of(mesh.breakAt(k), mesh.breakAt(k + 2));
    double ratio = mesh.length(k) / mesh.length(k + 1);
    if (description.breaks.contains(mesh.breakAt(k + 1))
        || Math.max(ratio, 1 / ratio) > MERGED_RATIO) {
      return false;
    }
    for (int u = 0; u < functions.size(); u++) {
      double[] series = Approximation.interpolated(functions.get(u), merged, 0, Layout.NODES);
      double miss = Tails.of(series);
      for (int end = 0; end <= 1; end++) {
        double own = Legendre.value(at.series(u, k + end, 0), 2 * end - 1);
        miss = Math.max(miss, Math.abs(Legendre.value(series, 2 * end - 1) - own));
      }
      if (miss > tolerance * at.size(u)) {
        return false;
      }
    }
    return true;
  }
}
