package dev.riesz.cli;

import dev.riesz.cli.internal.command.Arguments;
import dev.riesz.cli.internal.command.Terminal;
import dev.riesz.cli.internal.fit.FitCommand;
import dev.riesz.cli.internal.identify.IdentifyCommand;
import dev.riesz.cli.internal.reduce.ReduceCommand;
import dev.riesz.cli.internal.solve.SolveCommand;
import dev.riesz.linear.DenseKernels;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The entry point of the command line. */
@Command(
    name = "riesz",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    sortSynopsis = false,
    usageHelpWidth = 100,
    subcommands = {
      FitCommand.class,
      SolveCommand.class,
      IdentifyCommand.class,
      ReduceCommand.class
    },
    description = "Fit formulas to data, solve equations, and find transfer functions.",
    footer = "%nExit status: 0 success, 1 not converged, 2 bad input.")
public final class Main {
  private Main() {}

  /** Runs a command, and exits with 0 on success, 1 if not converged and 2 for bad input. */
  public static void main(String[] args) {
    // Numbers are printed to be pasted into programs, so their form must not follow the locale.
    Locale.setDefault(Locale.ROOT);
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    var line = new CommandLine(new Main());
    // Picocli calls a version provider at once if subcommands inherit it from the annotation, which
    // would load the native kernels on every run. One that is set here is called only for
    // --version.
    line.getCommandSpec().versionProvider(new Version());
    line.getSubcommands().values().forEach(c -> c.getCommandSpec().versionProvider(new Version()));
    line.getCommandSpec()
        .usageMessage()
        .footer("%n./riesz File.java [args] runs a single-file program against the library.");
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Double.class, Arguments::number)
        .setParameterExceptionHandler((e, args) -> reportUsageError(e))
        .setExecutionStrategy(
            parsed -> {
              try {
                return new CommandLine.RunLast().execute(parsed);
              } catch (OutOfMemoryError e) {
                line.getErr()
                    .println(
                        "riesz: out of memory; give Java more, as with JAVA_OPTS=-Xmx4g ./riesz, or"
                            + " java -Xmx4g -jar");
                return 2;
              }
            })
        .setExecutionExceptionHandler((e, command, parsed) -> reportFailure(e, command.getErr()));
  }

  private static int reportUsageError(ParameterException e) {
    CommandLine command = e.getCommandLine();
    command.getErr().println(Terminal.safe("riesz: " + e.getMessage()));
    if (command.getParent() == null) {
      command.usage(command.getErr());
    } else {
      command.getErr().println("See riesz " + command.getCommandName() + " --help.");
    }
    return 2;
  }

  /** Prints an exception without its stack trace, and returns 2 for bad input or else 1. */
  private static int reportFailure(Exception e, PrintWriter err) {
    boolean input = e instanceof IllegalArgumentException || e instanceof IOException;
    err.println(
        Terminal.safe("riesz: " + (input ? e.getMessage() : "the computation failed: " + e)));
    return input ? 2 : 1;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"riesz 0.2.0", "Native kernels: " + DenseKernels.nativeStatus()};
    }
  }
}
