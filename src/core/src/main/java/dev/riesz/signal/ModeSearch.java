package dev.riesz.signal;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Parallel;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Finds the modes from which a model is best fitted. The error has many local minima, which differ
 * in the resonances that they keep.
 */
final class ModeSearch {
  /**
   * The work after which no more swaps are tried, in multiplications. It is counted and not timed,
   * so that results repeat.
   */
  private static final double MOST_WORK = 2.5e10;

  private final H2Space space;
  private final StateSpace system;
  private final double[] target;
  private final Consumer<String> progress;
  private final List<Complex> candidates;
  private final AtomicLong work = new AtomicLong();

  private record Model(List<Mode> modes, double error) {
    int order() {
      return modes.stream().mapToInt(Mode::order).sum();
    }
  }

  ModeSearch(H2Space space, StateSpace system, double[] target, Consumer<String> progress) {
    this.space = space;
    this.system = system;
    this.target = target;
    this.progress = progress;
    Stream<Complex> own =
        system.pencil.knowsPoles()
            ? system.poles().stream().filter(pole -> pole.getImaginary() > 0)
            : Stream.empty();
    List<Complex> grid = space.panels.candidates();
    int stride = 1 + grid.size() / 400;
    this.candidates =
        Stream.concat(
                own,
                IntStream.range(0, grid.size())
                    .filter(k -> k % stride == 0 || grid.get(k).getImaginary() == 0)
                    .mapToObj(grid::get))
            .filter(space.panels::resolve)
            .toList();
  }

  List<Mode> find(int order) {
    List<Model> ladder = new ArrayList<>(List.of(new Model(List.of(), space.norm(target))));
    List<List<Mode>> offers = new ArrayList<>();
    for (int n = 1; n <= order; n++) {
      progress.accept(format("searching with %d of %d states", n, order));
      offers.add(offers(ladder.get(n - 1)));
      int breadth = order > 30 && n < order - 1 ? 1 : 2;
      Stream<List<Mode>> field =
          Stream.concat(
              grown(ladder.get(n - 1), offers.get(n - 1), 1, breadth),
              n == 1 ? Stream.empty() : grown(ladder.get(n - 2), offers.get(n - 2), 2, breadth));
      ladder.add(improve(race(field, 3).get(0).modes(), n < order ? 6 : 40));
    }
    Model best = ladder.get(order);
    work.set(0);
    for (Model next = best; next != null; next = swapped(best)) {
      best = next;
      progress.accept(
          format("swapping modes: relative error %.5g", best.error() / ladder.get(0).error()));
    }
    return best.modes();
  }

  /** Modes by what they would take out of a model's error, best first, and no two alike. */
  private List<Mode> offers(Model model) {
    double[] rest = target;
    if (!model.modes().isEmpty()) {
      H2Error error = error(model.modes());
      rest = error.apply(error.start());
    }
    double[] left = rest;
    ModeGain[] gains = new ModeGain[candidates.size()];
    Parallel.each(
        gains.length,
        (long) gains.length * left.length,
        k -> gains[k] = ModeGain.of(space, left, candidates.get(k)));
    work.addAndGet(4L * gains.length * left.length);
    List<Mode> kept = new ArrayList<>();
    Stream.of(gains)
        .sorted(Comparator.comparingDouble(gain -> -gain.norm()))
        .map(ModeGain::mode)
        .forEach(
            mode -> {
              if (kept.stream().filter(other -> other.order() == mode.order()).count() < 4
                  && kept.stream()
                      .noneMatch(
                          other ->
                              other.order() == mode.order()
                                  && likeness(other.pole(), mode.pole()) > 0.6)) {
                kept.add(mode);
              }
            });
    return kept;
  }

  /** The squared cosine between two modes in H₂. */
  private static double likeness(Complex p, Complex q) {
    return 4 * p.getReal() * q.getReal() / Math.pow(p.add(q.conjugate()).abs(), 2);
  }

