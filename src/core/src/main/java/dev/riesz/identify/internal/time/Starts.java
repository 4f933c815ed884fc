package dev.riesz.identify.internal.time;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.LinearFit;
import dev.riesz.internal.Fft;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Simulation;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds starts on one evenly sampled view: from scans, from linear fits, and from lower orders. */
final class Starts {
  private final OutputError error;
  private final TimeSeries view;
  private final double step;
  private final double[] spectrum;

  /** Whether to try neighbouring delays too, which only a model that may be the result deserves. */
  private final boolean thorough;

  Starts(OutputError error, boolean thorough) {
    this.thorough = thorough;
    this.error = error;
    this.view = error.data;
    this.step = view.interval();
    this.spectrum = transform(Vectors.map(view.output, y -> y - view.mean));
  }

  /** Returns the few that fit best after a race. */
  List<Candidate> find(List<Candidate> oneFewer, List<Candidate> twoFewer) {
    List<Candidate> starts = new ArrayList<>();
    if (error.poles == 0) {
      starts.add(delayed(new Lags()));
    } else if (error.poles == 1) {
      starts.addAll(scan(Lags::new, 1.6, 3));
    } else if (error.poles == 2) {
      for (double damping : new double[] {0.1, 0.6}) {
        starts.addAll(scan(time -> Lags.pair(1 / time, damping), 1.5, 1));
      }
    }
    for (Candidate lower : oneFewer) {
      if (lower.lags().order() == 0) {
        continue;
      }
      double slowest = lower.lags().time(0), fastest = lower.lags().time(lower.lags().order() - 1);
      // A new pole can take over some of the delay, or stand beside or beyond the others.
      for (double time :
          new double[] {
            Math.max(lower.delay() / 2, step / 4), fastest / 4, slowest / 2, slowest * 5
          }) {
        starts.add(delayed(lower.lags().times(new Lags(time))));
        if (!view.filled
            .isEmpty()) { // a gap misleads the correlation, and can hide the lower model's delay
          starts.add(
              error.complete(
                  lower.lags().times(new Lags(time)),
                  Math.min(lower.delay() / 2, lower.delay() - time)));
        }
      }
      starts.add(
          linearFits(
              error.complete(
                  lower.lags().times(new Lags(Math.max(step, fastest / 3))), lower.delay() / 2)));
    }
    for (Candidate lower : twoFewer) {
      starts.addAll(
          Candidate.best(
              times(2)
                  .mapToObj(
                      time ->
                          error.complete(
                              lower.lags().times(Lags.pair(1 / time, 0.15)), lower.delay())),
              2));
    }
    if (error.poles > 1 || (error.poles > 0 && error.zeros + error.structure.states() > 0)) {
      // The slowest filter finds two resonances of which the record holds only a few periods.
      for (double time :
          Arrays.copyOf(
              new double[] {3 * step, Math.sqrt(step * view.duration() / 2), view.duration() / 8},
              error.poles > 3 ? 3 : 2)) {
        Lags filter =
            Stream.generate(() -> new Lags(time))
                .limit(error.poles)
                .reduce(new Lags(), Lags::times);
        starts.add(linearFits(error.complete(filter, 0)));
      }
    }
    List<Candidate> finalists =
        new ArrayList<>(
            Candidate.race(Candidate.best(starts.stream(), 12).stream(), this::improve, 5, 4, 20));
    if (error.findsDelay() && !finalists.isEmpty()) {
      Candidate leader = Candidate.best(finalists.stream(), 1).get(0),
          moved = delayed(leader.lags());
      finalists.add(Math.abs(moved.delay() - leader.delay()) > step ? improve(moved, 20) : leader);
      if (thorough && (error.zeros > 0 || error.poles > 2)) {
        // Poles and zeros can mimic a part of the delay, so the delays near by are tried with new
        // ones.
        Stream<Candidate> near =
            DoubleStream.of(1, 2, 4, 8, 16, 32)
                .flatMap(k -> DoubleStream.of(k, -k))
                .map(k -> Math.max(0, leader.delay() + k * step))
                .distinct()
                .mapToObj(delay -> linearFits(error.complete(leader.lags(), delay)));
        finalists.addAll(Candidate.race(Candidate.best(near, 6).stream(), this::improve, 5, 2, 20));
      }
    }
    return Candidate.best(finalists.stream(), 2);
  }

