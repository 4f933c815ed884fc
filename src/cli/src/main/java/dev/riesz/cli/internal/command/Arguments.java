package dev.riesz.cli.internal.command;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import picocli.CommandLine.TypeConversionException;

/** Parses the values of options, and words the errors in them and in the files that they name. */
public final class Arguments {
  private Arguments() {}

  /** Reads a finite decimal number. */
  public static double number(String text) {
    try {
      // Unlike Double.parseDouble, this refuses "NaN" and "2d".
      double value = new BigDecimal(text.strip().replace('−', '-')).doubleValue();
      if (Double.isFinite(value)) {
        return value;
      }
      throw new TypeConversionException("'" + text + "' is too large");
    } catch (NumberFormatException e) {
      throw new TypeConversionException("'" + text + "' is not a number such as 0.5 or 2e-3");
    }
  }

  /** Reads "1,4", or "[1 4]" as pasted from MATLAB. */
  public static double[] coefficients(String option, String text) {
    String list = text.strip().replaceFirst("^\\[(.*)]$", "$1").strip();
    try {
      return Arrays.stream(list.split("\\s*,\\s*|\\s+", -1))
          .mapToDouble(Arguments::number)
          .toArray();
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(
          option + " takes coefficients such as 1,4,3, but " + e.getMessage(), e);
    }
  }

  /** Reads a fixed delay, of which "none" is 0. */
  public static double delay(String text) {
    try {
      return text.equalsIgnoreCase("none") ? 0 : number(text);
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(
          "--delay takes auto, none or a time, but " + e.getMessage(), e);
    }
  }

  /** Work on a file's content, which may be refused with an {@link IllegalArgumentException}. */
  public interface Reading<T> {
    T get() throws IOException;
  }

  /** Puts a file's name before any complaint about its content. */
  public static <T> T withFileName(Path file, Reading<T> reading) throws IOException {
    try {
      return reading.get();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
    }
  }
}
