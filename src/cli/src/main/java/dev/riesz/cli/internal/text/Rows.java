package dev.riesz.cli.internal.text;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a table, from a file of any format. Each format's reader presents its data as lines
 * of text, so that one piece of code parses and checks the cells of all formats.
 */
public interface Rows {
  /** Returns the next line that is not blank, or null at the end. */
  @Nullable Line next() throws IOException;

  /**
   * Returns the headings where the format states them. The lines are then data alone, with tabs
   * between the cells.
   */
  default List<Heading> headings() {
    return List.of();
  }

  /** Returns the time between rows, where the format states it. */
  default @Nullable Interval interval() {
    return null;
  }

  /** Returns what the user should know, once all lines have been read. */
  default List<String> warnings() {
    return List.of();
  }
}
