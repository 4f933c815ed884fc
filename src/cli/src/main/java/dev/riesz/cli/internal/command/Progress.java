package dev.riesz.cli.internal.command;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;

/** One line on a terminal that says what a long run is doing, and is wiped at the end. */
public final class Progress implements Consumer<String>, AutoCloseable {
  /**
   * Messages are padded or cut to this width, so that each covers the last and none wraps on a
   * terminal of 80 columns.
   */
  private static final int WIDTH = 78;

  private final PrintWriter err;
  private final boolean enabled;

  private boolean shown;

  public Progress(PrintWriter err, boolean enabled) {
    this.err = err;
    this.enabled = enabled;
  }

  /**
   * Returns whether stderr is a terminal. {@code System.console()} tests stdin and stdout instead,
   * so it is only the fallback for systems without /proc.
   */
  @SuppressWarnings("SystemConsoleNull") // At worst, Java 22 to 24 write progress to a pipe.
  static boolean stderrIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | UnsupportedOperationException e) {
      return System.console() != null;
    }
  }

  @Override
  public synchronized void accept(String message) {
    if (enabled) {
      shown = true;
      show(message);
    }
  }

  @Override
  public synchronized void close() {
    if (shown) {
      show("");
    }
  }

  private void show(String message) {
    err.print("\r" + (Terminal.safe(message) + " ".repeat(WIDTH)).substring(0, WIDTH) + "\r");
    err.flush();
  }
}
