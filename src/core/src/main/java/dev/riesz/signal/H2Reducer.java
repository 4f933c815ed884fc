package dev.riesz.signal;

import static dev.riesz.internal.Checks.require;

import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reduces a stable state-space model to fewer states, with no guess: the stable model that is
 * nearest in H₂. It samples the system's response once, adds the modes that take out most of the
 * error in turn, and then swaps modes for others. It cannot prove its result global. Immutable.
 */
public final class H2Reducer {
  /**
   * The tolerance of the final fit. It is relative to the model, so it must be tight where the
   * error is small: a correction of 10⁻⁴ of the model can still lower the error by 0.04 %.
   */
  private static final double TOLERANCE = 1e-5;

  /** The most states of a reduced model. */
  public static final int MAX_ORDER = 100;

  /** The iterations of the final fit before the quadrature is refined again for the moved poles. */
  private static final int ITERATIONS_PER_ROUND = 60;

  /** The most rounds of refining and fitting. After them the model is returned unconverged. */
  private static final int MOST_ROUNDS = 5;

  private final Consumer<String> progress;

  /**
   * A reduced model.
   *
   * @param model the model: stable, with E = I and the system's D
   * @param error the H₂ norm of the difference
   * @param relativeError that, over the H₂ norm of the system's strictly proper part
   * @param solution the solver's account of the final fit
   */
  public record Result(
      StateSpace model, double error, double relativeError, Solution<double[]> solution) {}

  /** Makes the reducer. */
  public H2Reducer() {
    this(text -> {});
  }

  private H2Reducer(Consumer<String> progress) {
    this.progress = progress;
  }

  /** Sends a line of text to a receiver at each stage of the search. */
  public H2Reducer withProgress(Consumer<String> receiver) {
    return new H2Reducer(receiver);
  }

  /**
   * Returns the model with this many states.
   *
   * @throws IllegalArgumentException if the system is unstable, or its response is zero
   */
  public Result reduce(StateSpace system, int order) {
    require(
        order >= 1 && order <= MAX_ORDER,
        "the order must be from 1 to %d, but is %d",
        MAX_ORDER,
        order);
    require(
        order <= system.order(),
        "the order %d is above the system's own, %d",
        order,
        system.order());
    if (system.inputs() > system.outputs()) {
      // The unknowns grow in number with the inputs but not with the outputs, since C is
      // eliminated. The transposed system has the same H₂ norm and is then cheaper to reduce.
      Result dual = reduce(system.dual(), order);
      return new Result(dual.model().dual(), dual.error(), dual.relativeError(), dual.solution());
    }
    progress.accept("sampling the frequency response");
    H2Space space = H2Space.of(system).refinedFor(List.of(), order);
    double[] target = space.response(system);
    double norm = space.norm(target);
    require(norm > 0, "the system's response is zero, so there is nothing to reduce");
    List<Mode> modes = new ModeSearch(space, system, target, progress).find(order);
    for (int round = 0; ; round++) {
      progress.accept("finishing the model");
      space = space.refinedFor(modes.stream().map(Mode::pole).toList(), order);
      H2Error error = H2Error.of(space, system, space.response(system), modes);
      Solution<double[]> solution =
          new LevenbergMarquardt()
              .withTolerance(TOLERANCE)
              .withMaxIterations(ITERATIONS_PER_ROUND)
              .solve(error, error.start());
      modes = error.modes(solution.point());
      if (solution.converged() || round == MOST_ROUNDS - 1) {
        return new Result(
            error.model(solution.point()),
            solution.residualNorm(),
            solution.residualNorm() / norm,
            solution);
      }
    }
  }
}