  private static Stream<List<Mode>> grown(Model model, List<Mode> offers, int order, int count) {
    return offers.stream()
        .filter(mode -> mode.order() == order)
        .limit(count)
        .map(mode -> Stream.concat(model.modes().stream(), Stream.of(mode)).toList());
  }

  /**
   * A better model of the same order, from adding a mode and dropping those that are missed least;
   * or null.
   */
  private @Nullable Model swapped(Model best) {
    if (work.get() > MOST_WORK || best.error() < 1e-12 * space.norm(target)) {
      return null;
    }
    List<Mode> offers = offers(best);
    for (Model larger :
        race(Stream.concat(grown(best, offers, 2, 4), grown(best, offers, 1, 3)), 4)) {
      if (work.get() > MOST_WORK) {
        return null;
      }
      List<Model> field =
          race(race(trimmed(larger, best.order()), 0).stream().limit(5).map(Model::modes), 4);
      for (Model rival : field.subList(0, Math.min(2, field.size()))) {
        Model found = rival.error() < 1.3 * best.error() ? improve(rival.modes(), 25) : rival;
        if (found.error() < (1 - 1e-3) * best.error()) {
          return improve(found.modes(), 40);
        }
      }
    }
    return null;
  }

  /** The ways to lose one or two states: by dropping modes, or by making a pair one real pole. */
  private Stream<List<Mode>> trimmed(Model model, int order) {
    List<Mode> modes = model.modes();
    List<List<Mode>> fewer = new ArrayList<>();
    List<Model> shorter = new ArrayList<>();
    for (int k = 0; k < modes.size(); k++) {
      List<Mode> rest = new ArrayList<>(modes);
      Mode dropped = rest.remove(k);
      fewer.add(rest);
      if (dropped.order() == 2) {
        fewer.add(
            Stream.concat(
                    rest.stream(),
                    Stream.of(
                        new Mode(
                            new Complex(-dropped.pole().abs()),
                            dropped.direction().stream()
                                .map(z -> new Complex(z.getReal() + z.getImaginary()))
                                .toList())))
                .toList());
      }
    }
    fewer.forEach(rest -> shorter.add(new Model(rest, 0)));
    Stream<List<Mode>> twice =
        race(shorter.stream().filter(less -> less.order() > order).map(Model::modes), 0).stream()
            .limit(2)
            .flatMap(less -> trimmed(less, order));
    return Stream.concat(
        shorter.stream().filter(less -> less.order() == order).map(Model::modes), twice);
  }

  /** The models after so many steps each, best first. */
  private List<Model> race(Stream<List<Mode>> field, int steps) {
    List<List<Mode>> starts = field.toList();
    Model[] models = new Model[starts.size()];
    Parallel.each(models.length, Parallel.ALWAYS, k -> models[k] = improve(starts.get(k), steps));
    return Stream.of(models).sorted(Comparator.comparingDouble(Model::error)).toList();
  }

  private H2Error error(List<Mode> modes) {
    return H2Error.of(space, system, target, modes);
  }

  private Model improve(List<Mode> modes, int steps) {
    H2Error error = error(modes);
    if (!error.isDefinedAt(error.start())) {
      return new Model(modes, Double.POSITIVE_INFINITY);
    }
    long n = error.domain().dimension(),
        r = n / space.inputs,
        perValue = 4 * r * (target.length + r * space.sqrtWeights.length);
    if (steps == 0) {
      work.addAndGet(perValue);
      return new Model(modes, space.norm(error.apply(error.start())));
    }
    Solution<double[]> solution =
        new LevenbergMarquardt()
            .withTolerance(3e-3)
            .withMaxIterations(steps)
            .withMaxEvaluations(3 * steps + 2)
            .solve(error, error.start());
    work.addAndGet(
        perValue * solution.evaluations()
            + (solution.iterations() + 1)
                * (10 * perValue + 2 * r * space.outputs * space.inputs * n * n));
    return new Model(error.modes(solution.point()), solution.residualNorm());
  }
}
