package dev.riesz.laws;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files of the checkout that the property {@code riesz.root} names. */
final class Repository {
  static final Path ROOT =
      Path.of(System.getProperty("riesz.root", "..")).toAbsolutePath().normalize();

  private Repository() {}

  /** The files with this ending in a folder and below it. */
  static List<Path> files(Path folder, String ending) {
    try (Stream<Path> all = Files.walk(ROOT.resolve(folder))) {
      return all.filter(path -> path.toString().endsWith(ending)).sorted().toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The test sources of every module. */
  static List<Path> testSources() {
    return Pattern.compile("<module>(.*)</module>")
        .matcher(read(ROOT.resolve("pom.xml")))
        .results()
        .map(module -> ROOT.resolve(module.group(1)).resolve("src/test/java"))
        .filter(Files::isDirectory)
        .flatMap(folder -> files(folder, ".java").stream())
        .toList();
  }

  static String read(Path file) {
    try {
      return Files.readString(file).replace("\r\n", "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
