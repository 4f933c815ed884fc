package dev.riesz.cli.internal.table;

import dev.riesz.cli.internal.text.Line;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A frequency response, taken from the complete rows of a table. The user's options or else the
 * headings choose the columns and their units. The result is in rad/s, with real and imaginary
 * parts.
 *
 * <p>The other thing that a table can hold is a record: an input and an output sampled in time,
 * which {@link Samples} reads. The static tests here tell the two apart.
 */
public final class Spectrum {
  /**
   * What the user asked to read: columns by name or number, and units. Null leaves the choice to
   * the file.
   */
  public record Choice(
      @Nullable String frequency,
      @Nullable String real,
      @Nullable String imaginary,
      @Nullable String magnitude,
      @Nullable String phase,
      @Nullable String frequencyUnit,
      @Nullable String magnitudeUnit,
      @Nullable String phaseUnit) {
    /** Returns the columns that are named. */
    public List<String> names() {
      return Stream.of(frequency, real, imaginary, magnitude, phase)
          .filter(Objects::nonNull)
          .toList();
    }
  }

  /**
   * Matches headings such as Re, Zreal, Realteil and Z'. Each pattern is tried on a column's name
   * followed by its unit.
   */
  private static final Pattern REAL =
      Pattern.compile("(?i).*(?<!\\p{L})(z?re|z?real|realteil)(?!\\p{L}).*|[^']*\\p{L}'(?!').*");

  /** Matches headings such as Im, Zimag, Imaginary and Z''. */
  private static final Pattern IMAGINARY =
      Pattern.compile("(?i).*(?<!\\p{L})(z?im|z?imag\\p{L}*)(?!\\p{L}).*|.*\\p{L}(''|\").*");

  /** Matches headings that mark the magnitude of the response itself, such as Gain, dB and |Z|. */
  private static final Pattern GAIN =
      Pattern.compile("(?i).*(gain|(?<!\\p{L})db(?!\\p{L})|\\|.+\\|).*");

  /**
   * Matches headings that may mark any magnitude, such as Mag, Amplitude, Betrag, Zmod and abs, but
   * not Imag.
   */
  private static final Pattern MAGNITUDE =
      Pattern.compile("(?i).*(mag(?<!imag)|ampl|betrag|modul|zmod|(?<!\\p{L})abs).*");

  /** Matches headings such as Phase, Angle, Zphz, φ, deg and rad, but not rad/s. */
  private static final Pattern PHASE =
      Pattern.compile(
          "(?i).*(phas|fase|angle|zphz|φ|θ|°|(?<!\\p{L})(phi|arg|deg\\p{L}*|rad)(?![\\p{L}/])).*");

  /**
   * The least ln(highest / lowest) of a logarithmic sweep, about a decade and a half. Over a short
   * range, even steps also have nearly one ratio.
   */
  private static final double MIN_SWEEP_LOG_RANGE = 3.4;

  /**
   * How far the logarithm of a step's ratio may be from the mean, relatively. It admits rounded
   * frequencies such as 1, 2, 5, 10.
   */
  private static final double SWEEP_STEP_TOLERANCE = 0.35;

  /** The fraction of a sweep's steps that must be within the tolerance, which allows a few gaps. */
  private static final double MIN_REGULAR_STEPS = 0.9;

  /**
   * The least ratio of last to first frequency for unnamed columns to look like a Bode plot. Lower
   * values would give false warnings for more records.
   */
  private static final double MIN_BODE_RATIO = 20;

  /**
   * The phase lag, in degrees, that such a plot's phase must exceed somewhere. One pole gives it at
   * its corner frequency.
   */
  private static final double MIN_BODE_LAG = 45;

  /**
   * The largest change of such a plot's magnitude between rows, as a fraction of its range. A
   * record's input usually jumps by more.
   */
  private static final double MAX_BODE_JUMP = 0.4;

  /** A phase without a unit may be in radians if it stays below this, which is just over 2π. */
  private static final double MAX_RADIAN_PHASE = 6.3;

  /** A phase that stays below this is nearly zero in either unit, and gives no warning. */
  private static final double MIN_RADIAN_PHASE = 0.3;

  private final Table table;
  private final Map<String, Column> columns = new LinkedHashMap<>();

  /**
   * The unit of each role, for the report. The key "role sign" holds the note of a changed sign.
   */
  private final Map<String, String> units = new HashMap<>();

