package dev.riesz.function.internal.refinement;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.collocation.Approximation;
import dev.riesz.function.internal.collocation.Description;
import dev.riesz.function.internal.collocation.Probe;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * Foresees layers from the coefficients of the linearised equation. A layer that the mesh does not
 * resolve spoils the solution on all pieces alike, since collocation at Gauss nodes does not damp
 * fast modes. The series then cannot show where it is, and the coefficients can.
 */
final class Layers {
  /** One piece resolves a layer if it spans at most this many decay lengths. */
  private static final double DECAY_LENGTHS = 8;

  /** The same for an inner layer, whose shape is that of a Gaussian with this many deviations. */
  private static final double DEVIATIONS = 2;

  /** The points of each piece at which the coefficients are taken. */
  private static final double[] PLACES = {-0.999, -0.5, 0, 0.5, 0.999};

  /** Beyond this many of its widths a layer has died out, and the grading ends. */
  private static final double REACH = 20;

  private final Mesh mesh;
  private final List<Double> cuts = new ArrayList<>();

  private Layers(Mesh mesh) {
    this.mesh = mesh;
  }

  /** Returns the mesh, graded towards each layer that it is too coarse for. */
  static Mesh graded(Approximation at, double viscosity) {
    Mesh mesh = at.mesh();
    Description description = at.layout.description;
    int n = PLACES.length;
    double[] points = Vectors.tabulate(n * mesh.pieces(), i -> mesh.point(i / n, PLACES[i % n]));
    Probe probe = new Probe(at, viscosity, points);
    Layers layers = new Layers(mesh);
    for (int e = 0; e < description.functionCount; e++) {
      for (int u = 0; u < description.functionCount; u++) {
        double[] before = {};
        for (int i = 0; i < points.length; i++) {
          double[] monic = monic(probe.coefficients(i, e, u), viscosity);
          int piece = i / n, edge = i % n == 0 ? piece : i % n == n - 1 ? piece + 1 : -1;
          if (monic.length > 0 && edge >= 0 && isBoundary(description, mesh, edge)) {
            layers.atBoundary(mesh.breakAt(edge), edge == piece ? 1 : -1, monic);
          }
          if (monic.length > 2 && before.length > 2 && before[1] <= 0 && monic[1] > 0) {
            layers.atTurningPoint(points[i - 1], before[1], points[i], monic[1]);
          }
          before = monic;
        }
      }
    }
    return Splitter.withBreaks(mesh, layers.cuts);
  }

  private static boolean isBoundary(Description description, Mesh mesh, int edge) {
    return edge == 0 || edge == mesh.pieces() || description.breaks.contains(mesh.breakAt(edge));
  }

  /** The characteristic polynomial, from its highest power down; or none if it has no use. */
  private static double[] monic(double[] coefficients, double viscosity) {
    int order = coefficients.length - 1;
    double[] monic =
        Vectors.tabulate(
            order + 1,
            k -> k == 0 ? 1 : coefficients[order - k] / (viscosity * coefficients[order]));
    return order > 0 && Vectors.firstNonFinite(monic) < 0 ? monic : new double[0];
  }

  /** A mode that decays into the interval makes a layer. */
  private void atBoundary(double x, int inwards, double[] monic) {
    for (Complex rate : PolynomialZeros.of(monic)) {
      if (-inwards * rate.getReal() > Math.abs(rate.getImaginary()) / 2) {
        grade(x, inwards, DECAY_LENGTHS / rate.abs());
      }
    }
  }

  /** Where p in u″ + p·u′ rises through 0, modes decay away on both sides. */
  private void atTurningPoint(double left, double atLeft, double right, double atRight) {
    double slope = (atRight - atLeft) / (right - left), x = left - atLeft / slope;
    double width = DEVIATIONS / Math.sqrt(slope);
    grade(x, 1, width);
    grade(x, -1, width);
  }

  private void grade(double x, int direction, double width) {
    for (double distance = width; distance < REACH * width; distance *= Splitter.GRADING) {
      double cut = x + direction * distance;
      if (mesh.length(mesh.pieceAt(cut)) > Splitter.GRADING * distance) {
        cuts.add(cut);
      }
    }
  }
}
