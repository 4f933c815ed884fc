package dev.riesz.identify;

import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.time.FittedModel;
import dev.riesz.identify.internal.time.ModelStructure;
import dev.riesz.identify.internal.time.OrderSearch;
import dev.riesz.identify.internal.time.StructureSearch;
import dev.riesz.identify.internal.time.TimeSeries;
import dev.riesz.internal.Checks;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Fits a {@link ProcessModel} to a {@link Recording}, with no guess: the model whose simulated
 * output has the least RMS error. The search tries many starts but cannot prove its result global.
 * Time and memory are linear in the samples. Immutable.
 */
public final class Identifier {
  /** The most poles of a model. */
  public static final int MAX_POLES = 8;

  /**
   * What the user has decided of the structure. Null leaves a part to {@link #search}, and to the
   * plain model elsewhere.
   */
  private record Given(
      @Nullable Integer zeros, @Nullable Boolean integrator, @Nullable Boolean state) {
    ModelStructure plain(int poles) {
      return new ModelStructure(
          poles,
          zeros == null ? 0 : zeros,
          Boolean.TRUE.equals(integrator),
          Boolean.TRUE.equals(state) ? ModelStructure.Start.MOVING : ModelStructure.Start.AT_REST);
    }

    boolean allows(ModelStructure structure) {
      return (zeros == null || zeros == structure.zeros())
          && (integrator == null || integrator == structure.integrates())
          && (state == null || state == (structure.start() == ModelStructure.Start.MOVING));
    }
  }

  private final Given given;
  private final double delay;
  private final Solver solver;
  private final Consumer<String> progress;

  /** Makes an identifier for stable models at rest, with no zeros and an estimated delay. */
  public Identifier() {
    this(
        new Given(null, null, null),
        Double.NaN,
        new LevenbergMarquardt().withTolerance(1e-6).withMaxIterations(300),
        text -> {});
  }

  private Identifier(Given given, double delay, Solver solver, Consumer<String> progress) {
    this.given = given;
    this.delay = delay;
    this.solver = solver;
    this.progress = progress;
  }

  /** Sets the number of zeros, which is at most the number of poles. */
  public Identifier withZeros(int count) {
    return new Identifier(
        new Given(
            Checks.atLeast(count, 0, "the number of zeros"), given.integrator(), given.state()),
        delay,
        solver,
        progress);
  }

  /** Sets whether one of the poles is at exactly 0. */
  public Identifier withIntegrator(boolean present) {
    return new Identifier(
        new Given(given.zeros(), present, given.state()), delay, solver, progress);
  }

  /** Sets whether the state at the first sample is estimated, or the system is at rest there. */
  public Identifier withInitialState(boolean estimated) {
    return new Identifier(
        new Given(given.zeros(), given.integrator(), estimated), delay, solver, progress);
  }

  /** Fixes the delay, in the recording's unit of time; 0 for none. */
  public Identifier withDelay(double time) {
    return new Identifier(given, Checks.nonNegative(time, "the delay"), solver, progress);
  }

  /** Sets the solver of the final fit, which must honour bounds and a listener. */
  public Identifier withSolver(Solver other) {
    return new Identifier(given, delay, other, progress);
  }

  /** Sends a line of text to a receiver at each stage of the search. */
  public Identifier withProgress(Consumer<String> receiver) {
    return new Identifier(given, delay, solver, receiver);
  }

  /**
   * Fits a model with this many poles.
   *
   * @throws IllegalArgumentException if the input or the output is constant, or the samples too few
   */
  public Fit fit(Recording data, int poles) {
    requireUsable(data.series, poles);
    return new Fit(orders(data.series).climb(given.plain(poles), poles, false).get(0));
  }

  /** Fits each number of poles up to this one, as far as the zeros and the samples allow. */
  public Comparison compare(Recording data, int mostPoles) {
    List<FittedModel> fits = ladder(data.series, mostPoles, false);
    return comparison(fits, StructureSearch.simplest(fits));
  }

