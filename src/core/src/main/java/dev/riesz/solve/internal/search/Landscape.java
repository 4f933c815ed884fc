package dev.riesz.solve.internal.search;

import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * What an {@link Exploration} needs to know of a problem. It may be a cheap stand-in, such as a fit
 * to a sample of the rows.
 */
public interface Landscape {
  /**
   * Returns a point with drawn values in place of the NaN entries of another.
   *
   * @param from the minimum that the other entries come from, if any. Its residual shows where a
   *     term is missing.
   */
  double[] draw(double[] held, @Nullable Candidate from, SplittableRandom random);

  /**
   * Returns the cost of a point, at about the price of one evaluation. It may improve the point.
   */
  Candidate screen(double[] point);

  /** Returns where a short run of a local solver ends. */
  Candidate descend(Candidate from);

  /** Returns the sets of unknowns that are worth drawing anew while the others are held. */
  List<BitSet> groups();

  /** Whether two ends of descents are one minimum. */
  boolean areSame(Candidate a, Candidate b);
}
