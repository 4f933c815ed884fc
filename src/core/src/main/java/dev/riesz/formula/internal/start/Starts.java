package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.model.Model;
import dev.riesz.formula.internal.model.OdeModel;
import dev.riesz.formula.internal.model.TableModel;
import dev.riesz.solve.internal.search.BlindLandscape;
import dev.riesz.solve.internal.search.Candidate;
import dev.riesz.solve.internal.search.Search;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Chooses the search for each kind of model, and the minima that go on to the problem itself. */
public final class Starts {
  /** The most minima of a stand-in that are solved again in full. */
  private static final int MOST_FINALISTS = 6;

  /** The entries of a Jacobian that all those solves may have together: about a second's work. */
  private static final double FINAL_ENTRIES = 2e6;

  /** Fewer for a differential equation, whose every evaluation is an integration. */
  private static final int MOST_ODE_FINALISTS = 3;

  /** The share of a system's draws in which all unknowns are made positive. */
  private static final double ALL_POSITIVE = 0.25;

  private Starts() {}

  /** Returns the points from which the problem itself should be solved, the best first. */
  public static List<double[]> find(Model model, Search<?, ?> search) {
    double[] given = search.withinBounds(model.unknowns().given());
    if (model instanceof OdeModel ode) {
      return finalists(OdeLandscape.explore(ode, given, search), MOST_ODE_FINALISTS);
    } else if (model instanceof TableModel) {
      double entries =
          (double) given.length * model.series().stream().mapToInt(s -> s.table().rows()).sum();
      FitStarts.Found found =
          FitStarts.find(
              model.series(), given, search, search.loss().orElse(null), Search.EXPLORED);
      search.findings().countAsOne(found.symmetry()::areOneAnswer);
      return finalists(
          found.minima(), (int) Math.max(1, Math.min(MOST_FINALISTS, FINAL_ENTRIES / entries)));
    }
    List<Sampler> samplers =
        model.series().stream().map(series -> new Sampler(series, search.random())).toList();
    BlindLandscape.explore(
        search,
        hints(given, search),
        (held, random) ->
            Sampler.draw(samplers, random.nextInt(samplers.size()), held, ALL_POSITIVE, random));
    return List.of();
  }

  /** The problem's own start, and the user's starts if they cover only some unknowns. */
  static List<double[]> hints(double[] given, Search<?, ?> search) {
    long count = Arrays.stream(given).filter(Double::isFinite).count();
    return count == 0 || count == given.length
        ? List.of(search.start())
        : List.of(given, search.start());
  }

  /** Two minima of one cost show that the answer is not unique, and more would show no more. */
  private static List<double[]> finalists(List<Candidate> minima, int most) {
    return IntStream.range(0, minima.size())
        .filter(k -> k < 2 || minima.get(k - 2).beats(minima.get(k)))
        .limit(most)
        .mapToObj(k -> minima.get(k).point())
        .toList();
  }
}
