package dev.riesz.function.internal.refinement;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Probe;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Looks at the equations between the nodes. Two meshes can agree and both be wrong, if a narrow
 * source or a jump lies where neither has a node.
 */
final class ResidualScan {
  /** The evenly spaced points. A feature narrower than about a fifth of their spacing can hide. */
  private static final int POINTS = 1000;

  /** Fewer where each point costs a quadrature. */
  private static final int POINTS_WITH_INTEGRALS = 100;

  /** The points near each break, as shares of the piece, since no node lies within 0.005 of it. */
  private static final double[] NEAR_BREAKS = {1e-3, 1e-5, 1e-7, 1e-9};

  /** A point near a break stands for this many times its distance from it. */
  private static final double WIDTH_OVER_DISTANCE = 4;

  /** A residual is rounding below this share of the equation's terms. */
  private static final double ROUNDING = 1e-11;

  private ResidualScan() {}

  private record Point(double x, double width) {}

  /** Returns breaks around each point whose residual could cause an error above the tolerance. */
  static List<Double> breaksAroundMisses(Approximation at, double tolerance, boolean integrals) {
    List<Point> points = points(at.mesh(), integrals);
    Probe probe = new Probe(at, 1, points.stream().mapToDouble(Point::x).toArray());
    double[] worst = Vectors.filled(at.mesh().pieces(), tolerance);
    Map<Integer, Point> missed = new TreeMap<>();
    for (int i = 0; i < points.size(); i++) {
      int piece = at.mesh().pieceAt(points.get(i).x);
      for (int e = 0; e < at.layout.functionCount(); e++) {
        double error = error(at, probe, i, e, piece, points.get(i));
        if (error > worst[piece] && Double.isFinite(error)) {
          worst[piece] = error;
          missed.put(piece, points.get(i));
        }
      }
    }
    return missed.values().stream().flatMap(p -> Stream.of(p.x - p.width, p.x + p.width)).toList();
  }

  private static List<Point> points(Mesh mesh, boolean integrals) {
    List<Point> points = new ArrayList<>();
    int count = integrals ? POINTS_WITH_INTEGRALS : POINTS;
    double spacing = (mesh.breakAt(mesh.pieces()) - mesh.breakAt(0)) / count;
    for (int k = 0; k < count; k++) {
      double x = mesh.breakAt(0) + (k + Math.sqrt(0.2)) * spacing; // off the round numbers
      points.add(new Point(x, Math.min(spacing, mesh.length(mesh.pieceAt(x)))));
    }
    for (int piece = 0; piece < mesh.pieces(); piece++) {
      for (int k = 0; k < (integrals ? 1 : NEAR_BREAKS.length); k++) {
        double distance = NEAR_BREAKS[k] * mesh.length(piece);
        double a = mesh.breakAt(piece), b = mesh.breakAt(piece + 1);
        if (a + distance / 8 > a && b - distance / 8 < b) {
          points.add(new Point(a + distance, WIDTH_OVER_DISTANCE * distance));
          points.add(new Point(b - distance, WIDTH_OVER_DISTANCE * distance));
        }
      }
    }
    return points;
  }

  /**
   * The relative error that a residual over the point's width would cause. It is the residual's
   * integral over that of the equation's response to a change of each function by its own size.
   */
  private static double error(
      Approximation at, Probe probe, int index, int equation, int piece, Point point) {
    double response = 0, terms = 0, length = at.mesh().length(piece), width = length;
    for (int u = 0; u < at.layout.functionCount(); u++) {
      double[] coefficients = probe.coefficients(index, equation, u);
      for (int d = 0; d < coefficients.length; d++) {
        double reach = d == 0 ? length : Math.pow(at.layout.length(), 1 - d);
        response += Math.abs(coefficients[d]) * reach * at.size(u);
        width = d > 0 && coefficients[d] != 0 ? point.width : width;
      }
    }
    double residual = Math.abs(probe.residual(index, equation));
    double error = residual * width / Math.max(response, Double.MIN_NORMAL);
    for (int u = 0; error > ROUNDING && u < at.layout.functionCount(); u++) {
      double[] coefficients = probe.coefficients(index, equation, u);
      for (int d = 0; d < coefficients.length; d++) {
        terms += Math.abs(coefficients[d]) * Approximation.bound(at.series(u, piece, d));
      }
    }
    return residual > ROUNDING * terms && probe.isLocal(index, equation) ? error : 0;
  }
}
