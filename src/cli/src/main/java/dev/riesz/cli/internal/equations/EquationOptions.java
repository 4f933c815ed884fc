package dev.riesz.cli.internal.equations;

import dev.riesz.cli.internal.command.Progress;
import dev.riesz.formula.Equations;
import dev.riesz.formula.Residuals;
import dev.riesz.solve.LevenbergMarquardt;
import dev.riesz.solve.Problem;
import dev.riesz.solve.StartSearch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that add to the equations or steer the search, and the call to the library. */
public final class EquationOptions {
  @Option(
      names = "--let",
      paramLabel = "NAME=EXPRESSION",
      description = "Name a constant, or a part of the formula.")
  List<String> definitions = new ArrayList<>();

  @Option(
      names = "--start",
      paramLabel = "NAME=EXPRESSION",
      description = "A start for an unknown. If all have one, there is no search.")
  List<String> starts = new ArrayList<>();

  @Option(
      names = "--where",
      paramLabel = "BOUND",
      description = "A bound on an unknown, such as \"b >= 0\".")
  List<String> bounds = new ArrayList<>();

  @Option(names = "--seed", paramLabel = "N", description = "Search from other random starts.")
  @Nullable Long seed;

  @Option(
      names = "--time-limit",
      paramLabel = "SECONDS",
      description = "Stop with the best result so far (default for a search or for functions: 60).")
  @Nullable Double seconds;

  /** Parses the equations with their definitions, starts and bounds, and checks the options. */
  public Equations parse(List<String> texts) {
    if (seconds != null && seconds <= 0) {
      throw new IllegalArgumentException("--time-limit must be positive, but is " + seconds);
    }
    // Java puts this character for each byte of an argument that the locale cannot decode.
    if (Stream.of(texts, definitions, starts, bounds)
        .flatMap(List::stream)
        .anyMatch(text -> text.contains("\uFFFD"))) {
      throw new IllegalArgumentException(
          "the text has a character that this locale cannot read; use ASCII, or set a UTF-8 locale"
              + " such as LC_ALL=C.UTF-8");
    }
    Equations equations = withDefinitions(parseWithAdvice(texts));
    for (String bound : bounds) {
      equations = equations.where(bound);
    }
    for (String start : starts) {
      equations = equations.startingAt(start);
    }
    return equations;
  }

  private Equations withDefinitions(Equations plain) {
    Equations equations = plain;
    for (String definition : definitions) {
      equations = equations.let(definition);
    }
    return equations;
  }

  /** Returns the value of an option's expression, which may use the definitions and be infinite. */
  public double constant(String option, String expression) {
    // An expression is evaluated beside a system, here one whose unknown has a name of its own.
    String unknown = "unused";
    while ((expression + definitions).contains(unknown)) {
      unknown += "_";
    }
    double value;
    try {
      value =
          withDefinitions(Equations.parse(unknown + " = 0"))
              .on(Map.of())
              .evaluate(expression, Map.of())
              .apply(new double[1])[0];
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(option + " takes constants: " + e.getMessage(), e);
    }
    if (Double.isNaN(value)) {
      throw new IllegalArgumentException(
          option + " takes constants, but " + expression.strip() + " has no value");
    }
    return value + 0.0; // −0 becomes 0
  }

  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(seconds).map(s -> Duration.ofNanos((long) Math.ceil(s * 1e9)));
  }

  public boolean hasSeed() {
    return seed != null;
  }

  private static Equations parseWithAdvice(List<String> texts) {
    try {
      return Equations.parse(texts.toArray(String[]::new));
    } catch (IllegalArgumentException e) {
      List<Quotient> quotients = Quotient.in(texts);
      throw quotients.isEmpty()
          ? e
          : new IllegalArgumentException(
              e.getMessage() + System.lineSeparator() + quotients.get(0).advice(), e);
    }
  }

  /** Solves from the start if every unknown has one, and otherwise searches. */
  public Outcome solve(
      Residuals residuals, Problem<double[], double[]> problem, Progress progress) {
    Duration limit = timeLimit().orElse(null);
    if (residuals.hasStart()) {
      progress.accept("solving from the start");
      var solver = new LevenbergMarquardt();
      return Outcome.ofLocalSolve(
          residuals.unknowns(),
          (limit == null ? solver : solver.withTimeLimit(limit)).solve(problem));
    }
    StartSearch search =
        new StartSearch()
            .withProgress(
                share -> progress.accept("searching for starts: %.0f %%".formatted(100 * share)));
    search = seed == null ? search : search.withSeed(seed);
    search = limit == null ? search : search.withTimeLimit(limit);
    return Outcome.ofSearch(residuals.unknowns(), search.search(problem));
  }
}
