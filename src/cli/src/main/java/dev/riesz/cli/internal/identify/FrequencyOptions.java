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

  boolean isAsked() {
    return !choice().names().isEmpty()
        || reversePhase
        || Stream.of(frequencyUnit, magnitudeUnit, phaseUnit, weight).anyMatch(Objects::nonNull);
  }

  Spectrum.Choice choice() {
    return new Spectrum.Choice(
        frequency, real, imaginary, magnitude, phase, frequencyUnit, magnitudeUnit, phaseUnit);
  }

  FrequencyReport fit(
      Path file, Spectrum spectrum, FrequencyIdentifier plain, @Nullable Integer poles) {
    FrequencyIdentifier identifier = weight == Weight.ABSOLUTE ? plain.withAbsoluteWeight() : plain;
    FrequencyResponse
        read = FrequencyResponse.of(spectrum.omega(), spectrum.real(), spectrum.imaginary()),
        data = reversePhase ? read.conjugate() : read;
    FrequencyFit fit =
        poles == null ? identifier.search(data, Identifier.MAX_POLES) : identifier.fit(data, poles);
    List<String> warnings = new ArrayList<>(fit.warnings());
    if (fit.fitPercent() < 99.9) {
      FrequencyFit other =
          poles == null
              ? identifier.search(data.conjugate(), Math.max(fit.dynamics().order(), 3))
              : identifier.fit(data.conjugate(), poles);
      double ratio = other.solution().residualNorm() / fit.solution().residualNorm();
      if (ratio < 0.5 || (ratio < 1.2 && other.dynamics().order() + 1 < fit.dynamics().order())) {
        warnings.add(
            "the phase fits far better with its sign reversed (%s, RMS %s in place of %s): %s --reverse-phase, unless the system is unstable, which looks the same and cannot be fitted"
                .formatted(
                    ModelText.structure(other.dynamics()),
                    ModelText.number(other.rms(), 3),
                    ModelText.number(fit.rms(), 3),
                    reversePhase ? "leave out" : "give"));
      }
    }
    return new FrequencyReport(
        file, spectrum, data, weight == Weight.ABSOLUTE ? "absolute" : "relative", fit, warnings);
  }
}
