package dev.riesz.cli.internal.command;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ProgressTest {
  @Test
  void progressIsShownOnlyOnATerminalAndThenWiped() {
    for (boolean terminal : new boolean[] {false, true}) {
      var err = new StringWriter();
      try (var progress = new Progress(new PrintWriter(err), terminal)) {
        progress.accept("fitting");
      }
      assertThat(err.toString()).matches(terminal ? "\rfitting +\r\r +\r" : "");
    }
  }
}
