package dev.riesz.solve.internal.search;

import dev.riesz.internal.Vectors;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Looks for the low minima of a {@link Landscape}, in two phases. The first draws whole points,
 * screens them, and descends from some. The second is an iterated local search: it draws one group
 * of unknowns anew while the others stay at a good minimum. That is how a sum of peaks is found,
 * since the chance of drawing all of them well at once falls with each peak.
 */
public final class Exploration {
  /** The distinct minima that are kept. */
  private static final int KEPT = 16;

  /** Improvements can go on for ever along a valley, so the passes over the groups are bounded. */
  private static final int MOST_PASSES = 12;

  /** A fall of the cost by less than this share is a slide along a valley, not a new minimum. */
  private static final double REAL_GAIN = 1e-3;

  /** A round that does not build on the best minimum builds on one of this many. */
  private static final int RUNNERS_UP = 4;

  private final Search<?, ?> search;
  private final Landscape landscape;
  private final Effort effort;
  private final SplittableRandom random;

  /** In the order of cost, and of discovery where costs are equal. */
  private final List<Candidate> minima = new ArrayList<>();

  private Exploration(Search<?, ?> search, Landscape landscape, Effort effort) {
    this.search = search;
    this.landscape = landscape;
    this.effort = effort;
    this.random = search.random();
  }

  /**
   * Returns the distinct minima that were met, the lowest first. It returns early, with what it
   * has, if the search's time runs out or it is cancelled.
   *
   * @param hints points that are tried first. Their NaN entries are drawn.
   * @param share the progress of the whole search when this exploration ends
   */
  public static List<Candidate> of(
      Search<?, ?> search, Landscape landscape, Effort effort, List<double[]> hints, double share) {
    Exploration exploration = new Exploration(search, landscape, effort);
    search.explore(() -> exploration.run(hints, share));
    return exploration.minima;
  }

  private void run(List<double[]> hints, double share) {
    double halfway = (search.progress() + share) / 2;
    for (double[] hint : hints) {
      if (Vectors.firstNonFinite(hint) < 0) {
        descend(landscape.screen(hint));
      } else {
        // The hints share the effort that whole draws get.
        int descents = 1 + effort.descents() / 2 / hints.size();
        tryDraws(hint, null, 1 + effort.draws() / 2 / hints.size(), descents, search.progress());
      }
    }
    double[] free = Vectors.filled(search.dimension(), Double.NaN);
    tryDraws(free, null, effort.draws(), effort.descents(), halfway);
    redrawGroups(share);
    search.report(share);
  }

  /**
   * Frees each group in turn. After a pass without gain it frees a second group with it, or builds
   * on a runner-up, since two misplaced terms can hold each other in place.
   */
  private void redrawGroups(double share) {
    List<BitSet> groups = landscape.groups();
    int count = groups.size(), patience = effort.passes() * count, inVain = 0;
    for (int round = 0; round < MOST_PASSES * count && inVain < patience; round++) {
      if (minima.isEmpty()) {
        return;
      }
      Candidate best = minima.get(0), base = best;
      BitSet freed = (BitSet) groups.get(round % count).clone();
      if (inVain >= count && random.nextBoolean()) {
        freed.or(groups.get(random.nextInt(count)));
      } else if (inVain >= count) {
        base = minima.get(random.nextInt(Math.min(RUNNERS_UP, minima.size())));
      }
      double[] held = base.point().clone();
      freed.stream().forEach(j -> held[j] = Double.NaN);
      double next = search.progress() + (share - search.progress()) / (patience - inVain + 1);
      tryDraws(held, base, effort.redraws(), effort.redescents(), next);
      inVain = minima.get(0).cost() < (1 - REAL_GAIN) * best.cost() ? 0 : inVain + 1;
    }
  }

  private void tryDraws(
      double[] held, @Nullable Candidate from, int draws, int descents, double share) {
    List<Candidate> ranked = new ArrayList<>();
    for (int k = 0; k < draws; k++) {
      search.checkLimits();
      Candidate drawn =
          landscape.screen(search.drawnWithinBounds(landscape.draw(held, from, random)));
      if (drawn.isDefined()) {
        ranked.add(drawn);
      }
    }
    ranked.sort(Comparator.comparingDouble(Candidate::cost));
    int count = Math.min(descents, ranked.size()), lowest = (count + 1) / 2;
    for (int k = 0; k < count; k++) {
      // The lowest draws tend to lie in one basin, so half of the descents start from draws that
      // are spread over the whole ranking. A root where F is steep has only high draws near it.
      double along = Math.max(0, k - lowest + 1.0) / (count - lowest + 1);
      descend(ranked.get(k + (int) (along * (ranked.size() - count))));
      search.report(search.progress() + (share - search.progress()) / (count - k));
    }
  }

  private void descend(Candidate start) {
    search.checkLimits();
    if (start.isDefined()) {
      search.countStart();
      insert(landscape.descend(start));
    }
  }

  /** Adds a minimum, unless it is known already at as low a cost. */
  private void insert(Candidate found) {
    if (!found.isDefined()
        || minima.stream().anyMatch(c -> !found.beats(c) && landscape.areSame(c, found))) {
      return;
    }
    minima.removeIf(c -> landscape.areSame(c, found));
    int place = 0;
    while (place < minima.size() && !found.beats(minima.get(place))) {
      place++;
    }
    minima.add(place, found);
    minima.subList(Math.min(KEPT, minima.size()), minima.size()).clear();
  }
}
