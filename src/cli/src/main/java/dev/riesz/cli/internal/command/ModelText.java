package dev.riesz.cli.internal.command;

import static java.util.stream.Collectors.joining;

import dev.riesz.identify.Estimate;
import dev.riesz.identify.Fit;
import dev.riesz.signal.TransferFunction;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Formats numbers, models and estimates for the text and JSON reports of both commands. */
public final class ModelText {

  /** The significant digits of a number that is meant to be read. */
  private static final int REPORT_DIGITS = 6;

  /**
   * The significant digits of a number to be pasted into a program. They are more, since poles can
   * be sensitive to a polynomial's coefficients.
   */
  private static final int PASTE_DIGITS = 10;

  /** The least decimal exponent of a number that is written without one, as 0.0001 is. */
  private static final int MIN_PLAIN_EXPONENT = -4;

  /** The greatest such exponent. Beyond these two, the zeros are hard to count. */
  private static final int MAX_PLAIN_EXPONENT = 6;

  /**
   * The order of the Padé approximation of a delay. A higher one holds to higher frequencies, but
   * adds more poles.
   */
  private static final int PADE_ORDER = 5;

  private ModelText() {}

  public static String number(double x) {
    return number(x, REPORT_DIGITS);
  }

  /** Rounds to the given number of significant digits, and drops trailing zeros. */
  public static String number(double x, int digits) {
    if (!Double.isFinite(x)) {
      return Double.toString(x);
    }
    BigDecimal rounded = BigDecimal.valueOf(x).round(new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= MIN_PLAIN_EXPONENT && exponent <= MAX_PLAIN_EXPONENT
        ? rounded.toPlainString()
        : rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  public static String count(int n, String noun) {
    return n + " " + noun + (n == 1 ? "" : "s");
  }

  /** Returns a phrase such as "2 poles, 1 zero". */
  public static String structure(TransferFunction g) {
    int zeros = g.numerator().length - 1;
    return count(g.order(), "pole") + (zeros == 0 ? "" : ", " + count(zeros, "zero"));
  }

  public static String formula(TransferFunction g, double delay) {
    return "G(s) = " + g.monic() + (delay == 0 ? "" : " * exp(-" + number(delay) + " s)");
  }

  /** Returns one line of a report's table of names and values. */
  public static String row(String name, String value) {
    return "  %-22s %s".formatted(name, value).stripTrailing() + System.lineSeparator();
  }

  /** Returns lines for MATLAB and for python-control, which has no exact dead time. */
  public static String paste(TransferFunction g, double delay) {
    String lists = list(g.monic().numerator()) + ", " + list(g.monic().denominator());
    String lag = number(delay, PASTE_DIGITS);
    return "MATLAB:  G = tf(%s%s)%nPython:  G = control.tf(%s)%s"
        .formatted(
            lists,
            delay == 0 ? "" : ", 'InputDelay', " + lag,
            lists,
            delay == 0 ? "" : " * control.tf(*control.pade(" + lag + ", " + PADE_ORDER + "))");
  }

  /** Starts the JSON object with the keys that the commands share. */
  public static Json json(TransferFunction g, Solution<?> solution) {
    return putVerdict(
        new Json().put("num", g.monic().numerator()).put("den", g.monic().denominator()), solution);
  }

  /** Adds the keys that say whether the solver converged, and why it stopped. */
  public static Json putVerdict(Json json, Solution<?> solution) {
    return putVerdict(json, solution.stopReason(), solution.message());
  }

  public static Json putVerdict(Json json, StopReason reason, String message) {
    return json.put("converged", reason.converged())
        .put("stop", reason.name().toLowerCase(Locale.ROOT))
        .put("message", message);
  }

  public static List<Json> json(List<Estimate> estimates, boolean errors) {
    return estimates.stream()
        .map(
            e -> {
              Json json = new Json().put("name", e.name()).put("value", e.value());
              return errors ? json.put("standardError", e.standardError()) : json;
            })
        .toList();
  }

  private static String list(double[] values) {
    return Arrays.stream(values)
        .mapToObj(x -> number(x, PASTE_DIGITS))
        .collect(joining(", ", "[", "]"));
  }

  /** Words a standard error, which the library gives as NaN for a value on a bound. */
  private static String uncertainty(Estimate estimate) {
    double error = estimate.standardError();
    if (Double.isNaN(error)) {
      return "(on a bound)";
    }
    return Double.isInfinite(error)
        ? "(not determined)"
        : error == 0 ? "" : "+/- " + number(error, 2);
  }

  public static String score(double percent, double rms) {
    return "%.2f %%, RMS residual %s".formatted(percent, number(rms));
  }

  public static String rows(List<Estimate> estimates) {
    return estimates.stream()
        .map(e -> row(e.name(), "%-13s %s".formatted(number(e.value()), uncertainty(e))))
        .collect(joining());
  }

  /** Lists a fit's zeros, integrator and initial state, each after a comma, where it has them. */
  public static String extras(Fit fit) {
    int zeros = fit.model().dynamics().numerator().length - 1;
    return (zeros == 0 ? "" : ", " + count(zeros, "zero"))
        + (fit.model().integrates() ? ", an integrator (counted as a pole)" : "")
        + (fit.hasInitialState() ? ", an initial state" : "");
  }

  public static String structure(Fit fit) {
    return count(fit.model().dynamics().order(), "pole") + extras(fit);
  }

  /** Returns lines for the system whose impulse response is a fit's free response. */
  public static String pasteFreeResponse(Fit fit) {
    String lists = list(fit.initialResponse()) + ", " + list(fit.model().dynamics().denominator());
    return "%nThe initial state adds the impulse response of G0, from the first row on.%nMATLAB:  G0 = tf(%s)%nPython:  G0 = control.tf(%s)"
        .formatted(lists, lists);
  }
}
