package dev.riesz.cli;

import dev.riesz.linear.DenseKernels;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the command line. */
@Command(
    name = "riesz",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    description = "Nonlinear operator equations in Hilbert spaces.",
    footer = "%nriesz File.java [args] runs a single-file program against the library.")
public final class Main implements Callable<Integer> {
  private Main() {}

  /** Runs a command, and exits with 0 on success and 2 for bad input. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new Main()).execute(args));
  }

  @Override
  public Integer call() {
    CommandLine.usage(this, System.err);
    return 2;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"riesz 0.1.0", "Native kernels: " + DenseKernels.nativeStatus()};
    }
  }
}
