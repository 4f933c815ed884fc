package dev.riesz.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code riesz identify} on frequency responses. */
class FrequencyResponsesTest {
  @TempDir Path folder;

  private Run run(String command) {
    return Run.of(folder, "identify " + command);
  }

  @Test
  void measuredResponsesReachTheBestKnownError() {
    String rest = " --weight absolute --delay none --json",
        rigol =
            "$frequency/rigol_bode.csv --frequency 1 --magnitude 2 --phase 3 --poles 1 --zeros 1"
                + rest;
    assertThat(
            run("$frequency/battery_impedance.csv --frequency 1 --real 2 --imaginary 3 --poles 7"
                    + " --zeros 7"
                    + rest)
                .number("rms"))
        .isCloseTo(2.84834e-4, within(1e-9));
    run(rigol).isRefusedFor("negative", "--magnitude-unit dB");
    assertThat(run(rigol + " --magnitude-unit dB").err()).contains("give --reverse-phase");
    assertThat(run(rigol + " --magnitude-unit dB --reverse-phase").number("rms"))
        .isCloseTo(0.0534964, within(1e-7));
  }

  @Test
  void frequenciesAreNeverTimes() {
    run("~bode-two-columns.csv").isRefusedFor("without a phase");
    run("~bode.csv --time 1").isRefusedFor("holds frequencies");
    run("~bode.csv --integrator").isRefusedFor("frequency response");
    run("$frequency/battery_impedance.csv").isRefusedFor("--frequency");
    assertThat(run("$frequency/rigol_bode.csv --poles 1").err()).contains("Bode");
  }

  /**
   * The format is given rad/s, Hz, kHz, the real and imaginary part and its negative, the magnitude
   * and its dB, and the phase in radians and degrees.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "omega (rad/s),Re,Im|%1$e,%4$e,%5$e|",
        "f / kHz,Magnitude,Phase [rad]|%3$e,%7$e,%9$e|",
        "freq/Hz,Re(Z)/Ohm,-Im(Z)/Ohm|%2$e,%4$e,%6$e|",
        "Frequency,Z'(a),Z''(b)|%2$e,%4$e,%5$e|",
        "Frequency (Hz),Amplitude (Vpp),Gain (dB),Phase (°)|%2$e,1,%8$e,%10$e|",
        "frequency_Hz,phase_deg,gain_dB|%2$e,%10$e,%8$e|",
        "Freq.\tV(a,b)|%2$e\t%4$e,%5$e|",
        "a,b,c|%2$e,%7$e,%10$e|--frequency a --magnitude b --phase c",
        "a,b,c|%1$e,%8$e,%9$e|--frequency 1 --magnitude 2 --phase 3 --frequency-unit rad/s"
            + " --magnitude-unit dB --phase-unit rad"
      })
  void unitsComeFromTheHeaderOrTheFlags(String header, String format, String flags)
      throws IOException {
    var text = new StringBuilder(header + "\n");
    for (double w = 3000; w > 1; w /= 1.3) {
      Complex g = new Complex(1, w / 50).reciprocal();
      text.append(
          String.format(
              Locale.ROOT,
              format + "%n",
              w,
              w / 2 / Math.PI,
              w / 2e3 / Math.PI,
              g.getReal(),
              g.getImaginary(),
              -g.getImaginary(),
              g.abs(),
              20 * Math.log10(g.abs()),
              g.getArgument(),
              Math.toDegrees(g.getArgument())));
    }
    Files.writeString(folder.resolve("f.csv"), text);
    assertThat(run("@f.csv --json" + (flags == null ? "" : " " + flags)).lag())
        .isCloseTo(0.02, within(1e-7));
  }
}
