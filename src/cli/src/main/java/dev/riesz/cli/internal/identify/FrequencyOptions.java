package dev.riesz.cli.internal.identify;

import dev.riesz.cli.internal.command.ModelText;
import dev.riesz.cli.internal.table.Spectrum;
import dev.riesz.identify.FrequencyFit;
import dev.riesz.identify.FrequencyIdentifier;
import dev.riesz.identify.FrequencyResponse;
import dev.riesz.identify.Identifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options of {@code riesz identify} for a frequency response, and their call to the library.
 */
final class FrequencyOptions {

  /** From this fit on, in per cent, the opposite sign of the phase is not worth a second fit. */
  private static final double NEAR_PERFECT_FIT = 99.9;

  /**
   * The search with the opposite sign goes up to at least this many poles, even if the first chose
   * fewer. More would take longer.
   */
  private static final int MIN_REVERSED_POLES = 3;

  /**
   * The opposite sign is advised if it multiplies the residual norm by less than this. Nearer to 1,
   * chance differences between two poor fits would give warnings.
   */
  private static final double FAR_BETTER_RATIO = 0.5;

  /**
   * It is also advised if it saves at least two poles, and multiplies the residual norm by less
   * than this.
   */
  private static final double AS_GOOD_RATIO = 1.2;

  enum Weight {
    RELATIVE,
    ABSOLUTE
  }

  @Option(
      names = "--frequency",
      paramLabel = "C",
      description = "The column of frequencies, for a frequency response.")
  @Nullable String frequency;

  @Option(names = "--magnitude", paramLabel = "C", description = "Its column of magnitudes.")
  @Nullable String magnitude;

  @Option(names = "--phase", paramLabel = "C", description = "Its column of phases.")
  @Nullable String phase;

  @Option(names = "--real", paramLabel = "C", description = "Or its column of real parts.")
  @Nullable String real;

  @Option(names = "--imaginary", paramLabel = "C", description = "And of imaginary parts.")
  @Nullable String imaginary;

  @Option(
      names = "--frequency-unit",
      paramLabel = "Hz|kHz|MHz|rad/s",
      description = "Default: as in the header, or Hz.")
  @Nullable String frequencyUnit;

  @Option(
      names = "--magnitude-unit",
      paramLabel = "dB|plain",
      description = "Default: as in the header, or plain.")
  @Nullable String magnitudeUnit;

  @Option(
      names = "--phase-unit",
      paramLabel = "deg|rad",
      description = "Default: as in the header, or deg.")
  @Nullable String phaseUnit;

  @Option(names = "--reverse-phase", description = "Change the sign of the phase.")
  boolean reversePhase;

  @Option(
      names = "--weight",
      paramLabel = "relative|absolute",
      description = "The error to minimise (default: relative).")
  @Nullable Weight weight;

  /**
   * Returns whether the user gave any of these options, which makes the file a frequency response.
   */
  boolean anyGiven() {
    return !choice().names().isEmpty()
        || reversePhase
        || Stream.of(frequencyUnit, magnitudeUnit, phaseUnit, weight).anyMatch(Objects::nonNull);
  }

  Spectrum.Choice choice() {
    return new Spectrum.Choice(
        frequency, real, imaginary, magnitude, phase, frequencyUnit, magnitudeUnit, phaseUnit);
  }

  /**
   * Fits the response. Conventions for the sign of the phase differ, so it also fits the complex
   * conjugate of the data, and warns if that does far better.
   *
   * @param poles the number of poles, or null to search for it
   */
  FrequencyReport fit(
      Path file, Spectrum spectrum, FrequencyIdentifier base, @Nullable Integer poles) {
    FrequencyIdentifier identifier = weight == Weight.ABSOLUTE ? base.withAbsoluteWeight() : base;
    FrequencyResponse
        read = FrequencyResponse.of(spectrum.omega(), spectrum.real(), spectrum.imaginary()),
        data = reversePhase ? read.conjugate() : read;
    FrequencyFit fit =
        poles == null ? identifier.search(data, Identifier.MAX_POLES) : identifier.fit(data, poles);
    List<String> warnings = new ArrayList<>(fit.warnings());
    if (fit.fitPercent() < NEAR_PERFECT_FIT) {
      FrequencyFit reversed =
          poles == null
              ? identifier.search(
                  data.conjugate(), Math.max(fit.dynamics().order(), MIN_REVERSED_POLES))
              : identifier.fit(data.conjugate(), poles);
      double ratio = reversed.solution().residualNorm() / fit.solution().residualNorm();
      boolean muchSimpler = reversed.dynamics().order() + 1 < fit.dynamics().order();
      if (ratio < FAR_BETTER_RATIO || (ratio < AS_GOOD_RATIO && muchSimpler)) {
        warnings.add(
            "the phase fits far better with its sign reversed (%s, RMS %s in place of %s): %s --reverse-phase, unless the system is unstable, which looks the same and cannot be fitted"
                .formatted(
                    ModelText.structure(reversed.dynamics()),
                    ModelText.number(reversed.rms(), 3),
                    ModelText.number(fit.rms(), 3),
                    reversePhase ? "leave out" : "give"));
      }
    }
    return new FrequencyReport(
        file, spectrum, data, weight == Weight.ABSOLUTE ? "absolute" : "relative", fit, warnings);
  }
}
