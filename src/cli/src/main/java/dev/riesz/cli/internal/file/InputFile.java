package dev.riesz.cli.internal.file;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks that a file can be read, and reads the bytes that identify its format. */
public final class InputFile {
  /** The length of a MATLAB file's header, the longest by which a format is recognised. */
  private static final int HEAD_BYTES = 128;

  private InputFile() {}

  /** Returns the first bytes of a file, by which its format is recognised. */
  public static byte[] head(Path path) throws IOException {
    try (InputStream in = Files.newInputStream(path)) {
      return in.readNBytes(HEAD_BYTES);
    }
  }

  /** Throws an exception that says why, if the path is not a file that can be read. */
  public static void requireReadable(Path path) throws IOException {
    if (Files.isDirectory(path) || !Files.isReadable(path)) {
      throw new IOException(
          path
              + (Files.isDirectory(path)
                  ? " is a folder, not a file"
                  : Files.exists(path) ? ": no permission to read it" : ": no such file"));
    }
  }
}
