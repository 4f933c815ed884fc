package dev.riesz.solve.internal.search;

import java.util.List;

/** A map that knows its own structure, and so finds starts better than blind draws do. */
public interface Guided {
  /** Returns the points from which the problem itself should be solved, the best first. */
  List<double[]> findStarts(Search<?, ?> search);
}
