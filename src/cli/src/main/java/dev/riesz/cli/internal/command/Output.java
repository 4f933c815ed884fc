package dev.riesz.cli.internal.command;

import dev.riesz.cli.plot.Figure;
import dev.riesz.solve.Solution;
import dev.riesz.solve.StopReason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The options --plot and --json, which all commands share, and the code that prints and draws a
 * result as they ask.
 */
public final class Output {
  /** A command's result, in each of its forms. */
  public interface Report {
    StopReason stopReason();

    String message();

    List<String> warnings();

    String text();

    Json json();

    Figure figure();
  }

  /** A result whose verdict is that of one solver's run. */
  public interface SolverReport extends Report {
    Solution<?> solution();

    @Override
    default StopReason stopReason() {
      return solution().stopReason();
    }

    @Override
    default String message() {
      return solution().message();
    }
  }

  @Option(names = "--plot", paramLabel = "FILE", description = "Draw the result, as .png or .svg.")
  @Nullable Path plot;

  @Option(names = "--json", description = "Print one JSON object in place of the report.")
  boolean json;

  @Spec CommandSpec spec = CommandSpec.create();

  /** Refuses a plot that could not be written, or that would replace an input. */
  public void check(List<Path> inputs) throws IOException {
    if (plot == null) {
      return;
    }
    for (Path input : inputs) {
      if (Files.exists(plot) && Files.exists(input) && Files.isSameFile(plot, input)) {
        throw new IllegalArgumentException("--plot would overwrite the input " + input);
      }
    }
    Figure.checkTarget(plot);
  }

  /** Returns a progress line on stderr, which stays silent unless that is a terminal. */
  public Progress progress() {
    return new Progress(spec.commandLine().getErr(), Progress.stderrIsTerminal());
  }

  public void warn(List<String> warnings) {
    warnings.forEach(
        warning -> spec.commandLine().getErr().println(Terminal.safe("warning: " + warning)));
  }

  /**
   * Prints a report and its warnings, draws any plot, and returns the exit status. The plot comes
   * last, so that the model is printed even if drawing fails.
   */
  public int deliver(Report report) throws IOException {
    CommandLine command = spec.commandLine();
    command.getOut().println(json ? report.json() : Terminal.safe(report.text()));
    command.getOut().flush();
    warn(report.warnings());
    if (!report.stopReason().converged()) {
      command.getErr().println(Terminal.safe("riesz: not converged: " + report.message()));
    }
    if (plot != null) {
      try {
        report.figure().save(plot);
      } catch (IOException e) {
        throw new IOException("cannot write the plot " + plot + ": " + e.getMessage(), e);
      }
    }
    return report.stopReason().converged() ? 0 : 1;
  }
}