  private final double[] omega;
  private final double[] real;
  private final double[] imaginary;

  private Spectrum(Table table, Choice asked) {
    this.table = table;
    boolean polar = chooseColumns(asked);
    double[] w = frequencies(asked.frequencyUnit()),
        first = signedValues(polar ? "magnitude" : "real"),
        second = signedValues(polar ? "phase" : "imaginary");
    if (polar) {
      polarToCartesian(first, second, asked);
    }
    int[] kept =
        Samples.completeRows(table, IntStream.range(0, w.length).toArray(), w, first, second);
    if (kept.length < Samples.MIN_ROWS) {
      throw new IllegalArgumentException(
          "too few rows: %d complete, and at least %d are needed"
              .formatted(kept.length, Samples.MIN_ROWS));
    }
    omega = Samples.pick(w, kept);
    real = Samples.pick(first, kept);
    imaginary = Samples.pick(second, kept);
  }

  /** Takes the columns that the user asks for, or that the table suggests. */
  public static Spectrum of(Table table, Choice asked) {
    return new Spectrum(table, asked);
  }

  /**
   * Returns whether the headings say that a table is a frequency response. Row numbers aside, some
   * column must be named as a frequency, and then:
   *
   * <ul>
   *   <li>If the first column is one, a phase or an imaginary part settles it, even beside a time,
   *       since an analyser may log the time of each point. Without either there must be no times,
   *       in a column or as a sample time in the header, since a drive may log its frequency
   *       against time.
   *   <li>Otherwise there must be a phase or an imaginary part, no column of times, and no unit of
   *       time on the first column.
   * </ul>
   */
  public static boolean isIn(Table table) {
    List<Column> columns = table.measured().stream().filter(c -> !c.countsRows()).toList();
    if (columns.isEmpty() || columns.stream().noneMatch(c -> c.heading.saysFrequency())) {
      return false;
    }
    boolean hasPhaseOrImaginary =
        columns.stream().anyMatch(c -> says(c, PHASE) || says(c, IMAGINARY));
    boolean hasTimeColumn =
        columns.stream()
            .anyMatch(c -> c.heading.saysTime() || c.heading.saysT() || c.timeline != null);
    return columns.get(0).heading.saysFrequency()
        ? hasPhaseOrImaginary || (!hasTimeColumn && !Roles.timesComeFromHeader(table))
        : hasPhaseOrImaginary && !hasTimeColumn && !columns.get(0).heading.hasTimeUnit();
  }

  /**
   * Returns whether a column's values step by about one ratio, over more than a decade and a half.
   */
  static boolean isLogarithmicSweep(Column column) {
    int n = column.count();
    double mean = Math.log(column.get(n - 1) / column.get(0)) / (n - 1);
    return Math.abs(mean) * (n - 1) > MIN_SWEEP_LOG_RANGE
        && IntStream.range(1, n)
                .filter(
                    i ->
                        Math.abs(Math.log(column.get(i) / column.get(i - 1)) / mean - 1)
                            < SWEEP_STEP_TOLERANCE)
                .count()
            >= MIN_REGULAR_STEPS * (n - 1);
  }

  /**
   * Returns whether three columns could be a wide range of frequencies, a magnitude that changes in
   * most rows but never jumps, and a lagging phase in degrees.
   */
  static boolean mayBeBode(Column frequency, Column magnitude, Column phase) {
    int n = frequency.count();
    DoubleSummaryStatistics
        angles = IntStream.range(0, n).mapToDouble(phase::get).summaryStatistics(),
        sizes = IntStream.range(0, n).mapToDouble(magnitude::get).summaryStatistics();
    boolean wideBand =
        frequency.get(0) > 0 && frequency.get(n - 1) > MIN_BODE_RATIO * frequency.get(0);
    boolean phaseLags =
        angles.getMin() < -MIN_BODE_LAG && angles.getMin() >= -360 && angles.getMax() <= 180;
    long changes =
        IntStream.range(1, n).filter(i -> magnitude.get(i) != magnitude.get(i - 1)).count();
    double maxJump = MAX_BODE_JUMP * (sizes.getMax() - sizes.getMin());
    boolean smooth =
        IntStream.range(1, n)
            .allMatch(i -> Math.abs(magnitude.get(i) - magnitude.get(i - 1)) < maxJump);
    return wideBand && phaseLags && 2 * changes > n && smooth;
  }

