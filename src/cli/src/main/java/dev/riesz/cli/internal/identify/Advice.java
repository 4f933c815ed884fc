package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Column;
import dev.riesz.identify.Fit;
import dev.riesz.identify.Identifier;
import dev.riesz.identify.Recording;
import dev.riesz.identify.internal.advice.IntegratorBalance;
import java.util.Arrays;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Warnings that name the options with which a record, the input and output in a {@link DataFile},
 * would fit far better.
 */
final class Advice {
  /** The trial with input and output swapped thins the record to this many rows, to stay cheap. */
  private static final int MAX_SWAP_ROWS = 4000;

  /** A shorter record is not tried swapped, since almost any model would fit it. */
  private static final int MIN_SWAP_ROWS = 10;

  /** The most poles in the swapped trial, which needs only a rough fit. */
  private static final int MAX_SWAP_POLES = 2;

  /**
   * A model without zeros that fits better than this, in per cent, is not suspected of swapped
   * columns.
   */
  private static final double GOOD_FIT = 90;

  /**
   * The swapped fit must exceed this, in per cent, so that one poor fit is not advised over
   * another.
   */
  private static final double MIN_SWAPPED_FIT = 60;

  /**
   * The swap is advised if it multiplies the misfit, 100 less the fit in per cent, by less than
   * this.
   */
  private static final double SWAPPED_MISFIT_RATIO = 0.5;

  /**
   * Another structure is said to fit much better if it multiplies the RMS residual by less than
   * this. It decides only the wording.
   */
  private static final double MUCH_BETTER_RATIO = 0.8;

  private Advice() {}

  /**
   * Names the flags that give another structure with as many poles, if the data clearly favour it.
   */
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
                          other.rms() < MUCH_BETTER_RATIO * fit.rms()
                              ? "fits much better"
                              : "is simpler and fits as well",
                          ModelText.number(other.rms(), 3),
                          ModelText.number(fit.rms(), 3));
            })
        .filter(text -> !text.isEmpty());
  }

  /**
   * Fits a thinned record with input and output exchanged, and advises that order if it does
   * clearly better. Swapped columns show the inverse of the system, which needs zeros, so a good
   * fit without any is not questioned.
   */
  static Optional<String> onSwappedColumns(DataFile data, Fit fit) {
    Column input = data.roles().input();
    if (input == null
        || data.recording().size() < MIN_SWAP_ROWS
        || (fit.fitPercent() > GOOD_FIT && fit.model().dynamics().numerator().length == 1)) {
      return Optional.empty();
    }
    Recording all = data.recording();
    int stride = 1 + all.size() / MAX_SWAP_ROWS;
    UnaryOperator<double[]> thin =
        values ->
            IntStream.iterate(0, k -> k < values.length, k -> k + stride)
                .mapToDouble(k -> values[k])
                .toArray();
    double[] u = thin.apply(all.output()), y = thin.apply(all.input());
    // Nothing can be fitted if thinning left a signal constant, or the input moves only at the end.
    if (Stream.of(Arrays.copyOf(u, u.length - 2), y)
        .anyMatch(values -> Arrays.stream(values).allMatch(v -> v == values[0]))) {
      return Optional.empty();
    }
    double percent =
        new Identifier()
            .withZeros(0)
            .search(Recording.of(thin.apply(all.time()), u, y), MAX_SWAP_POLES)
            .chosen()
            .fitPercent();
    boolean simpler = fit.model().dynamics().numerator().length > 1 && percent > fit.fitPercent();
    boolean muchBetter = 100 - percent < SWAPPED_MISFIT_RATIO * (100 - fit.fitPercent());
    return percent > MIN_SWAPPED_FIT && (simpler || muchBetter)
        ? Optional.of(
            "input and output were told apart by position alone, and the other way round fits better, %.1f %% against %.1f %%: try --input %d --output %d"
                .formatted(
                    percent, fit.fitPercent(), data.roles().output().number(), input.number()))
        : Optional.empty();
  }

  /**
   * Names the input at which an integrating system rests, if it is not the one that was assumed.
   */
  static Optional<String> onRestingInput(Identifier identifier, DataFile data, Fit fit) {
    return IntegratorBalance.find(identifier, data.recording(), fit).stream()
        .mapToObj(
            input ->
                "the output integrates the input's distance from about %s: try --integrator --input-before %<s"
                    .formatted(ModelText.number(input, 5)))
        .findFirst();
  }
}
