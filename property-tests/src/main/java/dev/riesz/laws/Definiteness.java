package dev.riesz.laws;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * Searches for a vector with (x, x) &lt; 0 under the form that a space calls its inner product.
 *
 * <p>A form such as ∫u′v′ − 20uv is negative only near one smooth direction, which no random vector
 * meets. But that direction is in the span of enough random vectors, and their Gram matrix then has
 * a negative eigenvalue. Its eigenvector gives the combination, on which the form itself is
 * evaluated. So a failure rests on a counterexample, and not on the eigenvalue, whose rounding
 * error an ill-conditioned space would magnify.
 */
final class Definiteness<V> {
  /**
   * The search is complete for spaces of up to 128 dimensions. The Gram matrix of so many vectors
   * takes 9,000 inner products, a few times what all other laws take.
   */
  private static final int MOST_VECTORS = 136;

  /** The eigenvalues are computed after each batch of this many vectors. */
  private static final int BATCH = 8;

  /** A margin for the scatter of the mean squared cosine over the first batch. */
  private static final int SCATTER = 4;

  /**
   * The search ends after so many batches in a row that add no direction. A generator of sparse
   * vectors can take several to touch its last component.
   */
  private static final int PATIENCE = 6;

  /**
   * Whether two vectors have been exactly orthogonal, so that their cosines say nothing of the
   * dimension.
   */
  private boolean sparse;

  private final CheckRun run;
  private final CheckedSpace<V> checked;

  /** The vectors drawn so far, each of norm 1. */
  private final List<V> vectors = new ArrayList<>();

  private final DMatrixRMaj gram = new DMatrixRMaj(MOST_VECTORS, MOST_VECTORS);

  /** The error to allow in (x, x) for a combination of the vectors whose weights have norm 1. */
  private double allowance;

  Definiteness(CheckRun run, CheckedSpace<V> checked) {
    this.run = run;
    this.checked = checked;
  }

  /**
   * Draws vectors until they give a counterexample, span all that the generator gives, or run out.
   */
  void check() {
    long rank = 0;
    for (int idle = 0; idle < PATIENCE && vectors.size() < MOST_VECTORS; ) {
      int kept = vectors.size();
      checked.draw(Math.min(BATCH, MOST_VECTORS - kept)).forEach(this::add);
      int count = vectors.size();
      if (count == kept) {
        idle++;
        continue;
      }
      var eigen = DecompositionFactory_DDRM.eig(count, true, true);
      if (!eigen.decompose(CommonOps_DDRM.extract(gram, 0, count, 0, count))) {
        return;
      }
      double[] values = Vectors.tabulate(count, k -> eigen.getEigenvalue(k).real);
      int least = Hints.largest(Vectors.map(values, value -> Math.max(0, -value)));
      if (values[least] < 0) {
        expectNotNegative(Objects.requireNonNull(eigen.getEigenVector(least)).data);
      }
      long spanned =
          Arrays.stream(values).filter(value -> value > count * checked.rounding).count();
      if (spanned > rank) {
        rank = spanned;
        idle = 0;
      } else {
        idle++;
        vectors.subList(kept, count).clear();
      }
      if (!sparse && isFarLarger(values)) {
        return;
      }
    }
  }

  private void add(V x) {
    double square = checked.space.inner(x, x);
    run.expect(square >= 0, "(x, x) >= 0", "(x, x) is " + square + ": a negative or NaN weight?");
    if (square < Double.MIN_NORMAL || Double.isInfinite(square)) {
      return;
    }
    V unit = checked.space.scale(1 / Math.sqrt(square), x);
    int last = vectors.size();
    vectors.add(unit);
    for (int k = 0; k <= last; k++) {
      double product = checked.space.inner(vectors.get(k), unit);
      if (k < last && Math.abs(Math.abs(product) - 1) <= checked.rounding) {
        vectors.remove(last); // it has been drawn before
        return;
      }
      sparse |= product == 0;
      gram.set(k, last, product);
      gram.set(last, k, product);
    }
    if (last % BATCH == 0) {
      allowance = Math.max(allowance, checked.allowance(unit, unit));
    }
  }

  private void expectNotNegative(double[] weights) {
    V x = checked.space.zero();
    for (int k = 0; k < vectors.size(); k++) {
      x = checked.space.combine(1, x, weights[k] / Vectors.norm(weights), vectors.get(k));
    }
    double square = checked.space.inner(x, x);
    run.bound(
        "(x, x) >= 0",
        Math.min(square, 0),
        allowance,
        format(
            "the form is indefinite, and so no inner product: it is positive on random vectors, but"
                + " negative on a combination of %d of them. Does a term have a negative sign?",
            vectors.size()));
  }

  /**
   * Whether the space has far more dimensions than the search could span. Random vectors in n
   * dimensions have squared cosines of at least 1/n on average, and the sum of those over all pairs
   * is Σ(λₖ − 1)², for the eigenvalues λₖ of the Gram matrix.
   */
  private static boolean isFarLarger(double[] eigenvalues) {
    double pairs = eigenvalues.length * (eigenvalues.length - 1.0),
        squaredCosines = Arrays.stream(eigenvalues).map(value -> (value - 1) * (value - 1)).sum();

    return squaredCosines * SCATTER * MOST_VECTORS < pairs;
  }
}