  Candidate improve(Candidate start, int iterations) {
    double[] x = error.encode(start);
    if (!Double.isFinite(start.error()) || !error.isDefinedAt(x)) {
      return start;
    }
    Solution<double[]> solution =
        new LevenbergMarquardt()
            .withTolerance(1e-3)
            .withMaxIterations(iterations)
            .withMaxEvaluations(3 * iterations)
            .solve(error.problem(x, false));
    return error.decode(solution.point(), solution.residualNorm());
  }

  private DoubleStream times(double ratio) {
    return DoubleStream.iterate(
        step / 2.5, time -> time < 2 * view.duration(), time -> time * ratio);
  }

  /** The best few local minima over a family of shapes, each with its best delay. */
  private List<Candidate> scan(DoubleFunction<Lags> family, double ratio, int count) {
    List<Candidate> row = times(ratio).mapToObj(time -> delayed(family.apply(time))).toList();
    IntPredicate dip =
        i ->
            !(row.get(Math.max(0, i - 1)).error() < row.get(i).error())
                && !(row.get(Math.min(row.size() - 1, i + 1)).error() < row.get(i).error());
    return Candidate.best(IntStream.range(0, row.size()).filter(dip).mapToObj(row::get), count);
  }

  /** Tries all whole delays at once, by correlating the undelayed response with the output. */
  private Candidate delayed(Lags lags) {
    if (!error.findsDelay() || !lags.isStable()) {
      return error.complete(lags, 0);
    }
    Simulation simulation = new Simulation(lags, new double[] {1}, false, error.period);
    double[] g = view.run(simulation, 0, simulation.output())[0];
    double[] cross = transform(g);
    for (int k = 0; k < cross.length; k += 2) {
      double re = cross[k], im = cross[k + 1]; // the first pair holds the two real frequencies
      cross[k] = re * spectrum[k] + (k == 0 ? 0 : im * spectrum[k + 1]);
      cross[k + 1] = k == 0 ? im * spectrum[1] : re * spectrum[k + 1] - im * spectrum[k];
    }
    Fft.realInverse(cross);
    double sum = 0, squares = 0, best = 0, floor = 1e-12 * Vectors.dot(g, g);
    int chosen = 0;
    for (int i = 0; i < g.length; i++) {
      sum += g[i];
      squares += g[i] * g[i];
      int delay = g.length - 1 - i;
      double score = Math.abs(cross[delay]) / Math.sqrt(squares - sum * sum / g.length + floor);
      if (score > best) {
        best = score;
        chosen = delay;
      }
    }
    Candidate found = error.complete(lags, chosen * step);
    // A zero or a state can look like a delay, which the correlation of one filter does not know.
    return error.zeros + error.structure.states() == 0
        ? found
        : Candidate.best(Stream.of(found, error.complete(lags, 0)), 1).stream()
            .findFirst()
            .orElse(found);
  }

  private static double[] transform(double[] signal) {
    double[] padded = Arrays.copyOf(signal, Fft.sizeFor(2 * signal.length));
    Fft.realForward(padded);
    return padded;
  }

  /**
   * Steiglitz and McBride's iteration: with both signals filtered by the last denominator, the next
   * one solves a linear fit. All is read half a step on, where a held output is unbiased.
   */
  private Candidate linearFits(Candidate start) {
    Candidate best = start, model = start;
    int size = view.size();
    double[] held =
        Vectors.tabulate(size, k -> (view.output[k] + view.output[Math.min(k + 1, size - 1)]) / 2);
    for (int pass = 0; pass < 6 && error.poles > 0 && Double.isFinite(model.error()); pass++) {
      Simulation filter = new Simulation(model.lags(), new double[] {1}, false);
      double[][] rows = OutputError.filters(filter, error.poles).toArray(double[][]::new);
      double[][] y =
          filter.run(
              view.elapsed, held, pass == 0 ? view.output[0] : model.offset(), -step / 2, rows);
      List<double[]> columns = new ArrayList<>(List.of(y).subList(1, y.length));
      Simulation driven = new Simulation(model.lags(), new double[] {1}, false, error.period);
      columns.addAll(
          List.of(
              view.run(
                  driven,
                  model.delay() - step / 2,
                  OutputError.filters(driven, error.zeros).toArray(double[][]::new))));
      columns.addAll(error.freeResponses(model.lags()));
      columns.add(Vectors.filled(size, 1));
      double[] weights = LinearFit.of(columns, y[0]).weights();
      Lags next =
          Lags.stabilised(
              model
                  .lags()
                  .polynomial(Vectors.tabulate(y.length, k -> k == 0 ? 1 : -weights[k - 1])));
      if (next == null) {
        break;
      }
      model = error.complete(next, model.delay());
      best = model.error() < best.error() ? model : best;
    }
    return best;
  }
}
