package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.internal.Checks;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Dnls;
import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * Reduces a stable system to fewer poles, with no guess: the stable model whose response is nearest
 * in L²(0, ∞). The search tries many starts but cannot prove its result global. Immutable.
 */
public final class Reducer {
  /**
   * The most poles of a reduced model, beyond which its coefficients no longer determine it well.
   */
  public static final int MAX_ORDER = 20;

  /** The most poles of a system. */
  public static final int MAX_SYSTEM_ORDER = 100;

  /** −1 for one fewer than the poles. */
  private final int zeros;

  private final Response response;
  private final boolean matchGain;
  private final Consumer<String> progress;

  /**
   * Makes a reducer for the impulse response, which is the H₂ norm, with one zero fewer than poles.
   */
  public Reducer() {
    this(-1, Response.IMPULSE, false, text -> {});
  }

  private Reducer(int zeros, Response response, boolean matchGain, Consumer<String> progress) {
    this.zeros = zeros;
    this.response = response;
    this.matchGain = matchGain;
    this.progress = progress;
  }

  /** Sets the number of zeros: fewer than the poles, or for the step response at most as many. */
  public Reducer withZeros(int count) {
    return new Reducer(
        Checks.atLeast(count, 0, "the number of zeros"), response, matchGain, progress);
  }

  /**
   * Sets the response to compare. The step transient leaves out the final value: see {@link
   * #withMatchedGain}.
   */
  public Reducer withResponse(Response other) {
    return new Reducer(zeros, other, matchGain, progress);
  }

  /** Gives the model the system's gain. */
  public Reducer withMatchedGain() {
    return new Reducer(zeros, response, true, progress);
  }

  /** Sends a line of text to a receiver at each stage of the search. */
  public Reducer withProgress(Consumer<String> receiver) {
    return new Reducer(zeros, response, matchGain, receiver);
  }

  /**
   * Returns the model with this many poles.
   *
   * @throws IllegalArgumentException if the system is unstable, has no such response in L², or
   *     needs a larger grid than {@link SignalSpace#MAX_SIZE}
   */
  public Reduction reduce(TransferFunction system, int order) {
    int degree = zeros < 0 ? order - 1 : zeros,
        most = response == Response.IMPULSE ? order - 1 : order;
    require(
        order >= 1 && order <= MAX_ORDER,
        "the order must be from 1 to %d, but is %d",
        MAX_ORDER,
        order);
    require(
        system.order() <= MAX_SYSTEM_ORDER,
        "the system has %d poles, above the limit of %d",
        system.order(),
        MAX_SYSTEM_ORDER);
    require(
        order <= system.order(),
        "the order %d is above the system's own, %d",
        order,
        system.order());
    require(
        degree <= most,
        "a model of order %d can have at most %d zeros for this response, but has %d",
        order,
        most,
        degree);
    require(
        Vectors.maxAbs(response.of(system).numerator()) > 0,
        "the system's response is zero, so there is nothing to reduce");
    SignalSpace.forPoles(1e-14, system); // refuses a system that no grid holds, before the search
    // With as many zeros as poles the transient does not depend on the gain, so matching it is
    // free.
    double gain = matchGain || degree == order ? system.gain() : Double.NaN;
    require(gain != 0 || degree > 0, "a model with no zeros cannot match the system's gain of 0");

    Reduction best = null;
    IllegalArgumentException refusal = new IllegalArgumentException("no stable start was found");
    List<Candidate> starts = starts(system, order, degree, gain);
    for (Candidate start : starts) {
      if (best == null
          || !best.solution().converged()
          || start.error() < 1.005 * starts.get(0).error()) {
        progress.accept("refining a model on the Cayley grid");
        try {
          Reduction next = refine(system, start, !Double.isNaN(gain));
          best =
              best == null
                      || next.error()
                          < best.error() * (best.solution().converged() ? 1 - 1e-9 : 1 + 1e-6)
                  ? next
                  : best;
        } catch (IllegalArgumentException e) {
          refusal = e; // this start has a pole that no grid holds; another may not
        }
      }
    }
    if (best == null) {
      throw refusal;
    }
    return best;
  }

  private Reduction refine(TransferFunction system, Candidate start, boolean matched) {
    double[] c = start.c().clone();
    c[c.length - 1] =
        c[c.length - 1] == 0 ? 1e-14 * Vectors.maxAbs(c) : c[c.length - 1]; // keeps the degree
    ModelError error =
        ModelError.of(
            system,
            TransferFunction.of(start.lags().polynomial(c), start.lags().denominator()),
            response);
    Dnls.Result result = new Dnls().solve(matched ? error.withMatchedGain() : error);
    double norm = result.solution().residualNorm();
    List<String> warnings = new ArrayList<>(result.warnings());
    if (response == Response.STEP
        && !(Math.abs(result.model().gain() - system.gain()) <= 0.01 * Math.abs(system.gain()))) {
      warnings.add(
          format(
              "the transient leaves out the final value, and the model's gain is %.6g where the"
                  + " system's is %.6g: match the gain if that matters",
              result.model().gain(), system.gain()));
    }
    return new Reduction(
        result.model().monic(),
        norm,
        norm / error.codomain().norm(error.target()),
        result.solution(),
        List.copyOf(warnings));
  }

  /**
   * Climbs from one pole: adds the system's own modes to the best lower models, and fits linearly.
   */
  private List<Candidate> starts(TransferFunction system, int order, int degree, double gain) {
    List<Complex> poles = system.poles();
    double slowest = poles.get(0).abs(), fastest = poles.get(poles.size() - 1).abs();
    List<Lags> modes =
        new ArrayList<>(poles.stream().filter(p -> p.getImaginary() >= 0).map(Lags::mode).toList());
    DoubleStream.iterate(slowest / 10, w -> w < 30 * fastest, w -> w * 3)
        .forEach(w -> modes.addAll(List.of(new Lags(1 / w), Lags.pair(w, 0.5))));
    List<List<Lags>> ladder = new ArrayList<>(List.of(List.of(new Lags())));
    List<Candidate> best = List.of();
    for (int n = 1; n <= order; n++) {
      progress.accept(format("searching for starts with %d of %d poles", n, order));
      SpectralError error =
          new SpectralError(
              system, response, n, Math.min(degree, n - (degree == order ? 0 : 1)), gain);
      List<Candidate> grown = new ArrayList<>();
      for (Lags mode : modes) {
        if (mode.order() <= n) {
          ladder
              .get(n - mode.order())
              .forEach(lower -> grown.add(error.complete(lower.times(mode))));
        }
      }
      if (n == system.order()) {
        grown.add(error.complete(Lags.of(system.denominator())));
      }
      List<Candidate> field = Candidate.best(grown.stream(), 12);
      Stream<Candidate> fitted = field.stream().limit(4).map(start -> linearFits(error, start));
      best =
          Candidate.best(
              Candidate.race(Stream.concat(field.stream(), fitted), error::improve, 8, 5, 60)
                  .stream(),
              3);
      ladder.add(best.stream().map(Candidate::lags).toList());
    }
    return best;
  }

  private static Candidate linearFits(SpectralError error, Candidate start) {
    Lags lags = start.lags();
    for (int pass = 0; pass < 8; pass++) {
      lags = Objects.requireNonNullElse(error.linearFit(lags), lags);
    }
    return error.complete(lags);
  }
}
