package dev.riesz.formula.internal.start;

import dev.riesz.formula.internal.graph.Node;
import dev.riesz.formula.internal.model.OdeModel;
import dev.riesz.formula.internal.model.Series;
import dev.riesz.internal.Vectors;
import dev.riesz.operator.FrechetDifferentiable;
import dev.riesz.solve.Problem;
import dev.riesz.solve.internal.search.Candidate;
import dev.riesz.solve.internal.search.Effort;
import dev.riesz.solve.internal.search.Exploration;
import dev.riesz.solve.internal.search.Findings;
import dev.riesz.solve.internal.search.Landscape;
import dev.riesz.solve.internal.search.Search;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fit of a differential equation, integrated coarsely and on a sample of the rows. Its first
 * starts come from fitting the rates to the slopes of the smoothed data, which needs no integration
 * and has few false minima.
 */
final class OdeLandscape implements Landscape {
  /** The relative error of an integration: far below any noise, at a third of the usual cost. */
  private static final double TOLERANCE = 1e-5;

  /** A state below this share of its likely size is followed no further. */
  private static final double NEGLIGIBLE = 1e-9;

  /** A draw that needs more steps than this between two rows oscillates faster than they show. */
  private static final int MOST_STEPS = 100;

  /** The rows of each series in the sample. An integration stops at each. */
  private static final int MOST_ROWS = 80;

  private static final int ITERATIONS = 25;

  /** The shares of the rows, nearest to the initial time, that a growing descent fits first. */
  private static final double[] STRETCHES = {0.2, 0.45};

  /** Rate constants are nearly always positive as they are written. */
  private static final double ALL_POSITIVE = 0.8;

  /** The fits of the slopes that become starts. */
  private static final int SLOPE_FITS = 2;

  /** The share of the search's progress that fitting the slopes takes. */
  private static final double SLOPE_SHARE = 0.1;

  private static final Effort EFFORT = new Effort(200, 12, 16, 2, 1);

  private final Search<?, ?> search;
  private final List<Sampler> samplers;
  private final List<Sampler> sizingHiddenStates;

  /** The fits to growing stretches of time. The last has the whole sample. */
  private final List<FrechetDifferentiable<double[], double[]>> fits = new ArrayList<>();

  private boolean growing;

  private OdeLandscape(OdeModel model, Sketch sketch, Search<?, ?> search) {
    this.search = search;
    samplers = sketch.allEquations().stream().map(s -> new Sampler(s, search.random())).toList();
    sizingHiddenStates =
        sketch.sizingHiddenStates().stream().map(s -> new Sampler(s, search.random())).toList();
    double[] negligible = Vectors.times(NEGLIGIBLE, sketch.knownSizes());
    List<Series> sample =
        model.series().stream().map(s -> Descents.sample(s, MOST_ROWS, search.random())).toList();
    for (double share : Vectors.concat(STRETCHES, new double[] {1})) {
      fits.add(
          model.mapOf(
              sample.stream().map(s -> nearest(s, share, model.system().initialTime())).toList(),
              TOLERANCE,
              ode -> ode.withAbsoluteTolerance(negligible).withMaxSteps(MOST_STEPS)));
    }
  }

  private static Series nearest(Series series, double share, double time) {
    double[] times = series.table().columns()[0];
    return series.select(
        IntStream.range(0, times.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> Math.abs(times[i] - time)))
            .limit((long) Math.ceil(share * times.length))
            .mapToInt(i -> i)
            .toArray());
  }

  /** Returns the distinct minima, the lowest first. */
  static List<Candidate> explore(OdeModel model, double[] given, Search<?, ?> search) {
    Sketch sketch = new Sketch(model, search.random());
    List<double[]> hints = new ArrayList<>(Starts.hints(given, search));
    List<Series> slopes = sketch.measuredEquations();
    if (!slopes.isEmpty()) {
      BitSet fitted = new BitSet();
      slopes.forEach(series -> fitted.or(series.residual().parameters()));
      FitStarts.find(slopes, given, search, null, SLOPE_SHARE).minima().stream()
          .limit(SLOPE_FITS)
          .map(c -> Vectors.tabulate(given.length, j -> fitted.get(j) ? c.point()[j] : given[j]))
          .forEach(hints::add);
    }
    return Exploration.of(
        search, new OdeLandscape(model, sketch, search), EFFORT, hints, Search.EXPLORED);
  }

  @Override
  public double[] draw(double[] held, @Nullable Candidate from, SplittableRandom random) {
    return random.nextBoolean()
        ? Sampler.draw(samplers, random.nextInt(samplers.size()), held, ALL_POSITIVE, random)
        : Sampler.draw(sizingHiddenStates, 0, held, ALL_POSITIVE, random);
  }

  @Override
  public Candidate screen(double[] point) {
    if (Vectors.firstNonFinite(point) >= 0) {
      return Candidate.undefined(point);
    }
    double[] residual = fits.get(STRETCHES.length).apply(point);
    double[] robust = search.loss().map(l -> Vectors.map(residual, l::root)).orElse(residual);
    return new Candidate(point, Math.pow(Vectors.norm(robust), 2));
  }

  /**
   * Every other descent fits growing stretches of time. An oscillation that starts out of step
   * drifts further out of it, so a short stretch has fewer false minima. But it also determines
   * less, and can lead a good start astray.
   */
  @Override
  public Candidate descend(Candidate from) {
    double[] point = from.point();
    for (int k = growing ? 0 : STRETCHES.length; k < fits.size(); k++) {
      Problem<double[], double[]> problem =
          Descents.problem(fits.get(k), point, search.lower(), search.upper());
      point =
          Descents.run(
              search.loss().map(problem::withLoss).orElse(problem),
              k < STRETCHES.length ? ITERATIONS / 3 : ITERATIONS);
    }
    growing = !growing;
    return screen(point);
  }

  @Override
  public List<BitSet> groups() {
    return IntStream.range(0, search.dimension())
        .mapToObj(j -> Node.parameter(j).parameters())
        .toList();
  }

  @Override
  public boolean areSame(Candidate a, Candidate b) {
    return Findings.agree(a.point(), b.point(), Math.sqrt(TOLERANCE), 0);
  }
}
