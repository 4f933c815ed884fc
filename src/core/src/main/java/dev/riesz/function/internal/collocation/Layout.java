package dev.riesz.function.internal.collocation;

import dev.riesz.function.Mesh;
import java.util.function.IntToDoubleFunction;

/**
 * Where the unknowns on a mesh stand in one vector. Each function has a Legendre series on each
 * piece, and the numbers come last. The entries of one series, or one number, are a <em>block</em>.
 */
public final class Layout {
  /**
   * The Gauss nodes in each piece, at which the equations must hold. Smooth solutions then need few
   * pieces, while a piece's dense block is still cheap to factor.
   */
  public static final int NODES = 16;

  public final Description description;
  public final Mesh mesh;
  private final int[] offsets;

  public Layout(Description description, Mesh mesh) {
    this.description = description;
    this.mesh = mesh;
    offsets = new int[description.unknowns.size() + 1];
    for (int u = 0; u + 1 < offsets.length; u++) {
      offsets[u + 1] =
          Math.addExact(
              offsets[u], Math.multiplyExact(terms(u), isFunction(u) ? mesh.pieces() : 1));
    }
  }

  public int unknownCount() {
    return description.unknowns.size();
  }

  public int functionCount() {
    return description.functionCount;
  }

  public boolean isFunction(int u) {
    return u < description.functionCount;
  }

  public int order(int u) {
    return description.unknowns.get(u).order();
  }

  /**
   * The length of a block. A series has a term for each node, and one for each joining condition.
   */
  public int terms(int u) {
    return isFunction(u) ? NODES + order(u) : 1;
  }

  /** The position of a block's first entry. The piece is 0 for a number. */
  public int offset(int u, int piece) {
    return offsets[u] + piece * terms(u);
  }

  public int size() {
    return offsets[offsets.length - 1];
  }

  public double length() {
    return mesh.breakAt(mesh.pieces()) - mesh.breakAt(0);
  }

  /**
   * Returns the weights of the norm √(Σ cᵤ‖u‖²), where a function has its exact norm in L².
   *
   * @param factors gives cᵤ for each unknown
   */
  public double[] weights(IntToDoubleFunction factors) {
    double[] weights = new double[size()];
    for (int u = 0; u < unknownCount(); u++) {
      double factor = factors.applyAsDouble(u);
      for (int piece = 0; piece < (isFunction(u) ? mesh.pieces() : 1); piece++) {
        for (int k = 0; k < terms(u); k++) {
          double square = isFunction(u) ? mesh.length(piece) / (2 * k + 1) : 1;
          weights[offset(u, piece) + k] =
              Math.max(Double.MIN_NORMAL, Math.min(Double.MAX_VALUE, factor * square));
        }
      }
    }
    return weights;
  }
}