  /**
   * Assigns a column to each role, and returns whether the response is in polar form, as magnitude
   * and phase.
   */
  private boolean chooseColumns(Choice asked) {
    boolean polar = asked.magnitude() != null || asked.phase() != null,
        cartesian = asked.real() != null || asked.imaginary() != null;
    if (polar && cartesian) {
      throw new IllegalArgumentException(
          "give --magnitude and --phase, or --real and --imaginary, but not both kinds");
    }
    String[] roles = {"frequency", "real", "imaginary", "magnitude", "phase"};
    @Nullable String[] words = {
      asked.frequency(), asked.real(), asked.imaginary(), asked.magnitude(), asked.phase()
    };
    for (int k = 0; k < roles.length; k++) {
      String word = words[k];
      if (word != null) {
        Column column = table.find(word);
        if (column == null || columns.containsValue(column)) {
          throw askForColumns(
              column == null
                  ? table.whyNotFound("--" + roles[k], word)
                  : column + " is named twice");
        }
        columns.put(roles[k], column);
      }
    }
    guess("frequency", c -> c.heading.saysFrequency());
    polar |=
        !cartesian
            && !(unassigned().anyMatch(c -> says(c, REAL))
                && unassigned().anyMatch(c -> says(c, IMAGINARY)));
    if (polar) {
      if (!columns.containsKey("phase") && table.measured().size() <= 2) {
        throw new IllegalArgumentException(
            "the file holds a frequency response without a phase, and a magnitude alone does not"
                + " determine a model; add a column with the phase");
      }
      guess("phase", c -> says(c, PHASE));
      // A gain comes first: beside one, a column such as "Amplitude (Vpp)" is the level of the
      // excitation, and not the response.
      boolean hasGain = unassigned().anyMatch(c -> says(c, GAIN));
      guess("magnitude", c -> says(c, hasGain ? GAIN : MAGNITUDE));
    } else {
      guess("imaginary", c -> says(c, IMAGINARY));
      guess("real", c -> says(c, REAL));
    }
    return polar;
  }

  /**
   * Gives a role, unless the user has filled it, to the one unassigned column that passes a test.
   * If several pass as the magnitude, it is the one just before the phase; if none does, it is the
   * only column left. If none passes as the frequency, it is the first column unless that is a
   * time.
   */
  private void guess(String role, Predicate<Column> test) {
    if (columns.containsKey(role)) {
      return;
    }
    List<Column> found = unassigned().filter(test).toList();
    Column phase = columns.get("phase");
    if (role.equals("magnitude") && phase != null && found.size() != 1) {
      found =
          (found.isEmpty() && unassigned().count() == 1
                  ? unassigned()
                  : found.stream().filter(c -> c.number() == phase.number() - 1))
              .toList();
    }
    if (role.equals("frequency") && found.isEmpty()) {
      found =
          unassigned()
              .filter(c -> c.number() == 1 && !c.heading.saysTime() && !c.heading.hasTimeUnit())
              .toList();
    }
    if (found.size() != 1) {
      throw askForColumns(
          "it is not clear which column is the "
              + role
              + (role.matches("real|imaginary") ? " part" : ""));
    }
    columns.put(role, found.get(0));
  }

  private Stream<Column> unassigned() {
    return table.measured().stream().filter(c -> !columns.containsValue(c));
  }

  private static String label(Column column) {
    return column.name() + " " + column.unit();
  }

  private static boolean says(Column column, Pattern pattern) {
    return pattern.matcher(label(column)).matches();
  }

  private IllegalArgumentException askForColumns(String problem) {
    return new IllegalArgumentException(
        "%s. Choose with --frequency, and --magnitude and --phase or --real and --imaginary, from %s"
            .formatted(problem, table.describeColumns()));
  }

  private Column column(String role) {
    return Objects.requireNonNull(columns.get(role));
  }

  /**
   * Returns and notes a role's unit: the one that the user gives, or else the one in the heading,
   * or else the usual one.
   *
   * @param known a regular expression for the units that the role can have
   */
  private String unit(String role, @Nullable String given, String known, String usual) {
    Matcher m =
        Pattern.compile("(?<!\\p{L})(?i:" + known + ")(?!\\p{L})")
            .matcher(given == null ? label(column(role)) : given);
    if (given != null && !m.matches()) {
      throw new IllegalArgumentException(
          "--%s-unit does not know %s; see --help".formatted(role, Line.quote(given)));
    }
    String unit = given != null ? given : m.find() ? m.group() : usual;
    units.put(role, unit);
    return unit;
  }

