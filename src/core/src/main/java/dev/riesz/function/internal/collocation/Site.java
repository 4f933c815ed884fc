package dev.riesz.function.internal.collocation;

import dev.riesz.function.Mesh;
import dev.riesz.function.internal.basis.GaussRule;
import dev.riesz.function.internal.basis.Legendre;
import dev.riesz.internal.Vectors;
import java.util.Arrays;

/**
 * A point at which functions are read.
 *
 * @param t its place in its piece
 * @param table the Legendre polynomials there and their derivatives, or none if not tabulated
 */
@SuppressWarnings("ArrayRecordComponent") // never compared
record Site(double x, int piece, double t, double[][] table) {
  /** The derivatives that can be read: up to the fourth, and one more for a point that moves. */
  private static final int DERIVATIVES = 6;

  private static final int TERMS = Layout.NODES + DERIVATIVES - 2;

  /**
   * A Gauss node is rounded when it is mapped to its piece. If the piece is no further from 0 than
   * this many lengths, the tabulated basis is right for the rounded node to a few hundred ulp.
   */
  private static final double NEAR_ORIGIN = 256;

  private static final double[] PLACES =
      Vectors.concat(GaussRule.of(Layout.NODES).nodes, new double[] {-1, 1});

  private static final double[][][] TABLES =
      Arrays.stream(PLACES).mapToObj(Site::allDerivatives).toArray(double[][][]::new);

  private static final double[][] NO_TABLE = {};

  private static double[][] allDerivatives(double t) {
    double[][] table = new double[DERIVATIVES][];
    Arrays.setAll(table, d -> Legendre.basis(t, d, new double[TERMS]));
    return table;
  }

  /** Returns a Gauss node of a piece. */
  static Site node(Mesh mesh, int piece, int node) {
    double x = mesh.point(piece, PLACES[node]);
    return Math.abs(x) <= NEAR_ORIGIN * mesh.length(piece)
        ? new Site(x, piece, PLACES[node], TABLES[node])
        : new Site(x, piece, mesh.local(piece, x), NO_TABLE);
  }

  /** Returns the left or the right end of a piece. */
  static Site end(Mesh mesh, int piece, boolean right) {
    int place = Layout.NODES + (right ? 1 : 0);
    return new Site(mesh.breakAt(right ? piece + 1 : piece), piece, PLACES[place], TABLES[place]);
  }

  /** Returns any point. */
  static Site at(Mesh mesh, double x) {
    int piece = mesh.pieceAt(x);
    double t = Math.max(-1, Math.min(1, mesh.local(piece, x)));
    return new Site(x, piece, t, NO_TABLE);
  }

  /** Returns a derivative in t of each Legendre polynomial. The array must not be changed. */
  double[] basis(int derivative) {
    return table.length > 0 ? table[derivative] : Legendre.basis(t, derivative, new double[TERMS]);
  }
}