  /**
   * As {@link #compare}, and also tries what has not been set: zeros, an integrator, an initial
   * state, and a step from 0 just before the first sample unless {@link Recording#withInputBefore}
   * was called. Only the chosen model is fitted to full accuracy. It comes last if it has such a
   * part.
   */
  public Comparison search(Recording data, int mostPoles) {
    // A constant input can only have been stepped.
    TimeSeries series = data.series,
        known =
            series.firstMove().isEmpty() && !series.beforeIsKnown
                ? series.withInputBefore(0)
                : series;
    List<FittedModel> fits =
        StructureSearch.widen(
            orders(known), ladder(known, mostPoles, true), allowed(known, 1, mostPoles));
    FittedModel rough = StructureSearch.simplest(fits), chosen = orders(known).finish(rough);
    return comparison(fits.stream().map(fit -> fit.equals(rough) ? chosen : fit).toList(), chosen);
  }

  private static Comparison comparison(List<FittedModel> models, FittedModel chosen) {
    List<Fit> fits = models.stream().map(Fit::new).toList();
    return new Comparison(fits, fits.get(models.indexOf(chosen)));
  }

  /**
   * Returns a rough fit with as many poles and another structure, among those that {@link #search}
   * tries, if the data clearly ask for one.
   */
  public Optional<Fit> alternative(Recording data, Fit fit) {
    ModelStructure structure = fit.fitted.structure;
    FittedModel best =
        StructureSearch.simplest(
            StructureSearch.widen(
                orders(data.series),
                List.of(fit.fitted),
                allowed(data.series, structure.poles(), structure.poles())));
    return Optional.of(best)
        .filter(
            other ->
                other.rms() < 0.8 * fit.rms()
                    || (other.structure.integrates() && !structure.integrates()))
        .map(Fit::new);
  }

  private Predicate<ModelStructure> allowed(TimeSeries data, int leastPoles, int mostPoles) {
    boolean steps = !data.beforeIsKnown && data.input[0] != 0,
        moves = data.relativeInputRange() > 0 || Boolean.TRUE.equals(given.state());
    return structure ->
        given.allows(structure)
            && structure.poles() >= leastPoles
            && structure.poles() <= mostPoles
            && (steps || structure.start() != ModelStructure.Start.STEPPED)
            && (moves || structure.start() != ModelStructure.Start.MOVING);
  }

  private OrderSearch orders(TimeSeries data) {
    return new OrderSearch(data, delay, solver, progress);
  }

  private List<FittedModel> ladder(TimeSeries data, int mostPoles, boolean quick) {
    requireOrder(mostPoles);
    int least = Math.max(1, given.plain(1).zeros()), most = mostPoles;
    requireUsable(data, least);
    while (data.size() < samplesFor(most)) {
      most--;
    }
    return orders(data).climb(given.plain(most), least, quick);
  }

  private int samplesFor(int poles) {
    ModelStructure structure = given.plain(poles);
    return poles + structure.zeros() + structure.states() + (Double.isNaN(delay) ? 4 : 3);
  }

  private void requireOrder(int poles) {
    require(
        poles >= 1 && poles <= MAX_POLES,
        "the number of poles must be from 1 to %d, but is %d",
        MAX_POLES,
        poles);
    int zeros = given.plain(poles).zeros();
    require(
        zeros <= poles,
        "a model with %d zeros needs at least as many poles, but has %d",
        zeros,
        poles);
  }

  private void requireUsable(TimeSeries data, int poles) {
    requireOrder(poles);
    require(
        data.size() >= samplesFor(poles),
        "too few samples: this model needs at least %d, but there are %d",
        samplesFor(poles),
        data.size());
    require(
        Arrays.stream(data.output).anyMatch(y -> y != data.output[0]),
        "the output is constant at %s, so there is nothing to fit",
        data.output[0]);
    OptionalDouble moved = data.firstMove();
    require(
        moved.isPresent(),
        "the input is constant at %s, so the output shows nothing of the dynamics. If it stepped at"
            + " the first sample, give its value before that",
        data.before);
    require(
        moved.getAsDouble() + (Double.isNaN(delay) ? 0 : delay) < data.duration(),
        "the recording ends before the input's first change%s reaches the output",
        delay > 0 ? ", with this delay," : "");
  }
}
