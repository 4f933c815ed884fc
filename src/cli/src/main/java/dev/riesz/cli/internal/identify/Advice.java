package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.identify.Fit;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import java.util.Arrays;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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
   * Names the input at which an integrating system rests, if it is not the one that was assumed.
   */
  static Optional<String> onBalance(Identifier identifier, DataFile data, Fit fit) {
    return identifier.balancingInput(data.recording(), fit).stream()
        .mapToObj(
            input ->
                "the output integrates the input's distance from about %s: try --integrator --input-before %<s"
                    .formatted(ModelText.number(input, 5)))
        .findFirst();
  }
}
