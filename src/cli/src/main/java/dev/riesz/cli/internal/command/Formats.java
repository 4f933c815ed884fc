package dev.riesz.cli.internal.command;

import dev.riesz.cli.internal.binary.MatlabFile;
import dev.riesz.cli.internal.binary.MatlabRows;
import dev.riesz.cli.internal.binary.Workbook;
import dev.riesz.cli.internal.file.InputFile;
import dev.riesz.cli.internal.table.Table;
import dev.riesz.cli.internal.text.LabView;
import dev.riesz.cli.internal.text.Line;
import dev.riesz.cli.internal.text.Lines;
import dev.riesz.cli.internal.text.Ltspice;
import dev.riesz.cli.internal.text.Strd;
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
    InputFile.requireReadable(path);
    // Only a regular file can be opened twice, and a pipe may hold text.
    byte[] head = Files.isRegularFile(path) ? InputFile.head(path) : new byte[0];
    if (Workbook.recognises(head)) {
      return Workbook.read(path, sheet, maxRows);
    }
    if (sheet != null) {
      throw new IllegalArgumentException("--sheet is for .xlsx files, and this is none");
    }
    if (MatlabFile.recognises(head)) {
      return Table.read(new MatlabRows(MatlabFile.read(path, maxRows), names), maxRows);
    }
    try (InputStream in = Files.newInputStream(path)) {
      return readText(in, maxRows);
    }
  }

  /** Reads text, which its first three lines may show to be LabVIEW's, LTspice's or NIST's. */
  public static Table readText(InputStream in, int maxRows) throws IOException {
    var lines = new Lines(in);
    List<Line> first = lines.ahead(3);
    if (Strd.recognises(first)) {
      return Table.read(new Strd(lines), maxRows);
    }
    return Table.read(
        LabView.recognises(first)
            ? new LabView(lines)
            : Ltspice.recognises(first) ? new Ltspice(lines) : lines,
        maxRows);
  }
}
