package dev.riesz.cli.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tells a file's format by its content, and reads it as a table. */
public final class Formats {
  private Formats() {}

  /**
   * Reads text, LabVIEW, LTspice, Excel or MATLAB data.
   *
   * @param sheet a workbook's sheet, by name or number from 1; null for the first
   * @param names the columns that the user has asked for, which choose among MATLAB variables
   */
  public static Table read(Path path, @Nullable String sheet, List<String> names, int maxRows)
      throws IOException {
    requireReadable(path);
    // Only a regular file can be opened twice, and a pipe may hold text.
    byte[] head = Files.isRegularFile(path) ? head(path) : new byte[0];
    if (Workbook.isOne(head)) {
      return Workbook.read(path, sheet, maxRows);
    }
    if (sheet != null) {
      throw new IllegalArgumentException("--sheet is for .xlsx files, and this is none");
    }
    if (MatlabFile.isOne(head)) {
      return Table.read(new MatlabRows(MatlabFile.read(path, maxRows), names), maxRows);
    }
    try (InputStream in = Files.newInputStream(path)) {
      return readText(in, maxRows);
    }
  }

  static Table readText(InputStream in, int maxRows) throws IOException {
    var lines = new Lines(in);
    List<Line> first = lines.ahead(3);
    return Table.read(
        LabView.isOne(first)
            ? new LabView(lines)
            : Ltspice.isOne(first) ? new Ltspice(lines) : lines,
        maxRows);
  }

  static byte[] head(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return in.readNBytes(128);
    }
  }

  static void requireReadable(Path path) throws IOException {
    if (Files.isDirectory(path) || !Files.isReadable(path)) {
      throw new IOException(
          path
              + (Files.isDirectory(path)
                  ? " is a folder, not a file"
                  : Files.exists(path) ? ": no permission to read it" : ": no such file"));
    }
  }
}
