package dev.riesz.solve;

import static dev.riesz.solve.internal.model.CovarianceFactor.LEAST_SHARE;

import dev.riesz.internal.Vectors;
import java.util.function.UnaryOperator;

/**
 * The cone of directions d with Jd = 0 that stay within the bounds on which a point lies. {@link
 * Uncertainty} uses it to tell which active bounds really determine their components: a bound does
 * not if some such direction leaves it.
 *
 * <p>No Lagrange multiplier is needed. At a minimum, Jd = 0 gives Σλⱼdⱼ = 0 with terms of one sign,
 * so no such d leaves a bound whose multiplier λⱼ is not 0. The answer thus depends on neither the
 * residual nor the loss. It also finds bounds that block each other with no multiplier, as a ≥ 0
 * and b ≥ 0 do where the data say a + b = 0.
 */
final class NullCone {
  /**
   * The share of its length by which a direction may cross a bound. It lies above the error of a
   * computed null space, and so far below the least share that counts as leaving a bound that what
   * remains of a blocked direction cannot pass for that.
   */
  private static final double SLACK = LEAST_SHARE / 100;

  /**
   * Limits the cost of a search, each step of which takes a solve or two. A few bounds need a few
   * steps, however many such groups there are. Hundreds that block each other in long chains can
   * need more than this, and then stay held.
   */
  private static final int MOST_STEPS = 1000;

  private NullCone() {}

  /**
   * Tells for each component whether some direction of the cone takes it off its bound.
   *
   * @param nullPart the orthogonal projector on the null space of J
   * @param inward 1 on a lower bound, −1 on an upper bound, and 0 elsewhere
   */
  static boolean[] leaving(UnaryOperator<double[]> nullPart, double[] inward) {
    // With these signs every bound reads dⱼ ≥ 0.
    double[] signs = Vectors.map(inward, s -> s < 0 ? -1 : 1),
        bounded = Vectors.map(inward, Math::abs);
    UnaryOperator<double[]> project =
        v -> Vectors.product(signs, nullPart.apply(Vectors.product(signs, v)));
    boolean[] leaves = new boolean[inward.length];
    // A bound that one direction leaves blocks no other, to which a multiple of the first can be
    // added. So it is dropped, and the search is repeated for the rest.
    boolean found;
    do {
      found = false;
      double[] d = nearest(project, bounded);
      double least = LEAST_SHARE * Vectors.norm(d);
      for (int j = 0; j < d.length; j++) {
        if (bounded[j] != 0 && d[j] > least) {
          bounded[j] = 0;
          leaves[j] = true;
          found = true;
        }
      }
    } while (found);
    return leaves;
  }

  /**
   * The direction of the cone nearest to c, which is 1 on each bound and 0 elsewhere. It is 0 only
   * if no direction leaves any bound. By duality it is the shortest Pz with z ≥ 1 on the bounds and
   * z = 0 elsewhere, which conjugate gradients seek on one face after another. The gradient of
   * ½‖Pz‖² is Pz itself.
   */
  private static double[] nearest(UnaryOperator<double[]> project, double[] c) {
    int n = c.length;
    double[] z = c.clone(), d = project.apply(z), p = new double[n];
    // The norm of the last gradient on this face. Infinity starts the conjugate directions afresh.
    double last = Double.POSITIVE_INFINITY;
    for (int step = 0; step < MOST_STEPS && Vectors.norm(d) > LEAST_SHARE; step++) {
      double[] along = new double[n], off = new double[n];
      for (int j = 0; j < n; j++) {
        if (z[j] > c[j]) {
          along[j] = d[j];
        } else if (c[j] != 0) {
          off[j] = Math.min(d[j], 0);
        }
      }
      double onFace = Vectors.norm(along), offFace = Vectors.norm(off);
      if (Math.hypot(onFace, offFace) <= SLACK * Vectors.norm(d)) {
        return d;
      }
      boolean leavesFace = offFace > onFace;
      p = leavesFace ? off : Vectors.combine(1, along, Math.pow(onFace / last, 2), p, p);
      last = leavesFace ? Double.POSITIVE_INFINITY : onFace;
      double[] image = project.apply(p);
      double best = Vectors.dot(d, image) / Vectors.dot(image, image), t = best;
      for (int j = 0; j < n; j++) {
        t = p[j] > 0 ? Math.min(t, (z[j] - c[j]) / p[j]) : t;
      }
      if (!Double.isFinite(t)) {
        break;
      }
      Vectors.combine(1, z, -t, p, z);
      Vectors.combine(1, d, -t, image, d);
      if (t < best) {
        // A projected gradient step reaches many edges at once. It descends, since ‖P‖ = 1.
        for (int j = 0; j < n; j++) {
          z[j] = c[j] == 0 ? 0 : Math.max(1, z[j] - d[j]);
        }
        d = project.apply(z);
        last = Double.POSITIVE_INFINITY;
      }
    }
    return new double[n];
  }
}
