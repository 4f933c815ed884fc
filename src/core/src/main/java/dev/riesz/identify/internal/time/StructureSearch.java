package dev.riesz.identify.internal.time;

import static dev.riesz.internal.Checks.format;

import dev.riesz.identify.internal.Candidate;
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
public final class StructureSearch {
  /** The most samples on which structures are tried. */
  private static final int MOST_SAMPLES = 4096;

  private static final int MOST_ROUNDS = 8;

  private final OrderSearch whole;
  private final OrderSearch search;
  private final Predicate<ModelStructure> allowed;
  private final Map<ModelStructure, FittedModel> tried = new LinkedHashMap<>();

  private StructureSearch(
      OrderSearch whole, TimeSeries standIn, Predicate<ModelStructure> allowed) {
    this.whole = whole;
    this.search = new OrderSearch(standIn, whole.delay(), whole.solver(), text -> {});
    this.allowed = allowed;
  }

  /** Returns the fits, with that of a better structure if there is one. */
  public static List<FittedModel> widen(
      OrderSearch whole, List<FittedModel> fits, Predicate<ModelStructure> allowed) {
    FittedModel first = simplest(fits);
    StructureSearch wider =
        new StructureSearch(
            whole,
            Resampling.within(
                whole.data(),
                MOST_SAMPLES,
                first.misfit() > 0.1 || first.structure.lags() == 0
                    ? whole.data().duration()
                    : first.found.lags().time(0)),
            allowed);
    FittedModel best = wider.run(fits);
    if (fits.stream().anyMatch(fit -> fit.structure.equals(best.structure))) {
      return fits;
    }
    return Stream.concat(fits.stream(), Stream.of(transfer(best, whole))).toList();
  }

  private static FittedModel transfer(FittedModel fit, OrderSearch to) {
    if (fit.samples == to.data().size()) {
      return fit;
    }
    OutputError error = new OutputError(to.data(), fit.structure, to.delay());
    return to.glance(error, List.of(error.complete(fit.found.lags(), fit.found.delay())));
  }

  /** The cheapest fit that no other outweighs. */
  public static FittedModel simplest(Collection<FittedModel> all) {
    List<FittedModel> fits =
        all.stream().filter(fit -> all.stream().noneMatch(other -> other.displaces(fit))).toList();
    return fits.stream()
        .sorted(
            Comparator.<FittedModel>comparingDouble(fit -> fit.structure.complexity())
                .thenComparingDouble(FittedModel::rms))
        .filter(fit -> fits.stream().noneMatch(other -> other.outweighs(fit)))
        .findFirst()
        .orElseThrow();
  }

  private FittedModel run(List<FittedModel> fits) {
    fits.forEach(fit -> tried.put(fit.structure, transfer(fit, search)));
    if (simplest(tried.values()).misfit() > 0.03) {
      for (int poles = 1; poles <= 2; poles++) {
        tryAll(
            families(poles)
                .flatMap(structure -> Stream.of(structure, structure.with(structure.poles(), 1))),
            true);
      }
    }
    for (int round = 0; round < MOST_ROUNDS; round++) {
      FittedModel best = simplest(tried.values());
      int known = tried.size();
      // A simpler structure may have failed for want of the start that this one now gives.
      List<ModelStructure> simpler =
          neighbours(best)
              .filter(
                  structure ->
                      structure.poles() < best.structure.poles()
                          && structure.zeros() > 0
                          && tried.containsKey(structure))
              .toList();
      simpler.forEach(
          structure ->
              fit(structure, false)
                  .ifPresent(
                      again ->
                          tried.merge(
                              structure,
                              again,
                              (old, fresh) -> fresh.rms() < old.rms() ? fresh : old)));
      tryAll(neighbours(best), !best.leavesOnlyNoise());
      if (tried.size() == known && simplest(tried.values()).equals(best)) {
        break;
      }
    }
    return simplest(tried.values());
  }

  private static Stream<ModelStructure> families(int poles) {
    return Stream.of(ModelStructure.Start.values())
        .flatMap(
            start ->
                Stream.of(
                    new ModelStructure(poles, 0, false, start),
                    new ModelStructure(poles, 0, true, start)));
  }

  private static Stream<ModelStructure> neighbours(FittedModel fit) {
    ModelStructure s = fit.structure;
    int p = s.poles(), z = s.zeros();
    Stream<ModelStructure> near =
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

  private void tryAll(Stream<ModelStructure> structures, boolean afresh) {
    List<ModelStructure> open =
        structures
            .distinct()
            .filter(
                s ->
                    !tried.containsKey(s)
                        && s.poles() > 0
                        && s.zeros() >= 0
                        && s.zeros() <= s.poles()
                        && (s.lags() > 0 || s.start() != ModelStructure.Start.MOVING)
                        && allowed.test(s))
            .toList();
    whole.progress().accept(format("trying %d more structures", open.size()));
    List<Optional<FittedModel>> fits =
        new ArrayList<>(Collections.nCopies(open.size(), Optional.empty()));
    Parallel.each(open.size(), Parallel.ALWAYS, k -> fits.set(k, fit(open.get(k), afresh)));
    fits.forEach(fit -> fit.ifPresent(found -> tried.put(found.structure, found)));
  }

  /**
   * Starts from the poles of the models so far. With a feedthrough the cost jumps at each sample of
   * delay, so the next is tried too.
   */
  private Optional<FittedModel> fit(ModelStructure structure, boolean afresh) {
    OutputError error = new OutputError(search.data(), structure, search.delay());
    if (error.data.firstMove().isEmpty() || error.domain().dimension() + 2 > error.data.size()) {
      return Optional.empty();
    }
    Stream<Candidate> borrowed =
        Stream.of(known(structure.lags()), known(structure.lags() + 1))
            .flatMap(List::stream)
            .flatMap(
                c ->
                    withoutOne(c.lags(), structure.lags())
                        .flatMap(
                            lags ->
                                DoubleStream.of(0, 0.5, 1)
                                    .limit(structure.zeros() == structure.poles() ? 3 : 1)
                                    .mapToObj(
                                        more ->
                                            error.complete(
                                                lags, c.delay() + more * error.data.interval()))));
    List<Candidate> fresh =
        OrderSearch.starts(
            error,
            afresh ? Resampling.of(error.data).subList(0, 1) : List.of(),
            known(structure.lags() - 1),
            known(structure.lags() - 2).stream().limit(1).toList(),
            false);
    List<Candidate> starts = Candidate.best(Stream.concat(borrowed, fresh.stream()), 1);
    return starts.isEmpty() ? Optional.empty() : Optional.of(search.sketch(error, starts.get(0)));
  }

  /** The two best models so far with so many stable poles. */
  private List<Candidate> known(int lags) {
    return Candidate.best(
        tried.values().stream().filter(fit -> fit.structure.lags() == lags).map(fit -> fit.found),
        2);
  }

  /** The lags as they are, or without their slowest or their fastest. */
  private static Stream<Lags> withoutOne(Lags lags, int order) {
    return IntStream.rangeClosed(0, lags.order() - order)
        .mapToObj(first -> new Lags(Vectors.tabulate(order, k -> lags.time(first + k))));
  }
}
