package dev.riesz.cli.internal.file;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Writes a file whole or not at all. */
public final class WholeFile {
  private WholeFile() {}

  /**
   * Checks, before any long work, that the file could be written.
   *
   * @param noun what messages call the file, such as "plot"
   */
  public static void check(Path file, String noun) {
    Path folder = file.toAbsolutePath().getParent();
    if (Files.isDirectory(file)) {
      throw new IllegalArgumentException("the " + noun + " " + file + " is a folder");
    }
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new IllegalArgumentException(
          "cannot write the "
              + noun
              + " "
              + file
              + ": the folder "
              + folder
              + " is missing or read-only");
    }
  }

  /**
   * Writes a temporary file in the same folder and renames it atomically, so that a failure leaves
   * any earlier file of that name intact.
   */
  public static void write(Path file, byte[] bytes) throws IOException {
    Path partial = file.resolveSibling(".riesz-" + UUID.randomUUID() + ".tmp");
    try {
      Files.write(partial, bytes, StandardOpenOption.CREATE_NEW);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
