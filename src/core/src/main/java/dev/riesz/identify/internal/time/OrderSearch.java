package dev.riesz.identify.internal.time;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.internal.Parallel;
import dev.riesz.signal.internal.Lags;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Fits the models of one family to a recording. It climbs from one pole, since the best model of
 * each order is a good start for the next.
 *
 * @param delay NaN if it is to be found
 */
public record OrderSearch(TimeSeries data, double delay, Solver solver, Consumer<String> progress) {
  /** Beyond so many samples, a fit that is only to be compared gets few steps. */
  private static final int LONG = 5000;

  /**
   * Returns a fit of the given structure for each number of poles from the least up to its own.
   *
   * @param quick whether each is taken only as far as a comparison needs
   */
  public List<FittedModel> climb(ModelStructure top, int least, boolean quick) {
    List<FittedModel> fits = new ArrayList<>();
    List<Candidate> oneFewer = List.of(), twoFewer = List.of();
    List<TimeSeries> views = Resampling.of(new OutputError(data, top, delay).data);
    for (int poles = 1; poles <= top.poles(); poles++) {
      progress.accept(format("searching for starts with %d of %d poles", poles, top.poles()));
      OutputError error =
          new OutputError(
              data,
              top.with(poles, poles >= least ? top.zeros() : Math.min(top.zeros(), poles - 1)),
              delay);
      // Once the residual is noise, the next order has little to find, and those after it nothing.
      boolean settled = quick && fits.size() > 1 && fits.get(fits.size() - 2).leavesOnlyNoise(),
          idle =
              quick
                  && data.size() > LONG
                  && !fits.isEmpty()
                  && fits.get(fits.size() - 1).leavesOnlyNoise();
      List<Candidate> best =
          starts(
              error,
              settled ? List.of() : views,
              idle ? oneFewer.subList(0, 1) : oneFewer,
              idle ? List.of() : twoFewer,
              !idle);
      if (poles >= least) {
        progress.accept(
            format("fitting %d of %d poles to %d samples", poles, top.poles(), data.size()));
        boolean gains =
            !idle || best.get(0).error() < (1 - 2.0 / data.size()) * oneFewer.get(0).error();
        FittedModel fit =
            !gains
                ? new FittedModel(
                    error,
                    new LevenbergMarquardt()
                        .withTolerance(0.1)
                        .withMaxIterations(1)
                        .solve(error.problem(error.encode(best.get(0)), false)))
                : quick
                    ? glance(error, best)
                    : new FittedModel(error, new FinalFit(error, solver, progress).fromBest(best));
        fits.add(fit);
        best = Candidate.best(Stream.concat(Stream.of(fit.found), best.stream()), 2);
      }
      twoFewer = oneFewer.stream().limit(1).toList();
      oneFewer = best.stream().limit(2).toList();
    }
    return List.copyOf(fits);
  }

  /**
   * The best three starts from the views, and from the best lower model with a vanishing pole
   * added, which keeps this order from fitting worse.
   */
  static List<Candidate> starts(
      OutputError error,
      List<TimeSeries> views,
      List<Candidate> oneFewer,
      List<Candidate> twoFewer,
      boolean thorough) {
    List<List<Candidate>> found = new ArrayList<>(Collections.nCopies(views.size(), List.of()));
    Parallel.each(
        views.size(),
        Parallel.ALWAYS,
        k -> found.set(k, new Starts(error.on(views.get(k)), thorough).find(oneFewer, twoFewer)));
    return Candidate.best(
        Stream.concat(
            found.stream().flatMap(List::stream).map(c -> error.complete(c.lags(), c.delay())),
            oneFewer.stream()
                .limit(1)
                .map(
                    c ->
                        error.complete(
                            c.lags().times(new Lags(error.range.shortest())), c.delay()))),
        3);
  }

  /** A fit to within a small part of one sample's variance. */
  FittedModel glance(OutputError error, List<Candidate> starts) {
    return new FittedModel(
        error,
        data.size() > LONG
            ? rough(error, starts.get(0), 8).briefly(starts.get(0))
            : rough(error, starts.get(0), 30).fromBest(starts));
  }

  /** The same from one start, with no regard for kinks. */
  FittedModel sketch(OutputError error, Candidate start) {
    return new FittedModel(error, rough(error, start, 15).briefly(start));
  }

  /**
   * The solver's tolerance is relative to the unknowns, so it must be finer where the noise is
   * less.
   */
  private FinalFit rough(OutputError error, Candidate start, int steps) {
    return new FinalFit(
        error,
        new LevenbergMarquardt()
            .withTolerance(
                Math.max(
                    1e-9,
                    0.3 * Math.min(1, start.error() / data.spread()) / Math.sqrt(data.size())))
            .withMaxIterations(steps)
            .withMaxEvaluations(3 * steps),
        progress);
  }

  /** Takes a fit on to full accuracy. */
  public FittedModel finish(FittedModel fit) {
    OutputError error = new OutputError(data, fit.structure, delay);
    progress.accept("finishing the chosen model");
    return new FittedModel(
        error,
        new FinalFit(error, solver, progress)
            .from(error.complete(fit.found.lags(), fit.found.delay())));
  }
}