  private double[] frequencies(@Nullable String given) {
    String unit =
        unit(
            "frequency",
            given,
            "[kmg]?hz|rad/s(ec)?|rad_s|rpm",
            column("frequency").name().matches("(?i)w|omega|ω") ? "rad/s" : "Hz");
    double factor = unit.matches("(?i)rad.*") ? 1 : 2 * Math.PI * inHertz(unit);
    double[] w = table.values(column("frequency"));
    for (int i = 0; i < w.length; i++) {
      if (w[i] < 0) {
        throw new IllegalArgumentException(
            "line %d: the frequency %s is negative".formatted(table.line(i), w[i]));
      }
      w[i] *= factor;
    }
    return w;
  }

  /**
   * Returns the size of rpm or of a multiple of the hertz. Case matters only in mHz, the
   * millihertz.
   */
  private static double inHertz(String unit) {
    if (unit.equalsIgnoreCase("rpm")) {
      return 1 / 60.0;
    } else if (unit.equals("mHz")) {
      return 1e-3;
    }
    // The first letters of Hz, kHz, MHz and GHz.
    return Math.pow(1000, "hkmg".indexOf(Character.toLowerCase(unit.charAt(0))));
  }

  /**
   * Returns a role's values, negated if the heading starts with a minus sign, as an impedance
   * analyser's -Im(Z) does.
   */
  private double[] signedValues(String role) {
    double[] values = table.values(column(role));
    if (column(role).name().matches("[-−].+")) {
      units.put(role + " sign", ", with its sign changed");
      Arrays.setAll(values, i -> -values[i]);
    }
    return values;
  }

  /** Overwrites the magnitudes with the real parts, and the phases with the imaginary parts. */
  private void polarToCartesian(double[] magnitude, double[] phase, Choice asked) {
    boolean
        decibels =
            unit("magnitude", asked.magnitudeUnit(), "db|plain", "plain").equalsIgnoreCase("db"),
        radians =
            unit("phase", asked.phaseUnit(), "rad(ians?)?|deg(rees?)?", "deg").matches("(?i)rad.*");
    double widest = Arrays.stream(phase).map(Math::abs).filter(Double::isFinite).max().orElse(0);
    if (asked.phaseUnit() == null
        && !radians
        && widest > MIN_RADIAN_PHASE
        && widest < MAX_RADIAN_PHASE
        && !label(column("phase")).matches("(?i).*(deg|°).*")) {
      table.warnings.add(
          "the phase was read in degrees, but stays within 6.3 of zero; if it is in radians, give"
              + " --phase-unit rad");
    }
    for (int i = 0; i < phase.length; i++) {
      if (!decibels && magnitude[i] < 0) {
        throw new IllegalArgumentException(
            "line %d: the magnitude %s is negative; if it is in decibels, give --magnitude-unit dB"
                .formatted(table.line(i), magnitude[i]));
      }
      double size = decibels ? Math.pow(10, magnitude[i] / 20) : magnitude[i],
          angle = radians ? phase[i] : Math.toRadians(phase[i]);
      magnitude[i] = size * Math.cos(angle);
      phase[i] = size * Math.sin(angle);
    }
  }

  /** Returns the column of each role: frequency, and real and imaginary or magnitude and phase. */
  public Map<String, Column> columns() {
    return Collections.unmodifiableMap(columns);
  }

  /** Returns how a role's column was read, for the report. */
  public String reading(String role) {
    return column(role)
        + (units.containsKey(role) ? ", read as " + units.get(role) : "")
        + units.getOrDefault(role + " sign", "");
  }

  /** Returns what the user should know of how the file was read. */
  public List<String> warnings() {
    return List.copyOf(table.warnings);
  }

  /** Returns the frequencies, in rad/s. The arrays of this class are not copies. */
  public double[] omega() {
    return omega;
  }

  /** Returns the real parts. */
  public double[] real() {
    return real;
  }

  /** Returns the imaginary parts. */
  public double[] imaginary() {
    return imaginary;
  }
}
