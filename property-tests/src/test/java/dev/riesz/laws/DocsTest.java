package dev.riesz.laws;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Every Java block of the manual is an excerpt of a test or an example, so the build runs it. */
class DocsTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^ *```java *$(.*?)^ *```");
  private static final Pattern GAP = Pattern.compile("(?m)^\\s*// \\.\\.\\. *$");

  private static String squeeze(String code) {
    return code.replaceAll("\\s+", "");
  }

  /** The excerpts of a page that are in none of the sources. */
  private static List<String> strays(String page, List<String> sources) {
    return BLOCK
        .matcher(page)
        .results()
        .flatMap(block -> GAP.splitAsStream(block.group(1)))
        .map(String::strip)
        .filter(excerpt -> sources.stream().noneMatch(source -> source.contains(squeeze(excerpt))))
        .toList();
  }

  @TestFactory
  Stream<DynamicTest> everyJavaBlockIsAnExcerpt() {
    List<String> sources =
        Stream.concat(
                Repository.testSources().stream(),
                Repository.files(Path.of("examples"), ".java").stream())
            .map(file -> squeeze(Repository.read(file)))
            .toList();
    return Stream.concat(
            Stream.of(Repository.ROOT.resolve("README.md")),
            Repository.files(Path.of("docs"), ".md").stream())
        .map(
            page ->
                dynamicTest(
                    page.getFileName().toString(),
                    () ->
                        assertThat(strays(Repository.read(page), sources))
                            .as("code in %s that is in no test and no example", page)
                            .isEmpty()));
  }

  @Test
  void strayCodeIsFound() {
    String page = "```java\nint a =\n  1;\n  // ...\nint c = 4;\n```\n\n```sh\nls\n```\n";
    assertThat(strays(page, List.of(squeeze("int a = 1; int b = 2; int c = 3;"))))
        .containsExactly("int c = 4;");
  }
}
