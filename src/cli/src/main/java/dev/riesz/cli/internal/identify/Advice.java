package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.identify.Fit;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.ProcessModel;
import dev.riesz.identify.Recording;
import dev.riesz.signal.TransferFunction;
import java.util.Arrays;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.stat.regression.OLSMultipleLinearRegression;

/** Warnings that name the options with which a record would fit far better. */
final class Advice {
  private static final int MOST_ROWS = 4000;

  private Advice() {}

  static Optional<String> onStructure(Identifier identifier, DataFile data, Fit fit) {
    return identifier
        .alternative(data.recording(), fit)
        .map(
            other -> {
              int zeros = other.model().dynamics().numerator().length - 1;
              var flags = new StringJoiner(" ");
              if (zeros != fit.model().dynamics().numerator().length - 1) {
                flags.add("--zeros " + zeros);
              }
              if (other.model().integrates() && !fit.model().integrates()) {
                flags.add("--integrator");
              }
              if (other.hasInitialState() && !fit.hasInitialState()) {
                flags.add("--initial-state");
              }
              if (other.inputBefore() != fit.inputBefore()) {
                flags.add("--input-before 0");
              }
              return flags.length() == 0
                  ? ""
                  : "with %s the model %s: the RMS residual is %s in place of %s"
                      .formatted(
                          flags,
                          other.rms() < 0.8 * fit.rms()
                              ? "fits much better"
                              : "is simpler and fits as well",
                          ModelText.number(other.rms(), 3),
                          ModelText.number(fit.rms(), 3));
            })
        .filter(text -> !text.isEmpty());
  }

  /**
   * Tries input and output the other way round, on a part of the rows. An inverse needs zeros, so a
   * good fit without any is left alone.
   */
  static Optional<String> onOrder(DataFile data, Fit fit) {
    Column input = data.roles().input();
    if (input == null
        || data.recording().size() < 10
        || (fit.fitPercent() > 90 && fit.model().dynamics().numerator().length == 1)) {
      return Optional.empty();
    }
    Recording all = data.recording();
    int stride = 1 + all.size() / MOST_ROWS;
    UnaryOperator<double[]> thin =
        values ->
            IntStream.iterate(0, k -> k < values.length, k -> k + stride)
                .mapToDouble(k -> values[k])
                .toArray();
    double[] u = thin.apply(all.output()), y = thin.apply(all.input());
    if (Stream.of(Arrays.copyOf(u, u.length - 2), y)
        .anyMatch(values -> Arrays.stream(values).allMatch(v -> v == values[0]))) {
      return Optional.empty();
    }
    double percent =
        new Identifier()
            .withZeros(0)
            .search(Recording.of(thin.apply(all.time()), u, y), 2)
            .chosen()
            .fitPercent();
    boolean simpler = fit.model().dynamics().numerator().length > 1 && percent > fit.fitPercent();
    return percent > 60 && (simpler || 100 - percent < 0.5 * (100 - fit.fitPercent()))
        ? Optional.of(
            "input and output were told apart by position alone, and the other way round fits better, %.1f %% against %.1f %%: try --input %d --output %d"
                .formatted(
                    percent, fit.fitPercent(), data.roles().output().number(), input.number()))
        : Optional.empty();
  }

  /**
   * An integrator is at rest at one input alone, which need not be the first. This looks for that
   * input where a model integrates, or imitates that.
   */
  static Optional<String> onBalance(Identifier identifier, DataFile data, Fit fit) {
    double[] t = data.recording().time(),
        y = data.recording().output(),
        u = data.recording().input();
    boolean slow = fit.model().dynamics().poles().get(0).abs() * (t[t.length - 1] - t[0]) < 0.3;
    if (!slow
        || t.length < 20
        || t.length > 10 * MOST_ROWS
        || Arrays.stream(u).allMatch(v -> v == u[0])) {
      return Optional.empty();
    }
    double[] bottom = fit.model().dynamics().denominator();
    bottom[bottom.length - 1] = 0;
    var rising = TransferFunction.of(fit.model().dynamics().numerator(), bottom);
    if (!TransferFunction.of(new double[] {1}, Arrays.copyOf(bottom, bottom.length - 1))
        .isStable()) {
      return Optional.empty();
    }
    // The imitation has the right lags, so only the drift is left to find.
    var model = new ProcessModel(rising, fit.model().delay(), 0);
    double balance =
        fit.inputBefore()
            - ratio(
                y,
                model.simulate(data.recording().withInputBefore(fit.inputBefore())),
                model.simulate(Recording.ofStepResponse(t, y)));
    if (!Double.isFinite(balance)) {
      return Optional.empty();
    }
    Fit best =
        identifier
            .withIntegrator(true)
            .withInitialState(true)
            .withZeros(0)
            .fit(data.recording().withInputBefore(balance), Math.max(2, rising.order()));
    boolean helps =
        best.rms() < (fit.model().integrates() && fit.warnings().isEmpty() ? 0.8 : 1.5) * fit.rms()
            && Math.abs(balance - fit.inputBefore())
                > 0.01
                    * (Arrays.stream(u).max().orElseThrow() - Arrays.stream(u).min().orElseThrow());
    return helps
        ? Optional.of(
            "the output integrates the input's distance from about %s: try --integrator --input-before %<s"
                .formatted(ModelText.number(balance, 5)))
        : Optional.empty();
  }

  /**
   * The weight of the second signal over that of the first, when both and a constant are fitted to
   * y. NaN if they are alike.
   */
  private static double ratio(double[] y, double[] first, double[] second) {
    var regression = new OLSMultipleLinearRegression();
    regression.newSampleData(
        y,
        IntStream.range(0, y.length)
            .mapToObj(k -> new double[] {first[k], second[k]})
            .toArray(double[][]::new));
    try {
      double[] weights = regression.estimateRegressionParameters();
      return weights[2] / weights[1];
    } catch (MathIllegalArgumentException e) {
      return Double.NaN;
    }
  }
}
