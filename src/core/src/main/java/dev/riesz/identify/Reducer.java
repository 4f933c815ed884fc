package dev.riesz.identify;

import static dev.riesz.internal.Checks.format;
import static dev.riesz.internal.Checks.require;

import dev.riesz.identify.internal.Candidate;
import dev.riesz.identify.internal.frequency.SpectralError;
import dev.riesz.identify.internal.frequency.WeightedResponse;
import dev.riesz.internal.Checks;
import dev.riesz.internal.PolynomialZeros;
import dev.riesz.internal.Polynomials;
import dev.riesz.internal.Vectors;
import dev.riesz.signal.Dnls;
import dev.riesz.signal.ModelError;
import dev.riesz.signal.Response;
import dev.riesz.signal.SignalSpace;
import dev.riesz.signal.TransferFunction;
import dev.riesz.signal.internal.Lags;
import dev.riesz.signal.internal.Panels;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Solution;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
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

  private static final int LARGE_GRID = 1 << 14;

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
   * Returns the model with this many poles. Unstable poles that cancel against zeros do not count.
   * For the impulse response a feedthrough is kept as it is, and the error is that of the rest.
   *
   * @throws IllegalArgumentException if the system is unstable, or its response is zero
   */
  public Reduction reduce(TransferFunction system, int order) {
    TransferFunction stable = system.cancelUnstablePoles();
    double[] top = stable.numerator(), bottom = stable.denominator();
    if (response == Response.STEP || top.length < bottom.length) {
      Reduction found = reduceInL2(stable, order);
      boolean exact =
          order == stable.order() && order < system.order() && found.relativeError() < 1e-12;
      return exact ? new Reduction(stable.monic(), 0, 0, found.solution(), List.of()) : found;
    }
    require(
        zeros < 0 || zeros == order,
        "the model keeps the system's feedthrough, so it has %d zeros and not %d",
        order,
        zeros);
    double through = top[0] / bottom[0];
    Reduction rest =
        new Reducer(-1, response, matchGain, progress)
            .reduceInL2(
                TransferFunction.of(
                    Vectors.tabulate(top.length, k -> k == 0 ? 0 : top[k] - through * bottom[k]),
                    bottom),
                order);
    double[] den = rest.model().denominator();
    return new Reduction(
        TransferFunction.of(
            Vectors.combine(
                1,
                Polynomials.pad(rest.model().numerator(), den.length),
                through,
                den,
                new double[den.length]),
            den),
        rest.error(),
        rest.relativeError(),
        rest.solution(),
        rest.warnings());
  }

  private Reduction reduceInL2(TransferFunction system, int order) {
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
    require(
        system.poles().stream().allMatch(p -> p.getReal() < -1e-12 * p.abs()),
        "the system is not stable: %s has a pole on the imaginary axis, to within rounding",
        system);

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
        progress.accept("refining a model");
        try {
          Reduction next = refine(system, start, gain);
          best =
              best == null
                      || next.error()
                          < best.error() * (best.solution().converged() ? 1 - 1e-9 : 1 + 1e-6)
                  ? next
                  : best;
        } catch (IllegalArgumentException e) {
          refusal = e; // another start may fare better
        }
      }
    }
    if (best == null) {
      throw refusal;
    }
    return best;
  }

  /**
   * Stepan's method on the Cayley grid, unless poles far apart or near the axis make that grid
   * large.
   */
  private Reduction refine(TransferFunction system, Candidate start, double gain) {
    double[] c = start.c().clone();
    c[c.length - 1] =
        c[c.length - 1] == 0 ? 1e-14 * Vectors.maxAbs(c) : c[c.length - 1]; // keeps the degree
    TransferFunction model =
        TransferFunction.of(start.lags().polynomial(c), start.lags().denominator());
    DoubleSummaryStatistics sizes =
        Stream.concat(system.poles().stream(), model.poles().stream())
            .mapToDouble(Complex::abs)
            .summaryStatistics();
    SignalSpace large = SignalSpace.of(Math.sqrt(sizes.getMin() * sizes.getMax()), LARGE_GRID);
    if (!large.resolves(system, 1e-14) || !large.resolves(model, 1e-14)) {
      return refineOnPanels(system, start, gain);
    }
    ModelError error = ModelError.of(system, model, response);
    Dnls.Result result = new Dnls().solve(Double.isNaN(gain) ? error : error.withMatchedGain());
    return reduction(
        system,
        result.model(),
        result.solution(),
        error.codomain().norm(error.target()),
        result.warnings());
  }

  /** The panels are refined again for as long as the model's poles move out of their reach. */
  private Reduction refineOnPanels(TransferFunction system, Candidate start, double gain) {
    Candidate model = start;
    Panels panels =
        Panels.around(system.poles()).refinedFor(PolynomialZeros.of(start.lags().denominator()));
    for (int round = 0; ; round++) {
      WeightedResponse samples =
          WeightedResponse.quadrature(system, response, panels.frequencies, panels.weights);
      SpectralError error =
          new SpectralError(samples, response, start.lags().order(), start.c().length - 1, gain, 0);
      Solution<double[]> solution =
          new LevenbergMarquardt()
              .withTolerance(1e-7)
              .withMaxIterations(200)
              .solve(error.problem(error.encode(model)));
      model = error.decode(solution);
      int count = panels.count();
      panels = panels.refinedFor(PolynomialZeros.of(model.lags().denominator()));
      if (panels.count() == count) {
        return reduction(
            system,
            TransferFunction.of(model.lags().polynomial(model.c()), model.lags().denominator()),
            solution,
            samples.norm(),
            List.of());
      }
      require(
          round < 8,
          "the model's poles run off to the imaginary axis or to infinity: try a lower order");
    }
  }

  private Reduction reduction(
      TransferFunction system,
      TransferFunction model,
      Solution<double[]> solution,
      double norm,
      List<String> doubts) {
    List<String> warnings = new ArrayList<>(doubts);
    if (response == Response.STEP
        && !(Math.abs(model.gain() - system.gain()) <= 0.01 * Math.abs(system.gain()))) {
      warnings.add(
          format(
              "the transient leaves out the final value, and the model's gain is %.6g where the"
                  + " system's is %.6g: match the gain if that matters",
              model.gain(), system.gain()));
    }
    return new Reduction(
        model.monic(),
        solution.residualNorm(),
        solution.residualNorm() / norm,
        solution,
        List.copyOf(warnings));
  }

  /**
   * Climbs from one pole: adds the system's own modes to the best lower models, and fits linearly.
   */
  private List<Candidate> starts(TransferFunction system, int order, int degree, double gain) {
    List<Complex> poles = system.poles();
    List<Lags> modes =
        new ArrayList<>(poles.stream().filter(p -> p.getImaginary() >= 0).map(Lags::mode).toList());
    modes.addAll(
        SpectralError.modes(poles.get(0).abs() / 10, 30 * poles.get(poles.size() - 1).abs()));
    WeightedResponse samples = WeightedResponse.rough(system, response);
    List<Candidate> best = List.of(Candidate.empty(0)), before = List.of();
    for (int n = 1; n <= order; n++) {
      progress.accept(format("searching for starts with %d of %d poles", n, order));
      SpectralError error =
          new SpectralError(
              samples, response, n, Math.min(degree, n - (degree == order ? 0 : 1)), gain, 0);
      List<Candidate> next =
          error.grow(
              modes,
              best,
              before,
              n == system.order()
                  ? List.of(error.complete(Lags.of(system.denominator()), 0))
                  : List.of(),
              5);
      before = best;
      best = next;
    }
    return best;
  }
}
