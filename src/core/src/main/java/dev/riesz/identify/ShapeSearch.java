package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;

import dev.riesz.internal.Parallel;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.internal.Lags;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks for a better structure than some fits have: with zeros, an integrator, a step or an initial
 * state. It goes from the best so far to its neighbours. Where that leaves much of the output
 * unexplained, it first tries the simplest models of every family afresh.
 */
final class ShapeSearch {
  /** The most samples on which structures are tried. */
  private static final int MOST_SAMPLES = 4096;

  private static final int MOST_ROUNDS = 8;

  private final OrderSearch whole;
  private final OrderSearch search;
  private final Predicate<Shape> allowed;
  private final Map<Shape, Fit> tried = new LinkedHashMap<>();

  private ShapeSearch(OrderSearch whole, Recording standIn, Predicate<Shape> allowed) {
    this.whole = whole;
    this.search = new OrderSearch(standIn, whole.delay(), whole.solver(), text -> {});
    this.allowed = allowed;
  }

  /** Returns the fits, with that of a better structure if there is one. */
  static List<Fit> widen(OrderSearch whole, List<Fit> fits, Predicate<Shape> allowed) {
    Fit first = simplest(fits);
    ShapeSearch wider =
        new ShapeSearch(
            whole,
            Resampling.within(
                whole.data(),
                MOST_SAMPLES,
                first.misfit() > 0.1 || first.shape.lags() == 0
                    ? whole.data().duration()
                    : first.found.lags().time(0)),
            allowed);
    Fit best = wider.run(fits);
    if (fits.stream().anyMatch(fit -> fit.shape.equals(best.shape))) {
      return fits;
    }
    return Stream.concat(fits.stream(), Stream.of(transfer(best, whole))).toList();
  }

  private static Fit transfer(Fit fit, OrderSearch to) {
    if (fit.samples == to.data().size()) {
      return fit;
    }
    OutputError error = new OutputError(to.data(), fit.shape, to.delay());
    return to.glance(error, List.of(error.complete(fit.found.lags(), fit.found.delay())));
  }

  /** The cheapest fit that no other outweighs. */
  static Fit simplest(Collection<Fit> all) {
    List<Fit> fits =
        all.stream().filter(fit -> all.stream().noneMatch(other -> other.displaces(fit))).toList();
    return fits.stream()
        .sorted(
            Comparator.<Fit>comparingDouble(fit -> fit.shape.price()).thenComparingDouble(Fit::rms))
        .filter(fit -> fits.stream().noneMatch(other -> other.outweighs(fit)))
        .findFirst()
        .orElseThrow();
  }

  private Fit run(List<Fit> fits) {
    fits.forEach(fit -> tried.put(fit.shape, transfer(fit, search)));
    if (simplest(tried.values()).misfit() > 0.03) {
      for (int poles = 1; poles <= 2; poles++) {
        tryAll(
            families(poles).flatMap(shape -> Stream.of(shape, shape.with(shape.poles(), 1))), true);
      }
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
      Fit best = simplest(tried.values());
      int known = tried.size();
      // A simpler structure may have failed for want of the start that this one now gives.
      List<Shape> simpler =
          neighbours(best)
              .filter(
                  shape ->
                      shape.poles() < best.shape.poles()
                          && shape.zeros() > 0
                          && tried.containsKey(shape))
              .toList();
      simpler.forEach(
          shape ->
              fit(shape, false)
                  .ifPresent(
                      again ->
                          tried.merge(
                              shape,
                              again,
                              (old, fresh) -> fresh.rms() < old.rms() ? fresh : old)));
      tryAll(neighbours(best), !best.leavesOnlyNoise());
      if (tried.size() == known && simplest(tried.values()).equals(best)) {
        break;
      }
    }
    return simplest(tried.values());
  }

  private static Stream<Shape> families(int poles) {
    return Stream.of(Shape.Start.values())
        .flatMap(
            start ->
                Stream.of(new Shape(poles, 0, false, start), new Shape(poles, 0, true, start)));
  }

  private static Stream<Shape> neighbours(Fit fit) {
    Shape s = fit.shape;
    int p = s.poles(), z = s.zeros();
    Stream<Shape> near =
        Stream.concat(
            families(p)
                .filter(other -> other.integrates() == s.integrates() || other.start() == s.start())
                .map(other -> other.with(p, z)),
            Stream.of(
                s.with(p, z + 1),
                s.with(p, z - 1),
                s.with(p - 1, z),
                s.with(p - 1, z - 1),
                s.with(p - 1, z + 1)));
    return fit.leavesOnlyNoise()
        ? near
        : Stream.concat(
            near,
            Stream.of(
                s.with(p + 1, z),
                s.with(p + 1, z + 1),
                s.with(p, z + 2),
                s.with(p + 1, z + 2),
                s.with(p + 2, z + 2)));
  }

  private void tryAll(Stream<Shape> shapes, boolean afresh) {
    List<Shape> open =
        shapes
            .distinct()
            .filter(
                s ->
                    !tried.containsKey(s)
                        && s.poles() > 0
                        && s.zeros() >= 0
                        && s.zeros() <= s.poles()
                        && (s.lags() > 0 || s.start() != Shape.Start.MOVING)
                        && allowed.test(s))
            .toList();
    whole.progress().accept(format("trying %d more structures", open.size()));
    List<Optional<Fit>> fits = new ArrayList<>(Collections.nCopies(open.size(), Optional.empty()));
    Parallel.each(open.size(), Long.MAX_VALUE, k -> fits.set(k, fit(open.get(k), afresh)));
    fits.forEach(fit -> fit.ifPresent(found -> tried.put(found.shape, found)));
  }

  /**
   * Starts from the poles of the models so far. With a feedthrough the cost jumps at each sample of
   * delay, so the next is tried too.
   */
  private Optional<Fit> fit(Shape shape, boolean afresh) {
    OutputError error = new OutputError(search.data(), shape, search.delay());
    if (Double.isNaN(error.data.firstMove())
        || error.domain().dimension() + 2 > error.data.size()) {
      return Optional.empty();
    }
    Stream<Candidate> borrowed =
        Stream.of(known(shape.lags()), known(shape.lags() + 1))
            .flatMap(List::stream)
            .flatMap(
                c ->
                    withoutOne(c.lags(), shape.lags())
                        .flatMap(
                            lags ->
                                DoubleStream.of(0, 0.5, 1)
                                    .limit(shape.zeros() == shape.poles() ? 3 : 1)
                                    .mapToObj(
                                        more ->
                                            error.complete(
                                                lags, c.delay() + more * error.data.interval()))));
    List<Candidate> fresh =
        OrderSearch.starts(
            error,
            afresh ? Resampling.of(error.data).subList(0, 1) : List.of(),
            known(shape.lags() - 1),
            known(shape.lags() - 2).stream().limit(1).toList(),
            false);
    List<Candidate> starts = Candidate.best(Stream.concat(borrowed, fresh.stream()), 1);
    return starts.isEmpty() ? Optional.empty() : Optional.of(search.sketch(error, starts.get(0)));
  }

  /** The two best models so far with so many stable poles. */
  private List<Candidate> known(int lags) {
    return Candidate.best(
        tried.values().stream().filter(fit -> fit.shape.lags() == lags).map(fit -> fit.found), 2);
  }

  /** The lags as they are, or without their slowest or their fastest. */
  private static Stream<Lags> withoutOne(Lags lags, int order) {
    return IntStream.rangeClosed(0, lags.order() - order)
        .mapToObj(first -> new Lags(Vectors.tabulate(order, k -> lags.time(first + k))));
  }
}
