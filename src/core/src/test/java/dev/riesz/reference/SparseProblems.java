package dev.riesz.reference;

import dev.riesz.autodiff.Autodiff;
import dev.riesz.autodiff.Real;
import dev.riesz.internal.Vectors;
import dev.riesz.solve.Problem;
import dev.riesz.space.EuclideanSpace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Differential equations, pose graphs and bundle adjustment, each as the plain formula that a user
 * would write.
 */
public final class SparseProblems {
  private SparseProblems() {}

  /** u″ + eᵘ = 0 on (0, 1) with zero ends. */
  public static Problem<double[], double[]> bratu(int n) {
    var space = EuclideanSpace.of(n);
    double scale = (n + 1.0) * (n + 1.0);
    Real zero = Real.of(0);
    return Problem.of(
        Autodiff.of(
            space,
            space,
            (u, i) ->
                (i == 0 ? zero : u[i - 1])
                    .minus(u[i].times(2))
                    .plus(i == n - 1 ? zero : u[i + 1])
                    .times(scale)
                    .plus(u[i].exp())),
        space.zero());
  }

  public static double bratuSolution(double x) {
    double theta = 1;
    for (int k = 0; k < 100; k++) {
      theta = Math.sqrt(2) * Math.cosh(theta / 4);
    }
    return -2 * Math.log(Math.cosh((x - 0.5) * theta / 2) / Math.cosh(theta / 4));
  }

  /** Δu + 6eᵘ = 0 on n² inner nodes of the unit square, with zero edges. */
  public static Problem<double[], double[]> bratuSquare(int n) {
    var space = EuclideanSpace.of(n * n);
    double scale = (n + 1.0) * (n + 1.0);
    Real zero = Real.of(0);
    return Problem.of(
        Autodiff.of(
            space,
            space,
            (u, k) ->
                (k < n ? zero : u[k - n])
                    .plus(k >= n * n - n ? zero : u[k + n])
                    .plus(k % n == 0 ? zero : u[k - 1])
                    .plus(k % n == n - 1 ? zero : u[k + 1])
                    .minus(u[k].times(4))
                    .times(scale)
                    .plus(u[k].exp().times(6))),
        space.zero());
  }

  private static List<double[]> numbers(List<String> lines, String tag) {
    return lines.stream()
        .filter(line -> line.startsWith(tag))
        .map(
            line ->
                Pattern.compile("\\s+")
                    .splitAsStream(line.trim())
                    .skip(1)
                    .mapToDouble(Double::parseDouble)
                    .toArray())
        .toList();
  }

  /** A planar pose graph in g2o's format, with pose 0 held. */
  public static Problem<double[], double[]> poseGraph(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    List<double[]> poses = numbers(lines, "VERTEX_SE2"), edges = numbers(lines, "EDGE_SE2");
    for (double[] e :
        edges) { // the upper triangle of the information matrix becomes that of its root
      e[5] = Math.sqrt(e[5]);
      e[6] /= e[5];
      e[7] /= e[5];
      e[8] = Math.sqrt(e[8] - e[6] * e[6]);
      e[9] = (e[9] - e[6] * e[7]) / e[8];
      e[10] = Math.sqrt(e[10] - e[7] * e[7] - e[9] * e[9]);
    }
    double[] start = Vectors.tabulate(3 * poses.size() - 3, k -> poses.get(k / 3 + 1)[k % 3 + 1]);
    return Problem.of(
        Autodiff.of(
            EuclideanSpace.of(start.length),
            EuclideanSpace.of(3 * edges.size()),
            free -> {
              Real[] x = new Real[free.length + 3], r = new Real[3 * edges.size()];
              for (int k = 0; k < 3; k++) {
                x[k] = Real.of(poses.get(0)[k + 1]);
              }
              System.arraycopy(free, 0, x, 3, free.length);
              for (int k = 0; k < edges.size(); k++) {
                edge(edges.get(k), x, r, 3 * k);
              }
              return r;
            }),
        start);
  }

  private static void edge(double[] e, Real[] x, Real[] r, int at) {
    int i = 3 * (int) e[0], j = 3 * (int) e[1];
    Real dx = x[j].minus(x[i]),
        dy = x[j + 1].minus(x[i + 1]),
        cos = x[i + 2].cos(),
        sin = x[i + 2].sin();
    Real u = cos.times(dx).plus(sin.times(dy)).minus(e[2]),
        v = cos.times(dy).minus(sin.times(dx)).minus(e[3]),
        turn = x[j + 2].minus(x[i + 2]).minus(e[4]);
    double c = Math.cos(e[4]), s = Math.sin(e[4]);
    Real ex = u.times(c).plus(v.times(s)),
        ey = v.times(c).minus(u.times(s)),
        angle = turn.minus(2 * Math.PI * Math.rint(turn.value() / (2 * Math.PI)));
    r[at] = ex.times(e[5]).plus(ey.times(e[6])).plus(angle.times(e[7]));
    r[at + 1] = ey.times(e[8]).plus(angle.times(e[9]));
    r[at + 2] = angle.times(e[10]);
  }

  /**
   * A problem in the format of Agarwal, Snavely, Seitz and Szeliski, "Bundle Adjustment in the
   * Large".
   */
  public static Problem<double[], double[]> bundle(Path file) throws IOException {
    double[] v =
        Pattern.compile("\\s+")
            .splitAsStream(Files.readString(file).trim())
            .mapToDouble(Double::parseDouble)
            .toArray();
    int cameras = (int) v[0], seen = (int) v[2];
    double[] start = Arrays.copyOfRange(v, 3 + 4 * seen, v.length);
    return Problem.of(
        Autodiff.of(
            EuclideanSpace.of(start.length),
            EuclideanSpace.of(2 * seen),
            x -> {
              Real[] r = new Real[2 * seen];
              for (int k = 0; k < seen; k++) {
                project(
                    x,
                    9 * (int) v[3 + 4 * k],
                    9 * cameras + 3 * (int) v[4 + 4 * k],
                    v[5 + 4 * k],
                    v[6 + 4 * k],
                    r,
                    2 * k);
              }
              return r;
            }),
        start);
  }

  private static void project(Real[] x, int c, int p, double u, double v, Real[] r, int at) {
    Real angle = x[c].square().plus(x[c + 1].square()).plus(x[c + 2].square()).sqrt(),
        cos = angle.cos(),
        sin = angle.sin();
    Real[] axis = {x[c].div(angle), x[c + 1].div(angle), x[c + 2].div(angle)}, q = new Real[3];
    Real along =
        axis[0]
            .times(x[p])
            .plus(axis[1].times(x[p + 1]))
            .plus(axis[2].times(x[p + 2]))
            .times(cos.negate().plus(1));
    for (int i = 0; i < 3; i++) {
      int j = (i + 1) % 3, k = (i + 2) % 3;
      q[i] =
          x[p + i]
              .times(cos)
              .plus(axis[j].times(x[p + k]).minus(axis[k].times(x[p + j])).times(sin))
              .plus(axis[i].times(along))
              .plus(x[c + 3 + i]);
    }
    Real px = q[0].div(q[2]).negate(),
        py = q[1].div(q[2]).negate(),
        square = px.square().plus(py.square()),
        zoom = x[c + 8].times(square).plus(x[c + 7]).times(square).plus(1).times(x[c + 6]);
    r[at] = zoom.times(px).minus(u);
    r[at + 1] = zoom.times(py).minus(v);
  }
}
